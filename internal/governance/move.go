package governance

import (
	"cmp"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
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
	if !w.Caller.Admin {
		if err := cmp.Or(w.requireCarriedGrantable(node, below, parent), w.requireNoGain(node, parent)); err != nil {
			return err
		}
	}
	parent = w.edit.Ensure(parent)
	lost, err := w.edit.Move(node, below, parent)
	if err != nil {
		return err
	}
	return w.recordMove(message, node, parent, lost)
}

func (w *write) recordMove(message string, node, parent *graph.Node, lost []store.Assignment) error {
	arrived := *node
	arrived.Parent, arrived.Keeper = parent, nil
	event := store.Event{Event: w.event, Trails: trailsOf(node, parent)}
	event.Detail, event.Before, event.After = message, graph.Placing(node.Parent, node.Creator, lost...), graph.Placing(parent, node.Creator)
	if node.Above() != nil && leavesTenant(node, parent) {
		// Each tenant gets an event of its own, and the new one learns nothing of the roles
		// of the old.
		event.Trails = node.Above().Trails()
		if err := w.recordAbout(node, event); err != nil {
			return err
		}
		event.Before, event.Trails = graph.Placing(node.Parent, node.Creator), arrived.Trails()
	}
	return w.recordAbout(&arrived, event)
}

// leavesTenant reports whether a move takes an object from one tenant, or from none, to
// another. For a tenant, it is about the tenant above it.
func leavesTenant(node, parent *graph.Node) bool {
	return node.Above() == nil || node.Above().Tenant().Ref != parent.Tenant().Ref
}

func (w *write) requireMover(node, parent *graph.Node) error {
	if w.Caller.Admin {
		return nil
	}
	may, needs, err := w.mayMove(node, parent)
	if may || err != nil {
		return err
	}
	if outsider, err := w.isOutsider(node); outsider || err != nil {
		return cmp.Or(err, taken(node))
	}
	return api.CodeConflict.Problemf("%s is already registered, and moving it to %s needs %s", node, parent, needs)
}

// mayMove also says what the move needs.
func (w *write) mayMove(node, parent *graph.Node) (may bool, needs string, err error) {
	if may, err = w.ownsInPlace(node, parent); may || err != nil {
		return may, "", err
	}
	kind, from, leaves := node.Kind, cmp.Or(node.Above(), node), leavesTenant(node, parent)
	ownerOnly := kind.Scope || leaves || node.Keeper != nil
	if kind.Register.IsZero() || ownerOnly && from.Tenant().Kind.Protected == nil || !ownerOnly && kind.Delete.IsZero() {
		return false, "a platform admin", nil
	}
	// A registrar has come this far without the permission.
	if may, err = w.may(kind.Register, parent); !may {
		return false, kind.Register.String() + " there", err
	}
	switch {
	case leaves:
		may, err = w.owns(from, store.Never)
		return may, "the owning role of " + from.Tenant().String() + ", with no expiry", err
	case ownerOnly:
		may, err = w.owns(from, justNow)
		return may, "the owning role of " + from.Tenant().String(), err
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
		moving := slices.DeleteFunc(slices.Collect(tenant.Lineage()), func(at *graph.Node) bool { return !at.BelongsTo(node) })
		if err := w.requireOwnerRemains(slices.AppendSeq(moving, parent.Lineage())); err != nil {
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
			if needed != nil || namesake == nil {
				continue
			}
			if regains, err := w.mayRegain(node, namesake); err != nil {
				return err
			} else if !regains {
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

// mayRegain reports whether an orphan may use one of its keeper's groups or permissions again.
// That may have been edited meanwhile, so the mover must be able to hand it out for good.
func (w *write) mayRegain(orphan *graph.Node, d *graph.Definition) (bool, error) {
	keeper := orphan.KeptBy()
	if keeper.Find(d.Scope) == nil {
		return false, nil
	}
	entries, err := w.view.Supposing(nil).Entries(keeper, d.Definition)
	if err != nil {
		return false, err
	}
	giver, err := w.authorityToGive(keeper)
	return err == nil && giver.requireEntitled(&model.Role{Delegate: entries}, keeper.Kind, store.Never, "") == nil, err
}
