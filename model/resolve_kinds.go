package model

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

func (r *resolver) resolveKinds() {
	for _, spec := range r.spec.kinds {
		r.declareKind(spec)
	}
	if !slices.ContainsFunc(r.catalog.Kinds, isScope) {
		r.add(r.spec.name.at, `add one under "scopes", or include a catalogue`, "the catalogue has no scope")
	}
	for _, spec := range r.spec.kinds {
		kind := r.catalog.Kind(spec.name.text)
		r.borrowActions(kind, spec)
		r.linkParents(kind, spec)
		r.markProject(kind, spec)
	}
	for _, kind := range r.catalog.Kinds {
		for _, holder := range kind.lineage() {
			for _, permission := range kind.Actions {
				holder.answers[permission.key] = permission
			}
		}
	}
	for _, kind := range r.catalog.Kinds {
		kind.Answers = slices.Collect(maps.Values(kind.answers))
		sortPermissions(kind.Answers)
	}
}

func (r *resolver) declareKind(spec *kindSpec) {
	kind := &Kind{
		Name:        spec.name.text,
		Description: spec.description.text,
		Scope:       spec.scope,
		Resource:    spec.name.text,
		roles:       map[string]*Role{},
		answers:     map[string]Permission{},
		relations:   map[string]string{},
	}
	declared := map[string]word{}
	for _, action := range spec.actions {
		if !r.valid("action", action, ValidateAction) {
			continue
		}
		action.text = strings.Join(splitSegments(action.text), ":")
		permission := NewPermission(kind.Name, action.text)
		if first, repeated := declared[permission.key]; repeated {
			r.sameSpelling(first, action)
		} else if _, err := ParsePattern(permission.key); err != nil {
			r.add(action.at, `put a letter after "can_"`, "%s is not a valid action", action)
		} else {
			declared[permission.key] = action
			kind.Actions = append(kind.Actions, permission)
		}
	}
	sortPermissions(kind.Actions)
	if !kind.Scope && len(spec.actions) == 0 {
		r.add(spec.name.at, `list them under "actions"`, "resource %s has no actions", spec.name)
	}
	if !kind.Scope && len(spec.parents) == 0 {
		r.add(spec.name.at, `list the scopes that it may sit under in "parents"`, "resource %s has no parents", spec.name)
	}
	r.permissions = append(r.permissions, kind.Actions...)
	r.catalog.Kinds = append(r.catalog.Kinds, kind)
	r.catalog.kinds[Fold(kind.Name)] = kind
}

func (r *resolver) borrowActions(kind *Kind, spec *kindSpec) {
	if !spec.actionsOf.stated() || !kind.Scope {
		return
	}
	if len(spec.actions) > 0 {
		r.add(spec.actionsOf.at, "keep one of the two", `scope %s has both "actions" and "actions_of"`, spec.name)
	} else if lender := r.kind("resource", spec.actionsOf, isResource); lender != nil {
		kind.Resource, kind.Actions = lender.Name, lender.Actions
	}
}

func (r *resolver) linkParents(kind *Kind, spec *kindSpec) {
	for _, name := range spec.parents {
		parent := r.kind("scope", name, isScope)
		switch {
		case parent == nil, slices.Contains(kind.Parents, parent):
		case slices.Contains(parent.lineage(), kind):
			r.add(name.at, "give each level of nesting a scope of its own", "with parent %s, scope %s would sit below itself", name, spec.name)
		default:
			kind.Parents = append(kind.Parents, parent)
		}
	}
	slices.SortFunc(kind.Parents, func(a, b *Kind) int { return cmp.Compare(a.Name, b.Name) })
}

func (r *resolver) markProject(kind *Kind, spec *kindSpec) {
	switch {
	case spec.project.text != "true":
	case r.catalog.Project != nil:
		r.add(spec.project.at, `set "project: false" on one of them`, "%q is the project scope already", r.catalog.Project.Name)
	default:
		r.catalog.Project = kind
	}
}
