package graph

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/journal"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
	"github.com/remit-authz/remit/model/condition"
)

// Definition is a stored definition with its parts parsed. It is immutable.
type Definition struct {
	store.Definition
	kind      *model.Kind
	condition *condition.Condition
	metadata  condition.Attributes
}

// ParseDefinition compiles a definition's condition, metadata and actions.
func ParseDefinition(catalog *model.Catalog, row store.Definition) (_ *Definition, err error) {
	d := &Definition{Definition: row}
	if row.Kind == api.Resources {
		d.kind = catalog.CustomKind(row.Name, row.Body.Actions)
	}
	if len(row.Body.Condition) > 0 {
		if d.condition, err = condition.Parse(row.Body.Condition); err != nil {
			return nil, fmt.Errorf("condition: %w", err)
		}
	}
	if len(row.Body.Metadata) > 0 {
		decoder := json.NewDecoder(bytes.NewReader(row.Body.Metadata))
		decoder.UseNumber()
		if decoder.Decode(&d.metadata) != nil {
			return nil, errors.New("metadata: send a JSON object")
		}
	}
	return d, nil
}

// Says reports whether a body is the definition's own, word for word.
func (d *Definition) Says(body api.DefinitionBody) bool {
	own, _ := json.Marshal(d.Body)
	other, _ := json.Marshal(body)
	return bytes.Equal(own, other)
}

// ResourceKind returns the kind that a resource defines.
func (d *Definition) ResourceKind() *model.Kind { return d.kind }

// Definition returns the definition of a name, in any spelling, on a node or above
// it. It is nil if there is none.
func (v *View) Definition(n *Node, kind api.DefinitionKind, name string) (*Definition, error) {
	return v.Supposing(nil).lookUp(n, kind, name)
}

// Foresee lets the view find a new definition by its name before that is stored.
func (v *View) Foresee(d *Definition) {
	if v.pending == nil {
		v.pending = map[string]*Definition{}
	}
	v.pending[definitionKey(d.Scope, d.Kind, d.Name)] = d
}

func definitionKey(scope store.UID, kind api.DefinitionKind, name string) string {
	return "definition " + uidText(scope) + " " + string(kind) + " " + model.Fold(name)
}

func (v *View) ownDefinition(scope *Node, kind api.DefinitionKind, name string) (*Definition, error) {
	key := definitionKey(scope.UID, kind, name)
	if d := v.pending[key]; d != nil {
		return d, nil
	}
	return journal.Cached(v.View, key, func() (*Definition, int, error) {
		v.Depend(placeTopic(scope.Ref), definitionsTopic(scope.UID))
		row, found, err := v.Tables().Definition(v.Context(), scope.UID, kind, name)
		if !found {
			return nil, 0, err
		}
		definition, err := ParseDefinition(v.Catalog(), row)
		return definition, weigh(row.Body), err
	})
}

// weigh estimates the memory of a parsed definition.
func weigh(body api.DefinitionBody) int {
	entries := len(body.Actions) + len(body.Permissions) + len(body.Groups) + len(body.Allow) + len(body.Grant) + len(body.Delegate)
	return 512 + len(body.Description) + 256*entries + 16*(len(body.Condition)+len(body.Metadata))
}

// Definitions returns the definitions of one kind on a node and above it.
func (v *View) Definitions(n *Node, kind api.DefinitionKind) ([]store.Definition, error) {
	var all []store.Definition
	for _, scope := range uidsIn(n.Chain(), true) {
		v.Depend(definitionsTopic(scope))
		own, err := v.Tables().DefinitionsOfKind(v.Context(), scope, kind)
		if err != nil {
			return nil, err
		}
		all = append(all, own...)
	}
	return all, nil
}

// DefinitionsWithin returns the definitions on a node and on the scopes that inherit from
// it. Only a view in a write may call it.
func (v *View) DefinitionsWithin(n *Node) ([]store.Definition, error) {
	if !n.Kind.Scope {
		return nil, nil
	}
	var scopeKinds []string
	for _, kind := range v.Catalog().Kinds {
		if kind.Scope {
			scopeKinds = append(scopeKinds, kind.Name)
		}
	}
	all, err := v.Tables().DefinitionsWithin(v.Context(), n.UID, scopeKinds)
	if err != nil {
		return nil, err
	}
	return v.inheritingFrom(n, all)
}

// NamesakesWithin is DefinitionsWithin for one kind and name.
func (v *View) NamesakesWithin(n *Node, kind api.DefinitionKind, name string) ([]store.Definition, error) {
	all, err := v.Tables().NamesakesWithin(v.Context(), n.UID, kind, name)
	if err != nil {
		return nil, err
	}
	return v.inheritingFrom(n, all)
}

// inheritingFrom leaves out the definitions of a tenant's orphans.
func (v *View) inheritingFrom(n *Node, definitions []store.Definition) ([]store.Definition, error) {
	if len(definitions) == 0 {
		return nil, nil
	}
	scopes, err := v.ScopesOf(definitions)
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(definitions, func(d store.Definition) bool { return !scopes[d.Scope].IsWithin(n) }), nil
}

// ScopesOf returns the scopes that have the definitions.
func (v *View) ScopesOf(definitions []store.Definition) (map[store.UID]*Node, error) {
	uids := make([]store.UID, len(definitions))
	for i, d := range definitions {
		uids[i] = d.Scope
	}
	return v.NodesByUID(uids)
}

// KindIn returns the built-in kind of this name or, if the node is a project, its
// custom one. It is nil if there is neither.
func (v *View) KindIn(project *Node, name string) (*model.Kind, error) {
	if kind := v.Catalog().Kind(name); kind != nil {
		return kind, nil
	}
	return v.Supposing(nil).customKind(project, name)
}

// CustomKinds returns the kinds that a node defines, if it is a project.
func (v *View) CustomKinds(project *Node) ([]*model.Kind, error) {
	if project == nil || project.Kind != v.Catalog().Project || !project.Exists() {
		return nil, nil
	}
	return journal.Cached(v.View, "kinds "+uidText(project.UID), func() (kinds []*model.Kind, bytes int, err error) {
		v.Depend(placeTopic(project.Ref), definitionsTopic(project.UID))
		rows, err := v.Tables().DefinitionsOfKind(v.Context(), project.UID, api.Resources)
		for _, row := range rows {
			kinds, bytes = append(kinds, v.Catalog().CustomKind(row.Name, row.Body.Actions)), bytes+weigh(row.Body)
		}
		return kinds, bytes, err
	})
}

// Answers returns every permission that can be asked on a node.
func (v *View) Answers(n *Node) ([]model.Permission, error) {
	custom, err := v.CustomKinds(n)
	all := slices.Clone(n.Kind.Answers)
	for _, kind := range custom {
		all = append(all, kind.Actions...)
	}
	return all, err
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

// Mentions returns the names that a definition needs. A pattern needs none.
func Mentions(d store.Definition) []Mention {
	var mentions []Mention
	if d.Kind == api.Permissions {
		mentions = append(mentions, Mention{api.Resources, d.Body.Resource, d.Body.Action})
	}
	for _, group := range d.Body.Groups {
		mentions = append(mentions, Mention{Kind: api.Groups, Name: group})
	}
	for _, entry := range slices.Concat(d.Body.Permissions, d.Body.Allow, d.Body.Grant, d.Body.Delegate) {
		if mention, ok := MentionIn(entry); ok {
			mentions = append(mentions, mention)
		}
	}
	return mentions
}

// MentionIn returns the name that one entry of a group or a role needs, if any.
func MentionIn(entry string) (Mention, bool) {
	if resource, action, plain := model.CutPermission(entry); plain {
		return Mention{api.Resources, resource, action}, !IsPattern(entry)
	}
	return Mention{Kind: api.Permissions, Name: entry}, !IsPattern(entry)
}

// WithoutEntries returns a group or a role without some of its groups and entries, and those.
// isLost is told whether the entry is exact, and not a pattern.
func WithoutEntries(d store.Definition, isLost func(mention Mention, exact bool) bool) (_ store.Definition, dropped []string) {
	drop := func(list *[]string, mentionIn func(string) (Mention, bool)) {
		*list = slices.DeleteFunc(slices.Clone(*list), func(entry string) bool {
			lost := isLost(mentionIn(entry))
			if lost {
				dropped = append(dropped, entry)
			}
			return lost
		})
	}
	drop(&d.Body.Groups, func(name string) (Mention, bool) { return Mention{Kind: api.Groups, Name: name}, true })
	for _, list := range []*[]string{&d.Body.Permissions, &d.Body.Allow, &d.Body.Grant, &d.Body.Delegate} {
		drop(list, MentionIn)
	}
	return d, dropped
}

// IsPattern reports whether an entry has a wildcard.
func IsPattern(entry string) bool { return strings.Contains(entry, "*") }

// SharingNamesWith returns the kinds whose names a definition must avoid. Roles and
// permissions share theirs, since either can be the relation of a grant.
func SharingNamesWith(kind api.DefinitionKind) []api.DefinitionKind {
	if kind == api.Roles || kind == api.Permissions {
		return []api.DefinitionKind{api.Roles, api.Permissions}
	}
	return []api.DefinitionKind{kind}
}
