package governance

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/model"
)

// This file judges an edit of a definition by what it does to others: it may give
// nobody more than its author could have granted, and may take away nothing in use.

// requireEditable judges the step from old to next, either of which may be nil. An owner
// may delete whatever is not in use.
func (w *write) requireEditable(scope *rules.Object, old, next *rules.ParsedDefinition) error {
	edited := cmp.Or(next, old).Definition
	var within []rules.Definition
	if edited.Kind != api.Roles {
		var err error
		if within, err = w.change.DefinitionsWithin(scope); err != nil {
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
		return inUse(edited.String(), describeAll(users))
	}
	owns, err := w.owns(scope, rules.JustNow)
	if err == nil && !owns {
		err = w.requireEntitledToAffected(edited, nil, nil)
	}
	if err != nil || edited.Kind == api.Groups {
		return err
	}
	return w.retire(scope, edited.Name, edited.String())
}

// usersOf returns the definitions that mention one, directly or through a group.
func usersOf(edited rules.Definition, within []rules.Definition) []rules.Definition {
	var users []rules.Definition
	for _, d := range within {
		if slices.ContainsFunc(d.Mentions(), func(m rules.Mention) bool { return m.Is(edited.Kind, edited.Name) }) {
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
func (w *write) requireEntitledToAffected(edited rules.Definition, next *rules.ParsedDefinition, users []rules.Definition) error {
	affected := append([]rules.Definition{edited}, users...)
	scopes, err := w.view.ScopesOf(affected)
	if err != nil {
		return err
	}
	for _, d := range affected {
		if d.Kind == api.Groups {
			continue
		}
		longest, err := w.change.LongestAssignment(d.Scope, d.Name)
		if err != nil {
			return err
		}
		if d.Kind == api.Permissions && !longest.LiveAt(w.view.Now()) {
			continue // Only a direct grant makes a permission a role of its own.
		}
		doing := "edit " + edited.String()
		if d.Kind != edited.Kind {
			doing += ", which is part of " + d.String()
		}
		if err := w.requireEntitledTo(w.view.Resolver(), scopes[d.Scope], d, rules.JustNow, doing); err != nil {
			return err
		}
		if next == nil {
			continue
		}
		if err := cmp.Or(w.requireEntitledTo(w.view.Supposing(next), scopes[d.Scope], d, longest.Expires, doing),
			w.requireEntitledForSets(scopes[d.Scope], d, next, doing), w.validateNumbers(scopes[d.Scope], d, next)); err != nil {
			return err
		}
	}
	return nil
}

func (w *write) requireEntitledTo(resolver state.Resolver, scope *rules.Object, d rules.Definition, until rules.Instant, doing string) error {
	relation, err := resolver.Relation(scope, d.Name)
	if relation == nil || err != nil {
		return err
	}
	giver, err := w.authority(scope)
	return cmp.Or(rules.ValidateRoleSize(d, relation.Role), err, giver.Covers(relation.Role, scope, until, doing))
}

// requireEntitledForSets treats what an edit adds to a role that a set holds as granted to that set.
func (w *write) requireEntitledForSets(scope *rules.Object, d rules.Definition, next *rules.ParsedDefinition, doing string) error {
	longest, err := w.change.LongestToSet(d.Scope, d.Name)
	if err != nil || !longest.LiveAt(w.view.Now()) {
		return err
	}
	before, after, err := w.aroundEdit(scope, d, next)
	if err != nil {
		return err
	}
	giver, err := w.authority(scope)
	return cmp.Or(err, giver.CoversAdditions(before.Role, after.Role, scope, longest.Expires, doing))
}

func (w *write) requireActionsUnused(project *rules.Object, old, next *rules.ParsedDefinition, within []rules.Definition) error {
	if old == nil {
		return nil
	}
	if next == nil {
		some, err := w.view.NextChildren(project, old.Resource, "", 1)
		if err != nil || len(some.IDs) > 0 {
			return cmp.Or(err, inUse(old.String(), "its objects, such as '"+cmp.Or(some.IDs...)+"'"))
		}
	}
	for _, permission := range old.Resource.Actions {
		if next != nil && next.Resource.AnswersFor(permission) {
			continue
		}
		needsIt := func(m rules.Mention) bool {
			return m.Kind == api.Resources && model.NewPermission(m.Name, m.Action).Key() == permission.Key()
		}
		users := slices.DeleteFunc(slices.Clone(within), func(d rules.Definition) bool { return !slices.ContainsFunc(d.Mentions(), needsIt) })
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
func (w *write) retire(scope *rules.Object, relation, what string) error {
	longest, err := w.change.LongestAssignment(scope.UID, relation)
	if err != nil {
		return err
	}
	if longest.LiveAt(w.view.Now()) {
		mayInspect, err := w.mayInspect(scope)
		holder := ""
		if mayInspect {
			holder = " to " + longest.Subject.Describe()
		}
		return cmp.Or(err, inUse(what, fmt.Sprintf("assignments, such as one%s on %s '%s'", holder, longest.Type, longest.ID)))
	}
	expired, err := w.change.GrantsOfRelation(scope.UID, relation)
	w.change.Revoke(expired)
	return err
}

func inUse(what, by string) error {
	return api.CodeInUse.Problemf("%s is in use by %s: remove those first", what, by)
}

func describeAll(definitions []rules.Definition) string {
	return rules.SomeOf(rules.Map(definitions, rules.Definition.String))
}
