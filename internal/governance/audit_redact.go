package governance

import (
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/store"
)

const (
	outsiderDetail   = "The caller holds nothing in this tenant"
	twoTenantsDetail = "The call named objects of more than one tenant, so only its caller was told the cause"
)

// AsTenantSees returns an event of a scope's trail without what only a checker may see.
func AsTenantSees(stored store.Event, scope api.Object) api.Event {
	event, hidden := stored.Event, hiddenIn(stored)
	if hidden.Cause {
		event.Detail = twoTenantsDetail
	}
	if hidden.Actor {
		event.Actor, event.Detail = api.OutsiderActor, outsiderDetail
		event.Subject, event.Relation, event.RequestID = "", "", ""
	}
	if hidden.Object {
		event.Object = scope
	}
	if hidden.Creator {
		event.Before, event.After = withoutCreator(event.Before), withoutCreator(event.After)
	}
	return event
}

// hiddenIn hides all that might be an outsider's in an event that does not say.
func hiddenIn(event store.Event) store.Hidden {
	switch {
	case event.Hidden != nil:
		return *event.Hidden
	case event.Outcome != api.OutcomeRefused:
		return store.Hidden{Creator: event.Operation == "set-parent" && event.Before != nil}
	}
	// These are the words that such events were stored with.
	for _, start := range []string{"you hold no role on ", "the id of ", twoTenantsDetail} {
		if strings.HasPrefix(event.Detail, start) {
			return store.Hidden{Actor: true, Object: true}
		}
	}
	return store.Hidden{}
}

func withoutCreator(state *api.State) *api.State {
	if state == nil {
		return nil
	}
	anonymous := *state
	anonymous.CreatedBy = ""
	return &anonymous
}
