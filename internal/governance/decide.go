package governance

import (
	"maps"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
	"github.com/remit-authz/remit/model/condition"
)

// The attributes of a resource that Remit knows itself.
const (
	idAttribute      = "id"
	creatorAttribute = "createdBy"
)

// question is a check with its names resolved.
type question struct {
	who        principal
	permission model.Permission
	on         *graph.Node
	// resource is the object that conditions read of, if it is known.
	resource *graph.Node
	// context is what the caller says of the resource.
	context  api.Attributes
	counting tuplesCounted
}

// tuplesCounted says whether a question counts what others wrote to a shared store.
type tuplesCounted int

const (
	anyTuples tuplesCounted = iota
	// recordedOnly keeps to what Remit wrote, so that the questions of one list can share
	// their answers.
	recordedOnly
)

func ask(who principal, permission model.Permission, on *graph.Node) question {
	q := question{who: who, permission: permission, on: on}
	if permission.Resource == on.Kind.Resource {
		q.resource = on
	}
	return q
}

// facts returns what conditions may read. What is stored wins over the context.
func (q question) facts() condition.Facts {
	facts := condition.Facts{UserID: q.who.id, UserMetadata: q.who.metadata, Resource: q.context}
	if q.resource != nil {
		facts.Resource = make(api.Attributes, len(q.context)+2)
		maps.Copy(facts.Resource, q.context)
		facts.Resource[idAttribute] = q.resource.ID
		if q.resource.Creator != "" {
			facts.Resource[creatorAttribute] = q.resource.Creator
		}
	}
	return facts
}

// allows is the one decision behind every check, list and rule. Each allow is
// OpenFGA's: it confirms an assignment whose role has the permission, by OpenFGA's own
// model, or else by a definition or under a condition that is true.
func (r *request) allows(q question) (bool, error) {
	storeAsked := r.view.SharedStore && q.counting == anyTuples
	if storeAsked {
		if allowed, err := r.view.StoreGives(q.permission, q.who.names, q.on); allowed || err != nil {
			return allowed, err
		}
	}
	live, err := r.liveHoldings(q.who, q.on)
	if err != nil {
		return false, err
	}
	for _, h := range live {
		var gives bool
		if !storeAsked {
			gives, err = r.view.ModelGives(h, q.permission, q.on)
		}
		if err == nil && (gives || q.isGivenBesideTheModel(h)) {
			gives, err = r.view.Confirm(h)
		}
		if gives || err != nil {
			return gives && err == nil, err
		}
	}
	return false, nil
}

// isGivenBesideTheModel reports whether a holding gives the permission in a way that
// the compiled model does not express.
func (q question) isGivenBesideTheModel(h graph.Holding) bool {
	compiled := h.Form == store.BuiltinRole && h.On.Kind.AnswersFor(q.permission)
	for i := range h.Role.Allow {
		entry := &h.Role.Allow[i]
		if entry.Condition == nil && compiled || !entry.Matches(q.permission) {
			continue
		}
		if entry.Condition == nil || entry.Condition.Eval(q.facts()).Truth == condition.True {
			return true
		}
	}
	return false
}

func (r *request) liveHoldings(who principal, node *graph.Node) ([]graph.Holding, error) {
	holdings, err := r.view.Holdings(who.names, node)
	now := r.view.Instant()
	return slices.DeleteFunc(holdings, func(h graph.Holding) bool { return !h.LiveAt(now) }), err
}

// confirmedHoldings returns the live holdings that pass a test and that OpenFGA
// confirms.
func (r *request) confirmedHoldings(who principal, node *graph.Node, test func(graph.Holding) bool) ([]graph.Holding, error) {
	live, err := r.liveHoldings(who, node)
	if err != nil {
		return nil, err
	}
	var confirmed []graph.Holding
	for _, h := range live {
		if !test(h) {
			continue
		}
		held, err := r.view.Confirm(h)
		if err != nil {
			return nil, err
		}
		if held {
			confirmed = append(confirmed, h)
		}
	}
	return confirmed, nil
}
