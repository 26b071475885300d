package model

import (
	"slices"
	"strings"
)

// resolveGoverning finds the permissions that Remit itself asks for.
func (r *resolver) resolveGoverning() {
	inspect, listGrants, audit := r.optionalPermission(r.spec.inspect), r.optionalPermission(r.spec.listGrants), r.optionalPermission(r.spec.audit)
	for _, spec := range r.spec.kinds {
		kind := r.catalog.Kind(spec.name.text)
		kind.Register = r.governing(kind, spec.register, kind.firstAction(defaultRegisterActions))
		kind.Delete = r.governing(kind, spec.delete, kind.firstAction(defaultDeleteActions))
		kind.List = r.governing(kind, spec.list, kind.firstAction(defaultListActions))
		kind.Inspect = r.governingFromAbove(kind, spec.inspect, inspect)
		kind.ListGrants = r.governingFromAbove(kind, spec.listGrants, listGrants)
		if kind.Scope {
			kind.Audit = r.governingFromAbove(kind, spec.audit, audit)
		}

		for _, parent := range kind.Parents {
			r.mustAnswer(parent, kind.Register, spec.register)
		}
		r.mustAnswer(kind, kind.Delete, spec.delete)
		r.mustAnswer(kind, kind.List, spec.list)
	}
	for _, kind := range definitionKinds {
		spec := r.spec.definitions[kind]
		r.catalog.Definitions[kind] = DefinitionRights{
			Create: r.optionalPermission(spec.create),
			Update: r.optionalPermission(spec.update),
			Delete: r.optionalPermission(spec.delete),
			List:   r.optionalPermission(spec.list),
		}
	}
}

// governing reads one of the kind's actions, any "resource:action", or "$none".
func (r *resolver) governing(kind *Kind, name word, fallback Permission) Permission {
	if !name.stated() {
		return fallback
	}
	if permission, ok := kind.Action(name.text); ok {
		return permission
	}
	if strings.ContainsAny(name.text, ":.$") {
		return r.optionalPermission(name)
	}
	r.unknown(kind.Name+" action", name, append(namesOf(kind.Actions, func(p Permission) string { return p.Action }), noneKeyword))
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
	if !name.stated() || strings.EqualFold(name.text, noneKeyword) {
		return Permission{}
	}
	return r.qualifiedPermission(name)
}

func (r *resolver) mustAnswer(kind *Kind, permission Permission, name word) {
	if name.stated() && !permission.IsZero() && !kind.AnswersFor(permission) {
		r.add(name.at, "use an action of that kind, or of one that can sit below it", "%s cannot be asked on %q", name, kind.Name)
	}
}
