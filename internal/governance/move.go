package governance

import (
	"cmp"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
)

// move gives a known object another parent, on which the caller may register it.
func (w *write) move(node, parent *graph.Node, message string) error {
	if err := w.requireMover(node, parent); err != nil {
		return err
	}
	below, err := w.view.Below(node)
	if err != nil {
		return err
	}
	if err := cmp.Or(w.requireOwnersAfterMove(node, below, parent), w.requireDefinitionsSurvive(node, parent)); err != nil {
		return err
	}
	parent = w.edit.Ensure(parent)
	lost, err := w.edit.Move(node, below, parent)
	if err != nil {
		return err
	}
	before, after := graph.Placing(node.Parent, node.Creator, lost...), graph.Placing(parent, node.Creator)
	if node.Parent == nil || node.Tenant().Ref == parent.Tenant().Ref {
		w.record(message, before, after, node, parent)
		return nil
	}
	// Each tenant gets an event of its own, and the new one learns nothing of the roles
	// of the old.
	w.record(message, before, after, node.Parent)
	arrived := *node
	arrived.Parent = parent
	w.record(message, graph.Placing(node.Parent, node.Creator), after, &arrived)
	return nil
}

func (w *write) requireMover(node, parent *graph.Node) error {
	if w.Caller.Admin {
		return nil
	}
	may, needs, err := w.mayMove(node, parent)
	if may || err != nil {
		return err
	}
	if live, err := w.liveHoldings(w.self, node); err != nil || len(live) == 0 {
		return cmp.Or(err, taken(node))
	}
	return api.CodeConflict.Problemf("%s is already registered, and moving it to %s needs %s", node, parent, needs)
}

// mayMove also says what the move needs.
func (w *write) mayMove(node, parent *graph.Node) (may bool, needs string, err error) {
	kind := node.Kind
	if node.State == store.Orphaned || kind.Register.IsZero() {
		return false, "a platform admin", nil
	}
	// A registrar has come this far without the permission.
	if may, err = w.may(kind.Register, parent); !may {
		return false, kind.Register.String() + " there", err
	}
	if kind.Scope || node.Parent == nil || node.Tenant().Ref != parent.Tenant().Ref {
		from := cmp.Or(node.Parent, node)
		may, err = w.isOwner(from)
		return may, "the owning role of " + from.Tenant().String(), err
	}
	if kind.Delete.IsZero() {
		return false, "a platform admin", nil
	}
	if may, err = w.may(kind.Delete, node); may {
		may, err = w.may(kind.Register, node.Parent)
	}
	return may, kind.Delete.String() + " on it and " + kind.Register.String() + " on both parents", err
}

func (w *write) requireOwnersAfterMove(node *graph.Node, below []*graph.Node, parent *graph.Node) error {
	for _, tenant := range append([]*graph.Node{node}, below...) {
		if tenant.Kind.Protected == nil {
			continue
		}
		chain := slices.DeleteFunc(slices.Collect(tenant.Chain()), func(at *graph.Node) bool { return !at.IsWithin(node) })
		if err := w.requireOwnerRemains(slices.AppendSeq(chain, parent.Chain())); err != nil {
			return err
		}
	}
	return nil
}

// requireDefinitionsSurvive refuses a move after which a definition would lose one
// that it needs, or share its name with one above it.
func (w *write) requireDefinitionsSurvive(node, parent *graph.Node) error {
	moving, err := w.view.DefinitionsWithin(node)
	if err != nil {
		return err
	}
	for _, d := range moving {
		for _, mention := range graph.Mentions(d) {
			needed, err := w.view.Definition(node.Parent, mention.Kind, mention.Name)
			if err != nil {
				return err
			}
			if needed != nil && parent.Find(needed.Scope) == nil {
				return api.CodeConflict.Problemf("moving %s would strand its %s, which needs %s of %s: change or delete it first",
					node, describe(d), describe(needed.Definition), node.Find(needed.Scope))
			}
			// A name that went with a deleted scope must not come to mean something else.
			namesake, err := w.view.Definition(parent, mention.Kind, mention.Name)
			if err != nil {
				return err
			}
			if needed == nil && namesake != nil {
				return api.CodeConflict.Problemf("after the move, %s within %s would use %s of %s in place of the one it was written for: change or delete it first",
					describe(d), node, describe(namesake.Definition), parent.Find(namesake.Scope))
			}
		}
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
	}
	return nil
}
