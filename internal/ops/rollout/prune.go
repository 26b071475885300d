package rollout

import (
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
)

// actor is who the audit trail says deployed a catalogue.
const actor = "remit:bootstrap"

// pruner removes what is stranded, under the catalogue that it was made with, and tells
// each tenant's audit trail.
type pruner struct{ *state.Change }

func (p pruner) record(on *rules.Object, event api.Event) {
	event.Actor, event.Operation, event.Object, event.Detail = actor, "prune", on.Address(), "Pruned for a new catalogue"
	p.Record(state.Event{Event: event, Trails: on.Trails(), Hidden: &state.Hidden{Creator: true}})
}

func (p pruner) revoke(grants []rules.Grant, err error) error {
	for _, g := range grants {
		p.recordRevoked(g)
	}
	p.Revoke(grants)
	return err
}

func (p pruner) recordRevoked(g rules.Grant) {
	p.record(g.On, api.Event{Subject: string(g.Subject), Relation: g.Relation, Before: state.Granting(g.Assignment)})
}

func (p pruner) deleteObjects(objects []*rules.Object, err error) error {
	return p.eachWithBelow(objects, err, func(object *rules.Object, below []*rules.Object) error {
		removal, err := p.Delete(object, below, false)
		p.record(object, api.Event{Before: removal.State(object)})
		for _, g := range removal.Held {
			p.recordRevoked(g)
		}
		return err
	})
}

func (p pruner) orphanObjects(placement state.Placement) error {
	objects, err := p.ObjectsPlaced(placement)
	return p.eachWithBelow(objects, err, func(object *rules.Object, below []*rules.Object) error {
		lost, err := p.Orphan(object, below)
		p.record(object, api.Event{Before: state.Placing(object.Parent, object.Creator, lost...), After: state.Placing(nil, object.Creator)})
		return err
	})
}

// eachWithBelow leaves the objects that are below others of them for a later change.
func (p pruner) eachWithBelow(objects []*rules.Object, err error, do func(*rules.Object, []*rules.Object) error) error {
	listed := make(map[rules.UID]bool, len(objects))
	for _, object := range objects {
		listed[object.UID] = true
	}
	objects = slices.DeleteFunc(objects, func(o *rules.Object) bool {
		return slices.ContainsFunc(o.Above().LineageUIDs(), func(uid rules.UID) bool { return listed[uid] })
	})
	for i := 0; i < len(objects) && err == nil; i++ {
		var below []*rules.Object
		if below, err = p.Below(objects[i]); err == nil {
			err = do(objects[i], below)
		}
	}
	return err
}

// undefine deletes a definition with its assignments and, for a resource, its objects.
func (p pruner) undefine(scope *rules.Object, d rules.Definition) error {
	p.Undefine(d)
	p.record(scope, api.Event{Relation: d.Name, Before: state.Defining(scope, d)})
	switch d.Kind {
	case api.Groups:
		return nil
	case api.Resources:
		for _, action := range d.Body.Actions {
			grants, err := p.GrantsOfRelation(scope.UID, d.Name+":"+action)
			// Those on its objects go with the objects.
			grants = slices.DeleteFunc(grants, func(g rules.Grant) bool { return g.Space != 0 })
			if err := p.revoke(grants, err); err != nil {
				return err
			}
		}
		return p.deleteObjects(p.ObjectsOfCustomKind(scope.UID, d.Name))
	default:
		return p.revoke(p.GrantsOfRelation(scope.UID, d.Name))
	}
}

func (p pruner) redefine(scope *rules.Object, d, trimmed rules.Definition) error {
	p.Define(trimmed)
	p.record(scope, api.Event{Relation: d.Name, Before: state.Defining(scope, d), After: state.Defining(scope, trimmed)})
	return nil
}
