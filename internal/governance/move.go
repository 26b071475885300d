package governance

import (
	"cmp"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
)

// move gives a known object another parent, on which the caller may register it. It returns
// what the reply must add to the message.
func (w *write) move(node, parent *graph.Node, message string) (note string, _ error) {
	if err := w.requireMover(node, parent); err != nil {
		return "", err
	}
	below, err := w.view.Below(node)
	if err != nil {
		return "", err
	}
	rewrites, err := w.definitionsAfterMove(node, parent)
	if err = cmp.Or(w.requireOwnersAfterMove(node, below, parent), err); err == nil && !w.Caller.Admin {
		err = cmp.Or(w.requireCarriedGrantable(node, below, parent), w.requireNoGain(node, parent))
	}
	if err != nil {
		return "", err
	}
	if note, err = w.applyRewrites(rewrites); err != nil {
		return "", err
	}
	if node.Parent != nil {
		note = ". It was moved from " + node.Parent.String()
	}
	parent = w.edit.Ensure(parent)
	lost, err := w.edit.Move(node, below, parent)
	if err != nil {
		return "", err
	}
	return note, w.recordMove(message, node, parent, lost)
}

func (w *write) recordMove(message string, node, parent *graph.Node, lost []store.Assignment) error {
	event := store.Event{Event: w.event, Trails: trailsOf(node, parent)}
	event.Detail, event.Before, event.After = message, graph.Placing(node.Parent, node.Creator, lost...), graph.Placing(parent, node.Creator)
	if node.Above() != nil && leavesTenant(node, parent) {
		// Each tenant gets an event of its own, and the new one learns nothing of the roles
		// of the old.
		event.Trails = node.Above().Trails()
		if err := w.recordAbout(node, node, event); err != nil {
			return err
		}
		arrived := *node
		arrived.Parent, arrived.Keeper = parent, nil
		event.Before, event.Trails = graph.Placing(node.Parent, node.Creator), arrived.Trails()
	}
	return w.recordAbout(node, parent, event)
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
