package state

import (
	"cmp"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/model"
)

// entryBytes is what one entry of a compiled role weighs.
const entryBytes = 256

// Resolver turns names into roles, groups and permissions: the catalogue's, or those
// defined on an object or above it. A name that a definition mentions and that is not
// defined, as can happen once an ancestor is deleted, gives nothing.
type Resolver struct {
	view     *View
	catalog  *model.Catalog
	supposed *rules.ParsedDefinition
}

// Resolver returns a resolver that sees what is stored.
func (v *View) Resolver() Resolver { return v.Supposing(nil) }

// Supposing returns a resolver that sees the definition, unless it is nil, as if it were stored.
func (v *View) Supposing(d *rules.ParsedDefinition) Resolver { return Resolver{v, v.Catalog(), d} }

// Under returns a resolver that sees the stored definitions under another catalogue.
func (v *View) Under(catalog *model.Catalog) Resolver { return Resolver{v, catalog, nil} }

// kindOf returns an object's kind in the resolver's catalogue. Where that has none, it
// returns a kind that answers for nothing.
func (r Resolver) kindOf(o *rules.Object) *model.Kind {
	if r.catalog == r.view.Catalog() || o.Kind.IsCustom() {
		return o.Kind
	}
	return cmp.Or(r.catalog.Kind(o.Kind.Name), &model.Kind{})
}

// Relation returns what a name grants on an object, or nil if it is nothing there.
func (r Resolver) Relation(o *rules.Object, name string) (*rules.Relation, error) {
	if resource, action, plain := model.CutPermission(name); plain {
		permission, definedIn, err := r.Permission(o, resource, action)
		return rules.PlainRelation(permission, definedIn), err
	}
	if relation := rules.BuiltinRelation(r.catalog, r.kindOf(o), name); relation != nil {
		return relation, nil
	}
	if d, err := r.Definition(o, api.Roles, name); err != nil {
		return nil, err
	} else if d != nil {
		role, err := r.role(o.Find(d.Scope), d)
		return &rules.Relation{Form: rules.CustomRole, DefinedIn: d.Scope, Role: role}, err
	}
	named, definedIn, err := r.NamedPermission(o, name)
	return rules.NamedRelation(named, definedIn), err
}

// Permission looks up a permission that can be asked on an object, and the project
// that defines it if it is custom. It is zero if there is none.
func (r Resolver) Permission(o *rules.Object, resource, action string) (model.Permission, rules.UID, error) {
	if permission, ok := r.kindOf(o).Answer(resource, action); ok {
		return permission, o.Space, nil
	}
	kind, err := r.customKind(o, resource)
	if kind == nil {
		return model.Permission{}, 0, err
	}
	permission, _ := kind.Action(action)
	return permission, o.UID, nil
}

// NamedPermission looks up a named permission, and the scope that defines it if it
// is custom. It is nil if there is none.
func (r Resolver) NamedPermission(o *rules.Object, name string) (*model.NamedPermission, rules.UID, error) {
	if named := r.catalog.NamedPermission(name); named != nil {
		return named, 0, nil
	}
	d, err := r.Definition(o, api.Permissions, name)
	if d == nil {
		return nil, 0, err
	}
	permission, _, err := r.Permission(o.Find(d.Scope), d.Body.Resource, d.Body.Action)
	return &model.NamedPermission{Name: d.Name, Permission: permission, Condition: d.Condition}, d.Scope, err
}

// Group looks up a group. It is nil if there is none.
func (r Resolver) Group(o *rules.Object, name string) (*model.Group, error) {
	if group := r.catalog.Group(name); group != nil {
		return group, nil
	}
	d, err := r.Definition(o, api.Groups, name)
	if d == nil {
		return nil, err
	}
	entries, err := r.entries(o.Find(d.Scope), d.Body.Permissions)
	return &model.Group{Name: d.Name, Metadata: d.Metadata, Entries: entries}, err
}

// Knows reports whether a mention names something that a scope can use.
func (r Resolver) Knows(scope *rules.Object, m rules.Mention) (bool, error) {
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

func (r Resolver) role(scope *rules.Object, d *rules.ParsedDefinition) (*model.Role, error) {
	if r.supposed != nil || r.catalog != r.view.Catalog() {
		return r.compile(scope, d)
	}
	return cached(r.view, "role "+uidText(d.Scope)+" "+d.Name, func() (*model.Role, int, error) {
		r.view.dependOnPlace(scope)
		r.view.depend(definitionsTopic(d.Scope))
		role, err := r.compile(scope, d)
		if err != nil {
			return nil, 0, err
		}
		return role, weigh(d.Body) + entryBytes*(len(role.Allow)+len(role.Grant)+len(role.Delegate)), nil
	})
}

func (r Resolver) compile(scope *rules.Object, d *rules.ParsedDefinition) (*model.Role, error) {
	role := &model.Role{Name: d.Name, Description: d.Body.Description, Metadata: d.Metadata, Groups: d.Body.Groups}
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

func (r Resolver) entries(scope *rules.Object, texts []string) ([]model.Entry, error) {
	var entries []model.Entry
	for _, text := range texts {
		if _, _, plain := model.CutPermission(text); plain || rules.IsPattern(text) {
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

func (r Resolver) customKind(project *rules.Object, name string) (*model.Kind, error) {
	if project == nil || r.kindOf(project) != r.catalog.Project {
		return nil, nil //nolint:nilnil // none is an answer
	}
	d, err := r.Definition(project, api.Resources, name)
	if d == nil {
		return nil, err
	}
	return d.Resource, nil
}

// Definition returns the definition of a name, in any spelling, on an object or above it, or nil.
func (r Resolver) Definition(o *rules.Object, kind api.DefinitionKind, name string) (*rules.ParsedDefinition, error) {
	if model.ValidateTitle(name) != nil && model.ValidateName(name) != nil {
		return nil, nil //nolint:nilnil // no definition has such a name
	}
	for scope := range o.Chain() {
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
