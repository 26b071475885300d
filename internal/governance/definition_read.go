package governance

import (
	"cmp"
	"context"
	"encoding/json"
	"math"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/model"
	"github.com/remit-authz/remit/model/condition"
)

// GetDefinition returns one definition that a scope can use, built in or custom.
func (s *Service) GetDefinition(ctx context.Context, call Call, path DefinitionPath) (api.Definition, error) {
	if err := cmp.Or(path.validate(), rules.ValidateText("name", path.Name)); err != nil {
		return api.Definition{}, err
	}
	return read(ctx, s, call, func(r *request) (api.Definition, error) {
		scope, err := r.definitionsScope(path)
		if err != nil {
			return api.Definition{}, err
		}
		if d, err := r.view.Resolver().Definition(scope, path.Kind, path.Name); err != nil {
			return api.Definition{}, err
		} else if d != nil {
			return r.presentCustom(r.view.Resolver(), scope, d.Definition)
		}
		builtIn, err := r.builtInDefinitions(scope, path.Kind)
		name := path.Name
		if role := builtInRole(scope.Kind, name); role != nil && path.Kind == api.Roles {
			name = role.Name
		}
		if at := slices.IndexFunc(builtIn, func(d api.Definition) bool { return model.FoldAction(d.Name) == model.FoldAction(name) }); at >= 0 {
			return builtIn[at], nil
		}
		return api.Definition{}, cmp.Or[error](err, api.CodeNotFound.Problemf("%s has no %s '%s'", scope, rules.Singular(path.Kind), name))
	})
}

// ListDefinitions lists the definitions of one kind that a scope can use.
func (s *Service) ListDefinitions(ctx context.Context, call Call, path DefinitionPath, page api.Page) (response api.DefinitionsResponse, err error) {
	if err := path.validate(); err != nil {
		return response, err
	}
	response.Definitions, response.NextCursor, err = pager[api.Definition]{
		list: string(path.Kind),
		key:  func(d api.Definition) []string { return []string{d.Name} },
		round: func(r *request, after []string, _ int) ([]api.Definition, []string, error) {
			scope, err := r.definitionsScope(path)
			if err != nil {
				return nil, nil, err
			}
			// Every candidate is an item, so one round is enough. One more than a page shows if there is another.
			limit := math.MaxInt
			if page.Limit > 0 {
				limit = page.Limit + 1
			}
			usable, err := r.usableDefinitions(scope, path.Kind, after[0], limit)
			return usable, nil, err
		},
	}.gather(ctx, s, call, page, []string{""})
	return response, err
}

func (r *request) definitionsScope(path DefinitionPath) (*rules.Object, error) {
	scope, err := r.locateScope("scope_type", path.Scope)
	if err != nil {
		return nil, err
	}
	if may, err := r.mayInspect(scope); may || err != nil {
		return scope, err
	}
	if err := r.requireInsider(scope); err != nil {
		return nil, err
	}
	return scope, r.requireDefiner(r.view.Catalog().Definitions[path.Kind].List, scope, "read the "+string(path.Kind))
}

// usableDefinitions returns, sorted, the first definitions that a scope can use whose names come after one.
func (r *request) usableDefinitions(scope *rules.Object, kind api.DefinitionKind, after string, limit int) ([]api.Definition, error) {
	usable, err := r.builtInDefinitions(scope, kind)
	if err != nil {
		return nil, err
	}
	usable = slices.DeleteFunc(usable, func(d api.Definition) bool { return d.Name <= after })
	custom, err := r.view.NextDefinitions(scope, kind, after, limit)
	if err != nil {
		return nil, err
	}
	for _, d := range custom {
		definition, err := r.presentCustom(r.view.Resolver(), scope, d)
		if err != nil {
			return nil, err
		}
		usable = append(usable, definition)
	}
	slices.SortFunc(usable, func(a, b api.Definition) int { return cmp.Compare(a.Name, b.Name) })
	return usable[:min(limit, len(usable))], nil
}

func (r *request) presentCustom(resolver state.Resolver, scope *rules.Object, d rules.Definition) (api.Definition, error) {
	definition := api.Definition{Kind: d.Kind, Name: d.Name, Scope: new(scope.Find(d.Scope).Address()), DefinitionBody: d.Body}
	if d.Kind != api.Roles {
		return definition, nil
	}
	relation, err := resolver.Relation(scope, d.Name)
	if relation == nil || err != nil {
		return definition, err
	}
	return r.withEffects(definition, relation.Role, scope)
}

// withEffects spells out what a role allows on a scope.
func (r *request) withEffects(d api.Definition, role *model.Role, scope *rules.Object) (api.Definition, error) {
	answers, err := r.view.Answers(scope)
	for _, permission := range answers {
		switch role.Holds(permission) {
		case model.Held:
			d.Effective = append(d.Effective, permission.String())
		case model.HeldOnCondition:
			d.Conditional = append(d.Conditional, permission.String())
		case model.NotHeld:
		}
	}
	slices.Sort(d.Effective)
	slices.Sort(d.Conditional)
	return d, err
}

// builtInRole returns the role of a name on a kind, or else on the nearest above it.
func builtInRole(kind *model.Kind, name string) *model.Role {
	for _, holder := range append([]*model.Kind{kind}, kind.Above()...) {
		if role := holder.Role(name); role != nil {
			return role
		}
	}
	return nil
}

func (r *request) builtInDefinitions(scope *rules.Object, kind api.DefinitionKind) (all []api.Definition, err error) {
	catalog := r.view.Catalog()
	add := func(name string, body api.DefinitionBody) {
		all = append(all, api.Definition{Kind: kind, Name: name, System: true, DefinitionBody: body})
	}
	switch kind {
	case api.Resources:
		for _, k := range catalog.Kinds {
			if k.Resource == k.Name && len(k.Actions) > 0 && scope.Kind.AnswersFor(k.Actions[0]) {
				add(k.Name, api.DefinitionBody{Description: k.Description, Actions: actionNames(k)})
			}
		}
	case api.Permissions:
		for _, p := range scope.Kind.Answers {
			add(p.String(), api.DefinitionBody{Resource: p.Resource, Action: p.Action})
		}
		for _, named := range catalog.Permissions {
			body := api.DefinitionBody{Description: named.Description, Resource: named.Permission.Resource, Action: named.Permission.Action}
			if named.Condition != nil {
				body.Condition, _ = named.Condition.MarshalJSON()
			}
			add(named.Name, body)
			all[len(all)-1].Requires = permissionNames(named.Entry().Requires)
		}
	case api.Groups:
		for _, group := range catalog.Groups {
			add(group.Name, api.DefinitionBody{Description: group.Description, Permissions: sources(group.Entries), Metadata: asJSON(group.Metadata)})
		}
	case api.Roles:
		return r.builtInRoles(scope)
	}
	return all, nil
}

// builtInRoles returns the roles that can be held on a scope or above it.
func (r *request) builtInRoles(scope *rules.Object) (all []api.Definition, err error) {
	for _, holder := range append([]*model.Kind{scope.Kind}, scope.Kind.Above()...) {
		for _, role := range holder.Roles {
			if slices.ContainsFunc(all, func(d api.Definition) bool { return d.Name == role.Name }) {
				continue
			}
			own := role.Only(func(e model.Entry) bool { return e.Group == "" && !e.Here }).Allow
			d := api.Definition{Kind: api.Roles, Name: role.Name, System: true, DefinitionBody: api.DefinitionBody{
				Description: role.Description, Groups: role.Groups, Metadata: asJSON(role.Metadata),
				Allow: sources(own), Grant: sources(role.Grant), Delegate: sources(role.Delegate),
			}}
			d.AllowHere = sources(role.Only(func(e model.Entry) bool { return e.Here }).Allow)
			d.Requires, d.Subject, d.Public = permissionNames(role.Requires), role.Subject, role.Public
			for _, kind := range r.view.Catalog().Kinds {
				if namesake := kind.Role(role.Name); namesake != nil && namesake.Name == role.Name {
					d.AssignableOn = append(d.AssignableOn, kind.Name)
				}
			}
			if d, err = r.withEffects(d, role, scope); err != nil {
				return nil, err
			}
			all = append(all, d)
		}
	}
	return all, nil
}

func permissionNames(permissions []model.Permission) []string {
	return rules.Map(permissions, model.Permission.String)
}

func sources(entries []model.Entry) []string {
	return slices.Compact(slices.Sorted(slices.Values(rules.Map(entries, func(e model.Entry) string { return e.Source }))))
}

// asJSON returns a catalogue's metadata, which came from JSON's kinds of value.
func asJSON(metadata condition.Attributes) json.RawMessage {
	if len(metadata) == 0 {
		return nil
	}
	text, _ := json.Marshal(metadata)
	return text
}
