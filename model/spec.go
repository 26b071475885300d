package model

import (
	"strconv"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/model/condition"
)

// The keywords of the format.
const (
	allowedKeyword = "$allowed"
	customKeyword  = "$custom"
	noneKeyword    = "$none"
)

// word is one value of a catalogue, and where it stands. The zero word is a value
// that was not stated.
type word struct {
	text string
	at   Position
}

func (w word) stated() bool { return w != word{} }

// String quotes the word for a message, and cuts a long one short.
func (w word) String() string {
	const longest = 2 * MaxNameBytes
	if len(w.text) > longest {
		return strconv.Quote(w.text[:longest] + "…")
	}
	return strconv.Quote(w.text)
}

// spec is a catalogue as written, with no name looked up: one file, or several merged.
type spec struct {
	name, description word
	include           []word
	reading
	definitions map[api.DefinitionKind]definitionSpec
	kinds       []*kindSpec
	permissions []*permissionSpec
	groups      []*groupSpec
}

// reading names the permissions that show who holds what: for a catalogue, or for one kind.
type reading struct{ inspect, listGrants, audit word }

// declaration is what every named part of a spec has.
type declaration struct{ name, description word }

func (d *declaration) declared() *declaration { return d }

type definitionSpec struct{ create, update, delete, list word }

type kindSpec struct {
	declaration
	scope                  bool
	actions, parents       []word
	actionsOf, protected   word
	project                word // "true" or "false"
	register, delete, list word
	reading
	roles []*roleSpec
}

type roleSpec struct {
	declaration
	aliases, alsoOn []word
	metadata        condition.Attributes
	// statements has one item for each file that states the role. They are kept
	// apart, because an exception holds only within its own.
	statements []roleStatement
}

type roleStatement struct{ extends, groups, allow, grant, delegate, except []word }

type permissionSpec struct {
	declaration
	resource, action word
	condition        *condition.Condition
}

type groupSpec struct {
	declaration
	metadata condition.Attributes
	entries  []word
}

var definitionKinds = []api.DefinitionKind{api.Resources, api.Permissions, api.Groups, api.Roles}
