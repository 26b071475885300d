package governance

import (
	"cmp"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
)

// move gives a known object another parent, on which the caller may register it. It returns
// what the reply must add to the message.
func (w *write) move(object, parent *rules.Object, message string) (note string, _ error) {
	if err := w.requireMover(object, parent); err != nil {
		return "", err
	}
	below, err := w.change.Below(object)
	if err != nil {
		return "", err
	}
	rewrites, err := w.definitionsAfterMove(object, parent)
	if err = cmp.Or(w.requireOwnersAfterMove(object, below, parent), err); err == nil && !w.Caller.Admin {
		err = cmp.Or(w.requireCarriedGrantable(object, below, parent), w.requireNoGain(object, parent))
	}
	if err != nil {
		return "", err
	}
	if note, err = w.applyRewrites(rewrites); err != nil {
		return "", err
	}
	if object.Parent != nil {
		note = ". It was moved from " + object.Parent.String()
	}
	parent = w.change.Ensure(parent)
	lost, err := w.change.Move(object, below, parent)
	if err != nil {
		return "", err
	}
	return note, w.recordMove(message, object, parent, lost)
}

func (w *write) recordMove(message string, object, parent *rules.Object, lost []rules.Assignment) error {
	event := state.Event{Event: w.event, Trails: trailsOf(object, parent)}
	event.Detail, event.Before, event.After = message, state.Placing(object.Parent, object.Creator, lost...), state.Placing(parent, object.Creator)
	if object.Above() != nil && rules.LeavesTenant(object, parent) {
		// Each tenant gets an event of its own, and the new one learns nothing of the roles
		// of the old.
		event.Trails = object.Above().Trails()
		if err := w.recordAbout(object, object, event); err != nil {
			return err
		}
		arrived := *object
		arrived.Parent, arrived.Keeper = parent, nil
		event.Before, event.Trails = state.Placing(object.Parent, object.Creator), arrived.Trails()
	}
	return w.recordAbout(object, parent, event)
}

func (w *write) requireMover(object, parent *rules.Object) error {
	if w.Caller.Admin {
		return nil
	}
	may, needs, err := w.mayMove(object, parent)
	if may || err != nil {
		return err
	}
	if outsider, err := w.isOutsider(object); outsider || err != nil {
		return cmp.Or(err, taken(object))
	}
	return api.CodeConflict.Problemf("%s is already registered, and moving it to %s needs %s", object, parent, needs)
}

// mayMove also says what the move needs.
func (w *write) mayMove(object, parent *rules.Object) (may bool, needs string, err error) {
	if may, err = w.ownsInPlace(object, parent); may || err != nil {
		return may, "", err
	}
	kind, from, leaves := object.Kind, cmp.Or(object.Above(), object), rules.LeavesTenant(object, parent)
	ownerOnly := kind.Scope || leaves || object.Keeper != nil
	if kind.Register.IsZero() || ownerOnly && from.Tenant().Kind.Protected == nil || !ownerOnly && kind.Delete.IsZero() {
		return false, "a platform admin", nil
	}
	// A registrar has come this far without the permission.
	if may, err = w.may(kind.Register, parent); !may {
		return false, kind.Register.String() + " there", err
	}
	switch {
	case leaves:
		may, err = w.owns(from, rules.Never)
		return may, "the owning role of " + from.Tenant().String() + ", with no expiry", err
	case ownerOnly:
		may, err = w.owns(from, rules.JustNow)
		return may, "the owning role of " + from.Tenant().String(), err
	}
	if may, err = w.may(kind.Delete, object); may {
		may, err = w.may(kind.Register, object.Parent)
	}
	return may, kind.Delete.String() + " on it and " + kind.Register.String() + " on both parents", err
}

func (w *write) requireCarriedGrantable(object *rules.Object, below []*rules.Object, parent *rules.Object) error {
	if object.Kind.Protected != nil || !rules.LeavesTenant(object, parent) {
		return nil
	}
	carried, err := w.change.Carried(object, below, parent)
	if err != nil {
		return err
	}
	giver, err := w.authority(parent)
	return cmp.Or(err, giver.MayBringIn(carried, object, parent))
}

func (w *write) requireNoGain(object, parent *rules.Object) error {
	owns, err := w.owns(object, rules.JustNow)
	if err != nil {
		return err
	}
	// An owner's roles on a tenant count for its orphans.
	proofs := w.proofs
	if owns {
		proofs = w.proofsOver
	}
	had, err := proofs(rules.HoldsAny, object)
	if err != nil {
		return err
	}
	onParent, err := w.proofs(rules.HoldsAny, parent)
	return cmp.Or(err, rules.MayInherit(w.view.Catalog(), object, parent, had, onParent))
}
