package governance

import (
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/store"
)

// This file writes audit events. Each is stored whole, with a note of what a tenant must
// not be shown.

// record adds the call's event to the trails of the scopes at and above a node.
func (w *write) record(detail string, before, after *api.State, node *graph.Node) {
	event := store.Event{Event: w.event, Trails: node.Trails()}
	event.Detail, event.Before, event.After = detail, before, after
	w.recordAs(api.OutcomeApplied, event)
}

// recordAbout adds an event that names the creator of an object, who may be of the tenant
// that the object came from. It is for the tenant of a place.
func (w *write) recordAbout(node, place *graph.Node, event store.Event) error {
	event.Hidden = &store.Hidden{}
	if node.Creator != "" {
		known, err := w.isOfTenant(subject.NamesOf(subject.User(node.Creator)), place)
		if err != nil {
			return err
		}
		event.Hidden.Creator = !known
	}
	w.recordAs(api.OutcomeApplied, event)
	return nil
}

// recordRefusal tells each tenant whose objects the call named. Those in which the caller
// is an outsider get an event of their own.
func (w *write) recordRefusal(refusal error) error {
	var inside, outside []*graph.Node
	for _, node := range w.located {
		if !node.Exists() {
			continue
		}
		switch known, err := w.isOfTenant(w.self.names, node); {
		case err != nil:
			return err
		case known || w.Caller.Admin:
			inside = append(inside, node)
		default:
			outside = append(outside, node)
		}
	}
	spans := spansTenants(slices.Concat(inside, outside))
	event := store.Event{Event: w.event, Trails: trailsOf(inside...), Hidden: &store.Hidden{Cause: spans}}
	event.Detail = refusal.Error()
	others := slices.DeleteFunc(trailsOf(outside...), func(scope store.UID) bool { return slices.Contains(event.Trails, scope) })
	if len(event.Trails) > 0 || len(others) == 0 {
		w.recordAs(api.OutcomeRefused, event)
	}
	if len(others) > 0 {
		isTheirs := slices.ContainsFunc(outside, func(node *graph.Node) bool { return node.Address() == event.Object })
		event.Trails, event.Hidden = others, &store.Hidden{Actor: true, Object: !isTheirs}
		w.recordAs(api.OutcomeRefused, event)
	}
	return nil
}

func (w *write) recordAs(outcome api.Outcome, event store.Event) {
	event.Outcome, event.Time = outcome, *w.view.Instant().Time()
	w.edit.Change.Record(event)
}

// isOfTenant reports whether any of the names holds something in a node's tenant, or over it.
func (w *write) isOfTenant(names subject.Names, node *graph.Node) (bool, error) {
	for at := node; at != nil; at = at.KeptBy() {
		if live, err := w.liveHoldings(principal{names: names}, at); len(live) > 0 || err != nil {
			return err == nil, err
		}
	}
	return w.view.Tables().HoldsWithin(w.view.Context(), names.All(), node.Tenant().UID, w.view.Instant())
}

func spansTenants(nodes []*graph.Node) bool {
	return slices.ContainsFunc(nodes, func(node *graph.Node) bool { return node.Tenant().Ref != nodes[0].Tenant().Ref })
}

func trailsOf(nodes ...*graph.Node) []store.UID {
	var trails []store.UID
	for _, node := range nodes {
		trails = append(trails, node.Trails()...)
	}
	slices.Sort(trails)
	return slices.Compact(trails)
}
