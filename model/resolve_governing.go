package model

import (
	"cmp"
	"slices"
	"strings"

	"github.com/remit-authz/remit/model/internal/spec"
)

// resolveGoverning finds the permissions that Remit itself asks for.
func (r *resolver) resolveGoverning() {
	inspect, listGrants, audit := r.optionalPermission(r.written.Inspect), r.optionalPermission(r.written.ListGrants), r.optionalPermission(r.written.Audit)
	for _, stated := range r.written.Kinds {
		kind := r.catalog.Kind(stated.Name.Text)
		kind.Register = r.governing(kind, stated.Register, kind.firstAction(defaultRegisterActions))
		kind.Delete = r.governing(kind, stated.Delete, kind.firstAction(defaultDeleteActions))
		kind.List = r.governing(kind, stated.List, kind.firstAction(defaultListActions))
		kind.Inspect = r.governingFromAbove(kind, stated.Inspect, inspect)
		kind.ListGrants = r.governingFromAbove(kind, stated.ListGrants, listGrants)
		kind.SetAttributes, kind.OwnersSetAttributes = r.governingFromAbove(kind, stated.SetAttributes, Permission{}), !stated.SetAttributes.Stated()
		if kind.Scope {
			kind.Audit = r.governingFromAbove(kind, stated.Audit, audit)
		}

		for _, parent := range kind.Parents {
			r.mustAnswer(parent, kind.Register, stated.Register)
		}
		r.mustAnswer(kind, kind.Delete, stated.Delete)
		r.mustAnswer(kind, kind.List, stated.List)
	}
	for _, kind := range spec.DefinitionKinds {
		stated := r.written.Definitions[kind]
		r.catalog.Definitions[kind] = DefinitionRights{
			Create: r.optionalPermission(stated.Create),
			Update: r.optionalPermission(stated.Update),
			Delete: r.optionalPermission(stated.Delete),
			List:   r.optionalPermission(stated.List),
		}
	}
}

// governing reads one of the kind's actions, any "resource:action", or "$none".
func (r *resolver) governing(kind *Kind, name word, fallback Permission) Permission {
	if !name.Stated() {
		return fallback
	}
	if permission, ok := kind.Action(name.Text); ok {
		return permission
	}
	if strings.ContainsAny(name.Text, ":.$") {
		return r.optionalPermission(name)
	}
	r.Unknown(kind.Name+" action", name, append(namesOf(kind.Actions, func(p Permission) string { return p.Action }), noneKeyword))
	return Permission{}
}

// governingFromAbove is governing for a permission that a scope above may answer for. It
// is none if neither the kind nor such a scope does.
func (r *resolver) governingFromAbove(kind *Kind, name word, fallback Permission) Permission {
	permission := r.governing(kind, name, fallback)
	if slices.ContainsFunc(kind.lineage(), func(k *Kind) bool { return k.AnswersFor(permission) }) {
		return permission
	}
	r.mustAnswer(kind, permission, name)
	return Permission{}
}

func (r *resolver) optionalPermission(name word) Permission {
	if !name.Stated() || strings.EqualFold(name.Text, noneKeyword) {
		return Permission{}
	}
	return r.qualifiedPermission(name)
}

func (r *resolver) mustAnswer(kind *Kind, permission Permission, name word) {
	if name.Stated() && !permission.IsZero() && !kind.AnswersFor(permission) {
		r.Add(name.At, "use an action of that kind, or of one that can sit below it", "%s cannot be asked on %q", name, kind.Name)
	}
}

// The actions that govern a kind, by preference, where its catalogue names none.
var (
	defaultRegisterActions = []string{"create"}
	defaultDeleteActions   = []string{"delete", "remove", "revoke"}
	defaultListActions     = []string{"read", "query", "view"}
)

// firstAction returns the first of the actions that the kind has, or none.
func (k *Kind) firstAction(actions []string) Permission {
	for _, action := range actions {
		if permission, ok := k.Action(action); ok {
			return permission
		}
	}
	return Permission{}
}

func sortPermissions(permissions []Permission) {
	slices.SortFunc(permissions, func(a, b Permission) int { return cmp.Compare(a.String(), b.String()) })
}

// distinctPermissions sorts them, and leaves out the repeated and the zero ones.
func distinctPermissions(permissions ...Permission) (distinct []Permission) {
	for _, permission := range permissions {
		if !permission.IsZero() && !slices.Contains(distinct, permission) {
			distinct = append(distinct, permission)
		}
	}
	sortPermissions(distinct)
	return distinct
}
