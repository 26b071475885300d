package model

import (
	"cmp"
	"slices"

	"github.com/remit-authz/remit/internal/text/names"
	"github.com/remit-authz/remit/internal/text/yamlfile"
	"github.com/remit-authz/remit/model/internal/spec"

	"github.com/remit-authz/remit/api"
)

// Limits on what a catalogue declares. OpenFGA takes 100 types, the fixed ones among them.
const (
	maxKinds   = 100 - len(fixedTypes)
	maxActions = 4096
	maxRoles   = 512
)

// The keywords of the format.
const (
	allowedKeyword = "$allowed"
	customKeyword  = "$custom"
	noneKeyword    = "$none"
)

type word = yamlfile.Word

// resolver looks up the names of a merged spec. What it cannot resolve it reports
// and leaves out, so that it can go on to the next fault.
type resolver struct {
	*yamlfile.Report
	written *spec.Spec
	catalog *Catalog
	// permissions holds every action of every kind.
	permissions []Permission
}

// resolve returns nil if the catalogue is past a limit. Otherwise the result is well
// formed, though not complete if there were problems.
func resolve(s *spec.Spec, problems *yamlfile.Report) *Catalog {
	r := resolver{Report: problems, written: s, catalog: &Catalog{
		Name:        s.Name.Text,
		Description: s.Description.Text,
		Definitions: map[api.DefinitionKind]DefinitionRights{},
		kinds:       map[string]*Kind{},
		groups:      map[string]*Group{},
		permissions: map[string]*NamedPermission{},
	}}
	if !r.withinLimits() {
		return nil
	}
	r.resolveKinds()
	r.resolveGoverning()
	r.resolveNamedPermissions()
	r.resolveGroups()
	r.resolveRoles()
	if !r.Lenient {
		r.refuseRespelledNumbers()
	}

	c := r.catalog
	slices.SortFunc(c.Kinds, func(a, b *Kind) int { return cmp.Compare(a.Name, b.Name) })
	for _, kind := range c.Kinds {
		if len(kind.Sets()) > 0 {
			c.SetKinds = append(c.SetKinds, kind)
		}
	}
	slices.SortFunc(c.Groups, func(a, b *Group) int { return cmp.Compare(a.Name, b.Name) })
	slices.SortFunc(c.Permissions, func(a, b *NamedPermission) int { return cmp.Compare(a.Name, b.Name) })
	return c
}

func (r *resolver) withinLimits() bool {
	const suggestion = "leave some to run-time definitions"
	actions, roles := 0, 0
	for i, kind := range r.written.Kinds {
		actions += len(kind.Actions)
		roles += len(kind.Roles)
		switch {
		case i == maxKinds:
			r.Add(kind.Name.At, suggestion, "%s is past the %d scopes and resources that fit in an OpenFGA model", kind.Name, maxKinds)
		case actions > maxActions:
			r.Add(kind.Name.At, suggestion, "with %s, the catalogue has more than %d actions", kind.Name, maxActions)
		case roles > maxRoles:
			r.Add(kind.Name.At, suggestion, "with %s, the catalogue has more than %d roles", kind.Name, maxRoles)
		default:
			continue
		}
		return false
	}
	return true
}

// kind looks up a kind of those that fit, or returns nil.
func (r *resolver) kind(what string, name word, fits func(*Kind) bool) *Kind {
	kind := r.catalog.Kind(name.Text)
	if kind != nil && fits(kind) {
		return kind
	}
	var valid []string
	for _, kind := range r.catalog.Kinds {
		if fits(kind) {
			valid = append(valid, kind.Name)
		}
	}
	if kind == nil {
		r.Unknown(what, name, valid)
	} else {
		r.Add(name.At, names.SuggestOrList(name.Text, valid), "%s is not a %s", name, what)
	}
	return nil
}

func anyKind(*Kind) bool      { return true }
func isScope(k *Kind) bool    { return k.Scope }
func isResource(k *Kind) bool { return !k.Scope }

// permission looks up an action of a kind, or returns none.
func (r *resolver) permission(resource, action word) Permission {
	kind := r.kind("resource", resource, func(k *Kind) bool { return k.Resource == k.Name })
	if kind == nil {
		return Permission{}
	}
	permission, ok := kind.Action(action.Text)
	if !ok {
		r.Unknown(kind.Name+" action", action, namesOf(kind.Actions, func(p Permission) string { return p.Action }))
	}
	return permission
}

// qualifiedPermission looks up "resource:action", or returns none.
func (r *resolver) qualifiedPermission(name word) Permission {
	resource, action, found := CutPermission(name.Text)
	if !found {
		r.Add(name.At, `write it as "resource:action"`, "%s is not a permission", name)
		return Permission{}
	}
	return r.permission(word{Text: resource, At: name.At}, word{Text: action, At: name.At})
}

func namesOf[T any](items []T, name func(T) string) []string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = name(item)
	}
	return names
}
