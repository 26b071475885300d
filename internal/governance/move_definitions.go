package governance

import (
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
)

// This file sees that the definitions which move with a scope give what they gave before.

// rewrite is a definition without the names that would come to mean something.
type rewrite struct {
	old, next store.Definition
	dropped   []string
}

// definitionsAfterMove refuses a move after which a definition would lose one that it needs,
// or share its name with one above it.
//
// A name that went with a deleted scope must not come to mean something else either. That
// is refused too, but for an orphan: its owners cannot edit it, so it loses the name.
func (w *write) definitionsAfterMove(node, parent *graph.Node) (rewrites []rewrite, _ error) {
	moving, err := w.view.DefinitionsWithin(node)
	if err != nil {
		return nil, err
	}
	for _, d := range moving {
		revived, err := w.revivedMentions(d, node, parent)
		if err != nil {
			return nil, err
		}
		if err := w.requireNoShadow(d, node, parent); err != nil {
			return nil, err
		}
		next, dropped := graph.WithoutEntries(d, func(mention graph.Mention, _ bool) bool { return slices.Contains(revived, mention) })
		if len(dropped) > 0 {
			rewrites = append(rewrites, rewrite{d, next, dropped})
		}
	}
	return rewrites, nil
}

// revivedMentions returns the names in an orphan's definition that mean nothing now, and would
// under the parent.
func (w *write) revivedMentions(d store.Definition, node, parent *graph.Node) (revived []graph.Mention, _ error) {
	for _, mention := range graph.Mentions(d) {
		needed, err := w.view.Definition(node.Parent, mention.Kind, mention.Name)
		if err != nil {
			return nil, err
		}
		namesake, err := w.view.Definition(parent, mention.Kind, mention.Name)
		switch {
		case err != nil:
			return nil, err
		case needed != nil && parent.Find(needed.Scope) == nil:
			return nil, api.CodeConflict.Problemf("moving %s would strand its %s, which needs %s of %s: change or delete it first",
				node, describe(d), describe(needed.Definition), node.Find(needed.Scope))
		case needed != nil || namesake == nil:
		case node.Keeper == nil:
			return nil, api.CodeConflict.Problemf("after the move, %s within %s would use %s of %s in place of the one it was written for: change or delete it first",
				describe(d), node, describe(namesake.Definition), parent.Find(namesake.Scope))
		default:
			revived = append(revived, mention)
		}
	}
	return revived, nil
}

func (w *write) requireNoShadow(d store.Definition, node, parent *graph.Node) error {
	for _, kind := range graph.SharingNamesWith(d.Kind) {
		namesake, err := w.view.Definition(parent, kind, d.Name)
		if err != nil {
			return err
		}
		if namesake != nil {
			return api.CodeConflict.Problemf("after the move, %s within %s would shadow %s of %s: rename one of them first",
				describe(d), node, describe(namesake.Definition), parent.Find(namesake.Scope))
		}
	}
	return nil
}

// applyRewrites stores and records them, and returns a sentence for the reply, or "".
func (w *write) applyRewrites(rewrites []rewrite) (note string, _ error) {
	if len(rewrites) == 0 {
		return "", nil
	}
	scopes, err := w.view.ScopesOf(mapped(rewrites, func(r rewrite) store.Definition { return r.old }))
	if err != nil {
		return "", err
	}
	var dropped []string
	for _, r := range rewrites {
		scope, what := scopes[r.old.Scope], fmt.Sprintf("%s from %s", someOf(r.dropped), describe(r.old))
		w.edit.Define(r.next)
		w.record("Dropped "+what, graph.Defining(scope, r.old), graph.Defining(scope, r.next), scope)
		dropped = append(dropped, what)
	}
	return ". Names that had lost their meaning were dropped: " + someOf(dropped), nil
}
