package openfga

import (
	"crypto/sha256"
	"encoding/hex"
	"strconv"
	"strings"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// This file says which tuple stands for which fact. It is the one place where Remit's opaque
// ids become what OpenFGA accepts.

// LayoutVersion is recorded in each database. Any change to what this file returns
// needs a new version and a migration of the stored tuples.
const LayoutVersion = 1

// maxEncodedBytes leaves room for a type within OpenFGA's 256 characters.
const maxEncodedBytes = 180

// Encode returns the OpenFGA id for one or more parts. Letters, digits and "-_.@/|"
// stand for themselves, any other byte is "%XX", and commas join the parts. A long
// result gives way to "~" and its SHA-256; Remit's tables hold the id itself.
func Encode(parts ...string) string {
	const digits = "0123456789ABCDEF"
	var text strings.Builder
	for i, part := range parts {
		if i > 0 {
			text.WriteByte(',')
		}
		for _, b := range []byte(part) {
			if isPlain(b) {
				text.WriteByte(b)
			} else {
				text.Write([]byte{'%', digits[b>>4], digits[b&15]})
			}
		}
	}
	if text.Len() <= maxEncodedBytes {
		return text.String()
	}
	sum := sha256.Sum256([]byte(text.String()))
	return "~" + hex.EncodeToString(sum[:])
}

func isPlain(b byte) bool {
	return 'a' <= b && b <= 'z' || 'A' <= b && b <= 'Z' || '0' <= b && b <= '9' || strings.IndexByte("-_.@/|", b) >= 0
}

// StandIn returns an OpenFGA object or user of a type that no id is ever encoded as. Each
// number gives another.
func StandIn(openfgaType string, number int) string { return openfgaType + ":~" + strconv.Itoa(number) }

// Subject returns the OpenFGA user for a name. A set must be one of the catalogue's.
func Subject(catalog *model.Catalog, name subject.Name) string {
	switch subjectType, text := name.Split(); {
	case subjectType != "":
		return subjectType + ":" + Encode(text)
	case name == subject.Anyone:
		return model.AnyUser
	}
	set := name.Set()
	return Object(catalog, rules.Ref{Type: set.Type, ID: set.ID}) + "#" + rules.SetRole(catalog, set).SetRelation
}

// Object returns the OpenFGA object for an address of a kind that the catalogue, or
// the project that is its space, defines.
func Object(catalog *model.Catalog, ref rules.Ref) string {
	if ref.Space != 0 {
		return model.CustomObjectType + ":" + Encode(refParts(ref)...)
	}
	return catalog.Kind(ref.Type).Type + ":" + Encode(ref.ID)
}

// Link returns the tuple that puts an object under its parent.
func Link(catalog *model.Catalog, child, parent rules.Ref) Key {
	return Key{Object: Object(catalog, child), Relation: model.ParentRelation, User: Object(catalog, parent)}
}

// GrantTuple returns the tuple of an assignment. A built-in role is a relation of
// its object; anything else is held through a binding.
func GrantTuple(catalog *model.Catalog, a rules.Assignment) Tuple {
	tuple := Tuple{Key: Key{User: Subject(catalog, a.Subject)}}
	if expiry := a.Expires.Time(); expiry != nil {
		tuple.ExpiresAt = *expiry
	}
	if a.Form == rules.BuiltinRole {
		tuple.Object, tuple.Relation = Object(catalog, a.Ref), catalog.Kind(a.Type).Role(a.Relation).Relation
	} else {
		tuple.Object, tuple.Relation = model.BindingType+":"+Encode(append(refParts(a.Ref), a.Relation)...), model.HolderRelation
	}
	return tuple
}

func refParts(ref rules.Ref) []string {
	if ref.Space != 0 {
		return []string{strconv.FormatInt(ref.Space, 10), ref.Type, ref.ID}
	}
	return []string{ref.Type, ref.ID}
}

// Position returns the tuple that says how far a store has come through a database's outbox.
// Without a place, it is the filter for that tuple.
func Position(databaseID, place string) Key {
	key := Key{Object: model.JournalType + ":" + databaseID}
	if place != "" {
		key.Relation, key.User = model.AppliedRelation, model.PositionType+":"+place
	}
	return key
}
