package governance

import (
	"cmp"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
)

// move gives a known object another parent, on which the caller may register it. It adds what
// there is to say to the reply.
func (w *write) move(object, parent *rules.Object, response *api.ChangeResponse) (err error) {
	if err := cmp.Or(w.requireMover(object, parent), rules.ValidateNesting(w.view.Catalog(), object, parent, 1)); err != nil {
		return err
	}
	var below []*rules.Object
	if !rules.MovesInOneStep(object, parent) {
		if below, err = w.change.Below(object); err != nil {
			return err
		}
	}
	rewrites, err := w.definitionsAfterMove(object, parent)
	if err = cmp.Or(w.requireOwnersAfterMove(object, below, parent), err); err == nil {
		response.Warnings, err = w.requireSetsStayInTenant(object, below, parent)
	}
	if err == nil && !w.Caller.Admin {
		err = cmp.Or(w.requireMayBringIn(object, below, parent), w.requireNoGain(object, parent))
	}
	if err != nil {
		return err
	}
	note, err := w.applyRewrites(rewrites)
	if err != nil {
		return err
	}
	if object.Parent != nil {
		note, response.MovedFrom = ". It was moved from "+object.Parent.String(), new(object.Parent.Address())
	}
	parent = w.change.Ensure(parent)
	lost, err := w.change.Move(object, below, parent)
	if err == nil {
		err = w.recordMove(response.Message, object, parent, lost)
	}
	response.Message += note
	return err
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
		event.Before, event.Trails = state.Placing(object.Parent, object.Creator), object.After(object, parent).Trails()
	}
	return w.recordAbout(object, parent, event)
}
