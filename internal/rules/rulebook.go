package rules

import (
	"cmp"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// The rulebook says what may be stored, whoever asks and by whichever way. This file has the
// rules on names, objects and grants; the other two have those on definitions.

// ValidateText accepts an id or a name: text with no control characters, within
// the limit. The error names the field.
func ValidateText(field, text string) error {
	switch {
	case text == "":
		return api.CodeInvalid.Problemf("%s is required", field)
	case len(text) > api.MaxIDBytes:
		return api.CodeTooLarge.Problemf("%s has %d bytes: use at most %d", field, len(text), api.MaxIDBytes)
	case !utf8.ValidString(text):
		return api.CodeInvalid.Problemf("%s is not valid UTF-8: encode it as UTF-8", field)
	case strings.ContainsFunc(text, unicode.IsControl):
		return api.CodeInvalid.Problemf("%s holds a control character: remove it", field)
	}
	return nil
}

// ValidateOptional is ValidateText for a field that may be left out.
func ValidateOptional(field, text string) error {
	if text == "" {
		return nil
	}
	return ValidateText(field, text)
}

// ValidateObject accepts the address of an object.
func ValidateObject(o api.Object) error {
	return cmp.Or(ValidateText("resource_type", o.Type), ValidateText("resource_id", o.ID))
}

// ParseSubject reads a field that names a user, an email or a group.
func ParseSubject(field, text string) (subject.Name, error) {
	name := subject.Parse(text)
	_, bare := name.Split()
	if bare == "" && text != "" {
		return "", api.CodeInvalid.Problemf("%s has nothing after %q: add the id or the group's name", field, text)
	}
	return name, ValidateText(field, bare)
}

// ParseGrantee is ParseSubject for a new grant. It refuses a subject that can only be a
// slip, and describes one that may be.
func ParseGrantee(field, text string) (_ subject.Name, doubt string, _ error) {
	name, err := ParseSubject(field, text)
	if err != nil {
		return "", "", err
	}
	if slip := subject.Slip(text); slip != "" {
		return "", "", api.CodeInvalid.Problemf("%s: %s", field, slip)
	}
	if doubt = subject.Doubt(text); doubt != "" {
		doubt = field + ": " + doubt
	}
	return name, doubt, nil
}

// MaySitUnder reports whether an object of a kind may have a parent of another.
func MaySitUnder(kind, parent *model.Kind) bool { return slices.Contains(kind.Parents, parent) }

// MayBeKeptBy reports whether an orphan of a kind may belong to a tenant of another.
func MayBeKeptBy(kind, keeper *model.Kind) bool { return slices.Contains(kind.Above(), keeper) }

// ValidateParent accepts the parent of an object of a kind. If that is a custom one,
// projectID names the project that defines it.
func ValidateParent(catalog *model.Catalog, kind *model.Kind, projectID string, parent api.Object) error {
	switch {
	case !MaySitUnder(kind, catalog.Kind(parent.Type)):
		return UnknownName("parent_type", parent.Type, "a type that "+kind.Name+" can sit under", KindNames(kind.Parents))
	case kind.IsCustom() && parent.ID != projectID:
		return api.CodeInvalid.Problemf("parent_id: an object of a custom resource sits under the project that X-Project-ID names, '%s'", projectID)
	}
	return nil
}

// MayExpireAt reports whether an optional expiry is after an instant, and one that RFC 3339,
// and so OpenFGA, can write.
func MayExpireAt(expiresAt *time.Time, after Instant) bool {
	return expiresAt == nil || At(*expiresAt) > after && expiresAt.UTC().Year() <= 9999
}

// ValidateRelation refuses the grant of a named permission that is none of the answers, which
// are all that can be asked on the object.
func ValidateRelation(relation *Relation, on *model.Kind, answers []model.Permission) error {
	if relation.Form != NamedPermission || slices.ContainsFunc(answers, func(p model.Permission) bool { return relation.Role.Holds(p) != model.NotHeld }) {
		return nil
	}
	return api.CodeInvalid.Problemf("relation: '%s' is a permission that cannot be asked on type %s: grant it on a scope above its resource",
		relation.Role.Name, on.Name)
}
