package rollout

import (
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
)

// actor is who the audit trail says deployed a catalogue.
const actor = "remit:bootstrap"

// pruner removes strands, under the catalogue that they were made with, and tells
// each tenant's audit trail.
type pruner struct{ graph.Edit }

func (p pruner) record(on *graph.Node, event api.Event) {
	event.Time, event.Actor, event.Operation, event.Outcome = *p.View.Instant().Time(), actor, "prune", api.OutcomeApplied
	event.Object, event.Detail = on.Address(), "Pruned for a new catalogue"
	p.Change.Record(store.Event{Event: event, Trails: on.Trails(), Hidden: &store.Hidden{Creator: true}})
}

func (p pruner) unassign(assignments []store.Assignment, err error) error {
	if err != nil {
		return err
	}
	holdings, err := p.View.Resolve(assignments)
	for _, h := range holdings {
		p.record(h.On, api.Event{Subject: string(h.Subject), Relation: h.Relation, Before: graph.Granting(h.Assignment)})
	}
	p.Unassign(assignments...)
	return err
}

func (p pruner) deleteObjects(rows []store.PlacedObject, err error) error {
	return p.eachWithBelow(rows, err, func(node *graph.Node, below []*graph.Node) error {
		removal, err := p.Delete(node, below, false)
		p.record(node, api.Event{Before: removal.State(node)})
		return err
	})
}

func (p pruner) orphanObjects(placement store.Placement) error {
	rows, err := p.View.Tables().ObjectsPlaced(p.View.Context(), placement)
	return p.eachWithBelow(rows, err, func(node *graph.Node, below []*graph.Node) error {
		lost, err := p.Orphan(node, below)
		p.record(node, api.Event{Before: graph.Placing(node.Parent, node.Creator, lost...), After: graph.Placing(nil, node.Creator)})
		return err
	})
}

func (p pruner) eachWithBelow(rows []store.PlacedObject, err error, do func(*graph.Node, []*graph.Node) error) error {
	nodes, err := p.View.Place(rows, err)
	if err != nil {
		return err
	}
	for _, node := range nodes {
		below, err := p.View.Below(node)
		if err != nil {
			return err
		}
		if err := do(node, below); err != nil {
			return err
		}
	}
	return nil
}

// undefine deletes a definition with its assignments and, for a resource, its objects.
func (p pruner) undefine(scope *graph.Node, d store.Definition) error {
	ctx, tables := p.View.Context(), p.View.Tables()
	p.Undefine(d)
	p.record(scope, api.Event{Relation: d.Name, Before: graph.Defining(scope, d)})
	switch d.Kind {
	case api.Groups:
		return nil
	case api.Resources:
		for _, action := range d.Body.Actions {
			assignments, err := tables.AssignmentsOfRelation(ctx, scope.UID, d.Name+":"+action)
			// Those on its objects go with the objects.
			assignments = slices.DeleteFunc(assignments, func(a store.Assignment) bool { return a.Space != 0 })
			if err := p.unassign(assignments, err); err != nil {
				return err
			}
		}
		return p.deleteObjects(tables.ObjectsOfCustomKind(ctx, scope.UID, d.Name))
	default:
		return p.unassign(tables.AssignmentsOfRelation(ctx, scope.UID, d.Name))
	}
}

func (p pruner) redefine(scope *graph.Node, d, trimmed store.Definition) error {
	p.Define(trimmed)
	p.record(scope, api.Event{Relation: d.Name, Before: graph.Defining(scope, d), After: graph.Defining(scope, trimmed)})
	return nil
}
