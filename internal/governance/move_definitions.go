package governance

import (
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
)

// This file sees that the definitions which move with a scope give what they gave before.

// rewrite is a definition without the names that would come to mean something.
type rewrite struct {
	old, next rules.Definition
	dropped   []string
}

// definitionsAfterMove refuses a move after which a definition would lose one that it needs,
// or share its name with one above it.
//
// A name that went with a deleted scope must not come to mean something else either. That
// is refused too, but for an orphan: its owners cannot edit it, so it loses the name.
func (w *write) definitionsAfterMove(object, parent *rules.Object) (rewrites []rewrite, _ error) {
	if changes, err := w.change.ChangesDefinitions(object, parent); !changes {
		return nil, err
	}
	moving, err := w.change.DefinitionsWithin(object)
	if err != nil {
		return nil, err
	}
	for _, d := range moving {
		revived, err := w.revivedMentions(d, object, parent)
		if err != nil {
			return nil, err
		}
		if err := w.requireNoShadow(d, object, parent); err != nil {
			return nil, err
		}
		next, dropped := d.WithoutEntries(func(mention rules.Mention, _ bool) bool { return slices.Contains(revived, mention) })
		if len(dropped) > 0 {
			rewrites = append(rewrites, rewrite{d, next, dropped})
		}
	}
	return rewrites, nil
}

// revivedMentions returns the names in an orphan's definition that mean nothing now, and would
// under the parent.
func (w *write) revivedMentions(d rules.Definition, object, parent *rules.Object) (revived []rules.Mention, _ error) {
	for _, mention := range d.Mentions() {
		needed, err := w.view.Resolver().Definition(object.Parent, mention.Kind, mention.Name)
		if err != nil {
			return nil, err
		}
		namesake, err := w.view.Resolver().Definition(parent, mention.Kind, mention.Name)
		switch {
		case err != nil:
			return nil, err
		case needed != nil && parent.Find(needed.Scope) == nil:
			return nil, api.CodeConflict.Problemf("moving %s would strand its %s, which needs %s of %s: change or delete it first",
				object, d.String(), needed.String(), object.Find(needed.Scope))
		case needed != nil || namesake == nil:
		case object.Keeper == nil:
			return nil, api.CodeConflict.Problemf("after the move, %s within %s would use %s of %s in place of the one it was written for: change or delete it first",
				d.String(), object, namesake.String(), parent.Find(namesake.Scope))
		default:
			revived = append(revived, mention)
		}
	}
	return revived, nil
}

func (w *write) requireNoShadow(d rules.Definition, object, parent *rules.Object) error {
	namesake, err := w.view.Namesake(parent, d)
	if namesake == nil {
		return err
	}
	return api.CodeConflict.Problemf("after the move, %s within %s would shadow %s of %s: rename one of them first", d, object, namesake, parent.Find(namesake.Scope))
}

// applyRewrites stores and records them, and returns a sentence for the reply, or "".
func (w *write) applyRewrites(rewrites []rewrite) (note string, _ error) {
	if len(rewrites) == 0 {
		return "", nil
	}
	scopes, err := w.view.ScopesOf(rules.Map(rewrites, func(r rewrite) rules.Definition { return r.old }))
	if err != nil {
		return "", err
	}
	var dropped []string
	for _, r := range rewrites {
		scope, what := scopes[r.old.Scope], fmt.Sprintf("%s from %s", rules.SomeOf(r.dropped), r.old.String())
		w.change.Define(r.next)
		w.record("Dropped "+what, state.Defining(scope, r.old), state.Defining(scope, r.next), scope)
		dropped = append(dropped, what)
	}
	return ". Names that had lost their meaning were dropped: " + rules.SomeOf(dropped), nil
}
