package graph

import (
	"cmp"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/journal"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// entryBytes is what one entry of a compiled role weighs.
const entryBytes = 256

// Relation is something that can be assigned.
type Relation struct {
	Form store.Form
	// DefinedIn is the scope that defines it, or zero for the catalogue.
	DefinedIn store.UID
	// Role is what it gives, and has the relation's own spelling as its name.
	Role *model.Role
}

// Resolver turns names into roles, groups and permissions: the catalogue's, or those
// defined on a node or above it. A name that a definition mentions and that is not
// defined, as can happen once an ancestor is deleted, gives nothing.
type Resolver struct {
	view     *View
	catalog  *model.Catalog
	supposed *Definition
}

// Supposing returns a resolver that sees the definition as if it were stored. With
// nil it sees what is stored.
func (v *View) Supposing(d *Definition) Resolver { return Resolver{v, v.Catalog(), d} }

// Under returns a resolver that sees the stored definitions under another catalogue.
func (v *View) Under(catalog *model.Catalog) Resolver { return Resolver{v, catalog, nil} }

// kindOf returns a node's kind in the resolver's catalogue. Where that has none, it
// returns a kind that answers for nothing.
func (r Resolver) kindOf(n *Node) *model.Kind {
	if r.catalog == r.view.Catalog() || n.Kind.IsCustom() {
		return n.Kind
	}
	return cmp.Or(r.catalog.Kind(n.Kind.Name), &model.Kind{})
}

// Relation returns what a name assigns on a node, or nil if it is nothing there.
func (v *View) Relation(n *Node, name string) (*Relation, error) {
	return v.Supposing(nil).Relation(n, name)
}

// Relation returns what a name assigns on a node, or nil if it is nothing there.
func (r Resolver) Relation(n *Node, name string) (*Relation, error) {
	if resource, action, found := model.CutPermission(name); found {
		permission, definedIn, err := r.Permission(n, resource, action)
		if permission.IsZero() {
			return nil, err
		}
		named := &model.NamedPermission{Name: permission.String(), Permission: permission}
		return directGrant(store.PlainPermission, definedIn, named), nil
	}
	if role := r.kindOf(n).Role(name); role != nil {
		return &Relation{Form: store.BuiltinRole, Role: role}, nil
	}
	if d, err := r.lookUp(n, api.Roles, name); d != nil || err != nil {
		if err != nil {
			return nil, err
		}
		role, err := r.role(n.Find(d.Scope), d)
		return &Relation{Form: store.CustomRole, DefinedIn: d.Scope, Role: role}, err
	}
	named, definedIn, err := r.NamedPermission(n, name)
	if named == nil {
		return nil, err
	}
	return directGrant(store.NamedPermission, definedIn, named), nil
}

// directGrant holds one permission through no role and no group.
func directGrant(form store.Form, definedIn store.UID, named *model.NamedPermission) *Relation {
	role := &model.Role{Name: named.Name}
	if !named.Permission.IsZero() {
		role.Allow = []model.Entry{named.Entry()}
	}
	return &Relation{Form: form, DefinedIn: definedIn, Role: role}
}

// Permission looks up a permission that can be asked on a node, and the project
// that defines it if it is custom. It is zero if there is none.
func (r Resolver) Permission(n *Node, resource, action string) (model.Permission, store.UID, error) {
	if permission, ok := r.kindOf(n).Answer(resource, action); ok {
		return permission, n.Space, nil
	}
	kind, err := r.customKind(n, resource)
	if kind == nil {
		return model.Permission{}, 0, err
	}
	permission, _ := kind.Action(action)
	return permission, n.UID, nil
}

// NamedPermission looks up a named permission, and the scope that defines it if it
// is custom. It is nil if there is none.
func (r Resolver) NamedPermission(n *Node, name string) (*model.NamedPermission, store.UID, error) {
	if named := r.catalog.NamedPermission(name); named != nil {
		return named, 0, nil
	}
	d, err := r.lookUp(n, api.Permissions, name)
	if d == nil {
		return nil, 0, err
	}
	permission, _, err := r.Permission(n.Find(d.Scope), d.Body.Resource, d.Body.Action)
	return &model.NamedPermission{Name: d.Name, Permission: permission, Condition: d.condition}, d.Scope, err
}

// Group looks up a group. It is nil if there is none.
func (r Resolver) Group(n *Node, name string) (*model.Group, error) {
	if group := r.catalog.Group(name); group != nil {
		return group, nil
	}
	d, err := r.lookUp(n, api.Groups, name)
	if d == nil {
		return nil, err
	}
	entries, err := r.entries(n.Find(d.Scope), d.Body.Permissions)
	return &model.Group{Name: d.Name, Metadata: d.metadata, Entries: entries}, err
}

// Knows reports whether a mention names something that a scope can use.
func (r Resolver) Knows(scope *Node, m Mention) (bool, error) {
	switch m.Kind {
	case api.Resources:
		permission, _, err := r.Permission(scope, m.Name, m.Action)
		return !permission.IsZero(), err
	case api.Groups:
		group, err := r.Group(scope, m.Name)
		return group != nil, err
	default:
		named, _, err := r.NamedPermission(scope, m.Name)
		return named != nil, err
	}
}

func (r Resolver) role(scope *Node, d *Definition) (*model.Role, error) {
	if r.supposed != nil || r.catalog != r.view.Catalog() {
		return r.compile(scope, d)
	}
	return journal.Cached(r.view.View, "role "+uidText(d.Scope)+" "+d.Name, func() (*model.Role, int, error) {
		r.view.dependOnPlace(scope)
		r.view.Depend(definitionsTopic(d.Scope))
		role, err := r.compile(scope, d)
		if err != nil {
			return nil, 0, err
		}
		return role, weigh(d.Body) + entryBytes*(len(role.Allow)+len(role.Grant)+len(role.Delegate)), nil
	})
}

func (r Resolver) compile(scope *Node, d *Definition) (*model.Role, error) {
	role := &model.Role{Name: d.Name, Description: d.Body.Description, Metadata: d.metadata, Groups: d.Body.Groups}
	for _, name := range d.Body.Groups {
		group, err := r.Group(scope, name)
		if err != nil {
			return nil, err
		}
		if group != nil {
			role.Allow = append(role.Allow, adopt(role, group.Entries, group)...)
		}
	}
	for list, texts := range map[*[]model.Entry][]string{&role.Allow: d.Body.Allow, &role.Grant: d.Body.Grant, &role.Delegate: d.Body.Delegate} {
		entries, err := r.entries(scope, texts)
		if err != nil {
			return nil, err
		}
		*list = append(*list, adopt(role, entries, nil)...)
	}
	return role, nil
}

func adopt(role *model.Role, entries []model.Entry, group *model.Group) []model.Entry {
	adopted := slices.Clone(entries)
	for i, entry := range entries {
		adopted[i] = role.Adopt(entry, group)
	}
	return adopted
}

func (r Resolver) entries(scope *Node, texts []string) ([]model.Entry, error) {
	var entries []model.Entry
	for _, text := range texts {
		if _, _, plain := model.CutPermission(text); plain || IsPattern(text) {
			pattern, err := model.ParsePattern(text)
			if err != nil {
				return nil, err
			}
			entries = append(entries, model.Entry{Pattern: pattern, Source: text})
			continue
		}
		named, _, err := r.NamedPermission(scope, text)
		if err != nil {
			return nil, err
		}
		if named != nil && !named.Permission.IsZero() {
			entries = append(entries, named.Entry())
		}
	}
	return entries, nil
}

func (r Resolver) customKind(project *Node, name string) (*model.Kind, error) {
	if project == nil || r.kindOf(project) != r.catalog.Project {
		return nil, nil //nolint:nilnil // none is an answer
	}
	d, err := r.lookUp(project, api.Resources, name)
	if d == nil {
		return nil, err
	}
	return d.kind, nil
}

func (r Resolver) lookUp(n *Node, kind api.DefinitionKind, name string) (*Definition, error) {
	if model.ValidateTitle(name) != nil && model.ValidateName(name) != nil {
		return nil, nil //nolint:nilnil // no definition has such a name
	}
	for scope := range n.Chain() {
		if !scope.Kind.Scope || !scope.Exists() {
			continue
		}
		if s := r.supposed; s != nil && s.Scope == scope.UID && s.Kind == kind && model.Fold(s.Name) == model.Fold(name) {
			return s, nil
		}
		if d, err := r.view.ownDefinition(scope, kind, name); d != nil || err != nil {
			return d, err
		}
	}
	return nil, nil //nolint:nilnil // none is an answer
}
