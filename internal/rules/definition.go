package rules

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/model"
	"github.com/remit-authz/remit/model/condition"
)

// Definition is a resource, permission, group or role that a scope defines.
type Definition struct {
	Scope UID
	Kind  api.DefinitionKind
	Name  string
	Body  api.DefinitionBody
}

// DefinitionKinds has each kind of definition after those that it can mention.
var DefinitionKinds = []api.DefinitionKind{api.Resources, api.Permissions, api.Groups, api.Roles}

// Singular returns "role" for "roles".
func Singular(kind api.DefinitionKind) string { return strings.TrimSuffix(string(kind), "s") }

// String returns the definition's name as a message has it: role 'clerk'.
func (d Definition) String() string { return Singular(d.Kind) + " '" + d.Name + "'" }

// Says reports whether a body is the definition's own, word for word.
func (d Definition) Says(body api.DefinitionBody) bool {
	own, _ := json.Marshal(d.Body)
	other, _ := json.Marshal(body)
	return bytes.Equal(own, other)
}

// ParsedDefinition is a definition with its parts parsed. It is immutable.
type ParsedDefinition struct {
	Definition
	// Resource is the kind that a resource defines.
	Resource  *model.Kind
	Condition *condition.Condition
	Metadata  condition.Attributes
}

// Mention is a name that one definition takes from another, or from the catalogue.
type Mention struct {
	Kind api.DefinitionKind
	Name string
	// Action goes with the name of a resource.
	Action string
}

// String returns the mention as a message has it.
func (m Mention) String() string {
	if m.Action != "" {
		return m.Name + ":" + m.Action
	}
	return "'" + m.Name + "'"
}

// Is reports whether the mention is of a definition with this kind and name.
func (m Mention) Is(kind api.DefinitionKind, name string) bool {
	return m.Kind == kind && model.Fold(m.Name) == model.Fold(name)
}

// Mentions returns the names that the definition needs. A pattern needs none.
func (d Definition) Mentions() []Mention {
	var mentions []Mention
	if d.Kind == api.Permissions {
		mentions = append(mentions, Mention{api.Resources, d.Body.Resource, d.Body.Action})
	}
	for _, group := range d.Body.Groups {
		mentions = append(mentions, Mention{Kind: api.Groups, Name: group})
	}
	for _, entry := range slices.Concat(d.Body.Permissions, d.Body.Allow, d.Body.Grant, d.Body.Delegate) {
		if mention, ok := mentionIn(entry); ok {
			mentions = append(mentions, mention)
		}
	}
	return mentions
}

// mentionIn returns the name that one entry of a group or a role needs, if any.
func mentionIn(entry string) (Mention, bool) {
	if resource, action, plain := model.CutPermission(entry); plain {
		return Mention{api.Resources, resource, action}, !IsPattern(entry)
	}
	return Mention{Kind: api.Permissions, Name: entry}, !IsPattern(entry)
}

// WithoutEntries returns a group or a role without some of its groups and entries, and those.
// isLost is told whether the entry is exact, and not a pattern.
func (d Definition) WithoutEntries(isLost func(mention Mention, exact bool) bool) (_ Definition, dropped []string) {
	drop := func(list *[]string, mentionOf func(string) (Mention, bool)) {
		*list = slices.DeleteFunc(slices.Clone(*list), func(entry string) bool {
			lost := isLost(mentionOf(entry))
			if lost {
				dropped = append(dropped, entry)
			}
			return lost
		})
	}
	drop(&d.Body.Groups, func(name string) (Mention, bool) { return Mention{Kind: api.Groups, Name: name}, true })
	for _, list := range []*[]string{&d.Body.Permissions, &d.Body.Allow, &d.Body.Grant, &d.Body.Delegate} {
		drop(list, mentionIn)
	}
	return d, dropped
}

// IsPattern reports whether an entry has a wildcard.
func IsPattern(entry string) bool { return strings.Contains(entry, "*") }
