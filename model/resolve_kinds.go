package model

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/remit-authz/remit/internal/text/names"
	"github.com/remit-authz/remit/model/internal/spec"
)

func (r *resolver) resolveKinds() {
	for _, stated := range r.written.Kinds {
		r.declareKind(stated)
	}
	if !slices.ContainsFunc(r.catalog.Kinds, isScope) {
		r.Add(r.written.Name.At, `add one under "scopes", or include a catalogue`, "the catalogue has no scope")
	}
	for _, stated := range r.written.Kinds {
		kind := r.catalog.Kind(stated.Name.Text)
		r.borrowActions(kind, stated)
		r.linkParents(kind, stated)
		r.markProject(kind, stated)
		r.catalog.HasNesting = r.catalog.HasNesting || kind.Nests()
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

func (r *resolver) declareKind(stated *spec.Kind) {
	kind := &Kind{
		Name:           stated.Name.Text,
		Description:    stated.Description.Text,
		Scope:          stated.Scope,
		Resource:       stated.Name.Text,
		roles:          map[string]*Role{},
		answers:        map[string]Permission{},
		relations:      map[string]string{},
		relationsBelow: map[string]string{},
	}
	declared := map[string]word{}
	for _, action := range stated.Actions {
		if !r.Valid("action", action, ValidateAction) {
			continue
		}
		action.Text = strings.Join(names.Segments(action.Text), ":")
		permission := NewPermission(kind.Name, action.Text)
		if first, repeated := declared[permission.key]; repeated {
			spec.SameSpelling(r.Report, first, action)
		} else if _, err := ParsePattern(permission.key); err != nil {
			r.Add(action.At, `put a letter after "can_"`, "%s is not a valid action", action)
		} else {
			declared[permission.key] = action
			kind.Actions = append(kind.Actions, permission)
		}
	}
	sortPermissions(kind.Actions)
	if !kind.Scope && len(stated.Actions) == 0 {
		r.Add(stated.Name.At, `list them under "actions"`, "resource %s has no actions", stated.Name)
	}
	if !kind.Scope && len(stated.Parents) == 0 {
		r.Add(stated.Name.At, `list the scopes that it may sit under in "parents"`, "resource %s has no parents", stated.Name)
	}
	r.permissions = append(r.permissions, kind.Actions...)
	r.catalog.Kinds = append(r.catalog.Kinds, kind)
	r.catalog.kinds[Fold(kind.Name)] = kind
}

func (r *resolver) borrowActions(kind *Kind, stated *spec.Kind) {
	if !stated.ActionsOf.Stated() || !kind.Scope {
		return
	}
	if len(stated.Actions) > 0 {
		r.Add(stated.ActionsOf.At, "keep one of the two", `scope %s has both "actions" and "actions_of"`, stated.Name)
	} else if lender := r.kind("resource", stated.ActionsOf, isResource); lender != nil {
		kind.Resource, kind.Actions = lender.Name, lender.Actions
	}
}

func (r *resolver) linkParents(kind *Kind, stated *spec.Kind) {
	for _, name := range stated.Parents {
		parent := r.kind("scope", name, isScope)
		switch {
		case parent == nil, slices.Contains(kind.Parents, parent):
		case parent == kind && stated.Project.Text == "true":
			r.Add(name.At, "put a scope that nests above it or below it", "the project scope %s cannot nest", stated.Name)
		case parent != kind && slices.Contains(parent.lineage(), kind):
			r.Add(name.At, `to nest, a scope lists itself in "parents"`, "with parent %s, scope %s would sit below itself", name, stated.Name)
		default:
			kind.Parents = append(kind.Parents, parent)
		}
	}
	slices.SortFunc(kind.Parents, func(a, b *Kind) int { return cmp.Compare(a.Name, b.Name) })
}

func (r *resolver) markProject(kind *Kind, stated *spec.Kind) {
	switch {
	case stated.Project.Text != "true":
	case r.catalog.Project != nil:
		r.Add(stated.Project.At, `set "project: false" on one of them`, "%q is the project scope already", r.catalog.Project.Name)
	default:
		r.catalog.Project = kind
	}
}
