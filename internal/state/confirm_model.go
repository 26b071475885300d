package state

import (
	"fmt"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// This file has OpenFGA's model check the steps of a proof. The model has only unions, so each
// step depends on kinds and on no id. It is therefore asked about stand-ins, and all steps of one
// shape share the answer. A model that disagrees is a fault.

// maxHops is the most parent links and sets that one check follows. By default OpenFGA gives up
// on the next.
const maxHops = 24

var somebody = openfga.StandIn(model.UserType, 0)

// modelGives confirms that a grant's built-in role gives a permission on an object at or below
// the grant's.
func (v *View) modelGives(g *rules.Grant, permission model.Permission, o *rules.Object) error {
	shape := append(make([]byte, 0, 128), "gives "...)
	for at := o; at.UID != g.On.UID; at = at.Parent {
		shape = append(append(shape, at.Kind.Type...), ' ')
	}
	_, err := cached(v, string(shape)+g.On.Kind.Type+" "+g.Role.Relation+" "+permission.Key(), func() (bool, int, error) {
		gives, err := v.modelGivesInParts(g, permission, o, o.Kind.Relation(permission))
		if err == nil && !gives {
			err = fmt.Errorf("%w: its model does not let %s on %s give %s on %s", openfga.ErrMismatch, g.Relation, g.On, permission, o)
		}
		return gives, 0, err
	})
	return err
}

// modelGivesInParts climbs from a relation on an object. Each part but the last asks whether those
// who pass the permission down from a scope further up have that relation here.
func (v *View) modelGivesInParts(g *rules.Grant, permission model.Permission, o *rules.Object, relation string) (bool, error) {
	question := openfga.Key{Object: openfga.StandIn(o.Kind.Type, 0), Relation: relation, User: somebody}
	var supposed []openfga.Key
	top, standIn := o, question.Object
	for ; top.UID != g.On.UID && len(supposed) < maxHops; top = top.Parent {
		parent := openfga.StandIn(top.Parent.Kind.Type, len(supposed)+1)
		supposed, standIn = append(supposed, openfga.Key{Object: standIn, Relation: model.ParentRelation, User: parent}), parent
	}
	if top.UID == g.On.UID {
		return v.check(question, append(supposed, openfga.Key{Object: standIn, Relation: g.Role.Relation, User: somebody})...)
	}
	question.User = standIn + "#" + top.Kind.RelationBelow(permission)
	if flows, err := v.check(question, supposed...); !flows || err != nil {
		return false, err
	}
	return v.modelGivesInParts(g, permission, top, top.Kind.RelationBelow(permission))
}

// modelFills confirms that a grant's role makes its holder a member of a set.
func (v *View) modelFills(g *rules.Grant, set subject.Name) error {
	standIn, members := openfga.StandIn(g.On.Kind.Type, 0), rules.SetRole(v.Catalog(), set.Set()).SetRelation
	_, err := cached(v, "fills "+standIn+" "+g.Role.Relation+" "+members, func() (bool, int, error) {
		fills, err := v.check(openfga.Key{Object: standIn, Relation: members, User: somebody}, openfga.Key{Object: standIn, Relation: g.Role.Relation, User: somebody})
		if err == nil && !fills {
			err = fmt.Errorf("%w: its model does not let %s on %s make a member of %s", openfga.ErrMismatch, g.Relation, g.On, set)
		}
		return fills, 0, err
	})
	return err
}

func (v *View) check(question openfga.Key, supposed ...openfga.Key) (bool, error) {
	return v.Deployment().Engine.Follows(v.ctx, question, supposed...)
}
