package governance

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// This file judges an edit of a definition by what it does to others: it may give
// nobody more than its author could have granted, and may take away nothing in use.

// requireEditable judges the step from old to next, either of which may be nil. An owner
// may delete whatever is not in use.
func (w *write) requireEditable(scope *graph.Node, old, next *graph.Definition) error {
	edited := cmp.Or(next, old).Definition
	var within []store.Definition
	if edited.Kind != api.Roles {
		var err error
		if within, err = w.view.DefinitionsWithin(scope); err != nil {
			return err
		}
	}
	if edited.Kind == api.Resources {
		// A new action reaches only patterns, which were handed out with it in mind.
		return w.requireActionsUnused(scope, old, next, within)
	}
	users := usersOf(edited, within)
	if next != nil {
		return w.requireEntitledToAffected(edited, next, users)
	}
	if len(users) > 0 {
		return inUse(describe(edited), describeAll(users))
	}
	owns, err := w.owns(scope, justNow)
	if err == nil && !owns {
		err = w.requireEntitledToAffected(edited, nil, nil)
	}
	if err != nil || edited.Kind == api.Groups {
		return err
	}
	return w.retire(scope, edited.Name, describe(edited))
}

// usersOf returns the definitions that mention one, directly or through a group.
func usersOf(edited store.Definition, within []store.Definition) []store.Definition {
	var users []store.Definition
	for _, d := range within {
		if slices.ContainsFunc(graph.Mentions(d), func(m graph.Mention) bool { return m.Is(edited.Kind, edited.Name) }) {
			users = append(users, d)
		}
	}
	for _, user := range slices.Clone(users) {
		if user.Kind == api.Groups {
			users = append(users, usersOf(user, within)...)
		}
	}
	return users
}

// requireEntitledToAffected needs the right to hand out each role that an edit
// affects, as it is and as it would be, for as long as anybody holds it.
func (w *write) requireEntitledToAffected(edited store.Definition, next *graph.Definition, users []store.Definition) error {
	affected := append([]store.Definition{edited}, users...)
	scopes, err := w.view.ScopesOf(affected)
	if err != nil {
		return err
	}
	for _, d := range affected {
		if d.Kind == api.Groups {
			continue
		}
		longest, assigned, err := w.view.Tables().LongestAssignment(w.view.Context(), d.Scope, d.Name)
		if err != nil {
			return err
		}
		if d.Kind == api.Permissions && (!assigned || !longest.LiveAt(w.view.Instant())) {
			continue // Only a direct grant makes a permission a role of its own.
		}
		doing := "edit " + describe(edited)
		if d.Kind != edited.Kind {
			doing += ", which is part of " + describe(d)
		}
		if err := w.requireEntitledTo(w.view.Supposing(nil), scopes[d.Scope], d, justNow, doing); err != nil {
			return err
		}
		if next == nil {
			continue
		}
		if err := cmp.Or(w.requireEntitledTo(w.view.Supposing(next), scopes[d.Scope], d, longest.Expires, doing),
			w.refuseRespelled(scopes[d.Scope], d, next)); err != nil {
			return err
		}
	}
	return nil
}

func (w *write) requireEntitledTo(resolver graph.Resolver, scope *graph.Node, d store.Definition, horizon store.Instant, doing string) error {
	relation, err := resolver.Relation(scope, d.Name)
	if relation == nil || err != nil {
		return err
	}
	role := relation.Role
	if err := RequireRoleFits(d, role); err != nil {
		return err
	}
	giver, err := w.authorityToGive(scope)
	if err != nil {
		return err
	}
	return giver.requireEntitled(role, scope.Kind, horizon, doing)
}

func (w *write) requireActionsUnused(project *graph.Node, old, next *graph.Definition, within []store.Definition) error {
	if old == nil {
		return nil
	}
	if next == nil {
		ids, err := w.view.Tables().IDsBelow(w.view.Context(), []store.UID{project.UID}, old.Name, "", 1)
		if err != nil || len(ids) > 0 {
			return cmp.Or(err, inUse(describe(old.Definition), "its objects, such as '"+cmp.Or(ids...)+"'"))
		}
	}
	for _, permission := range old.ResourceKind().Actions {
		if next != nil && next.ResourceKind().AnswersFor(permission) {
			continue
		}
		needsIt := func(m graph.Mention) bool {
			return m.Kind == api.Resources && model.NewPermission(m.Name, m.Action).Key() == permission.Key()
		}
		users := slices.DeleteFunc(slices.Clone(within), func(d store.Definition) bool { return !slices.ContainsFunc(graph.Mentions(d), needsIt) })
		if len(users) > 0 {
			return inUse(permission.String(), describeAll(users))
		}
		if err := w.retire(project, permission.String(), permission.String()); err != nil {
			return err
		}
	}
	return nil
}

// retire refuses if one of a scope's own relations is assigned. It removes the expired
// assignments, so that a relation made again under the name starts with none.
func (w *write) retire(scope *graph.Node, relation, what string) error {
	ctx, tables := w.view.Context(), w.view.Tables()
	longest, assigned, err := tables.LongestAssignment(ctx, scope.UID, relation)
	if !assigned {
		return err
	}
	if longest.LiveAt(w.view.Instant()) {
		mayInspect, err := w.mayInspect(scope)
		holder := ""
		if mayInspect {
			holder = " to " + longest.Subject.Describe()
		}
		return cmp.Or(err, inUse(what, fmt.Sprintf("assignments, such as one%s on %s '%s'", holder, longest.Kind, longest.ID)))
	}
	expired, err := tables.AssignmentsOfRelation(ctx, scope.UID, relation)
	w.edit.Unassign(expired...)
	return err
}

func inUse(what, by string) error {
	return api.CodeInUse.Problemf("%s is in use by %s: remove those first", what, by)
}

func describeAll(definitions []store.Definition) string { return someOf(mapped(definitions, describe)) }
