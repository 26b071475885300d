package graph

import (
	"fmt"

	"github.com/remit-authz/remit/internal/journal"
	"github.com/remit-authz/remit/internal/layout"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// Confirm asks OpenFGA whether a live holding is held. Only in a shared store can it not
// be: elsewhere a missing tuple is a fault, which must not pass for a deny.
func (v *View) Confirm(h Holding) (bool, error) {
	key := "held " + uidText(h.Object) + " " + h.Relation + "\n" + string(h.Subject)
	return journal.Cached(v.View, key, func() (bool, int, error) {
		v.Depend(placeTopic(h.Ref), holderTopic(h.Object, h.Subject))
		held, err := v.Engine().Check(v.Context(), layout.Assignment(v.Catalog(), h.Assignment).Key, v.Now())
		if err == nil && !held && !v.SharedStore {
			err = fmt.Errorf("%w: it lacks the tuple of %s for %s on %s", journal.ErrStoreMismatch, h.Relation, h.Subject, h.On)
		}
		return held, 0, err
	})
}

// ModelGives asks OpenFGA whether its model lets the built-in role of a holding, on the
// node or above it, give a permission on the node without a condition.
//
// The model has only unions, so that depends on the kinds in between and on no id. The
// question is therefore put about stand-ins, and all of one shape share its answer.
func (v *View) ModelGives(h Holding, permission model.Permission, n *Node) (bool, error) {
	relation := n.Kind.Relation(permission)
	if h.Form != store.BuiltinRole || relation == "" {
		return false, nil
	}
	shape := append(make([]byte, 0, 128), "gives "...)
	for at := n; at != h.On; at = at.Parent {
		shape = append(append(shape, at.Kind.Type...), ' ')
	}
	return journal.Cached(v.View, string(shape)+h.On.Kind.Type+" "+h.Role.Relation+" "+relation, func() (bool, int, error) {
		gives, err := v.modelGivesInParts(h, permission, n)
		return gives, 0, err
	})
}

// maxHops is the most parent links that one check follows. By default OpenFGA gives up on
// the next.
const maxHops = 24

// modelGivesInParts climbs from the node. Each part but the last asks whether those who
// have the permission on a scope further up have it here too.
func (v *View) modelGivesInParts(h Holding, permission model.Permission, n *Node) (bool, error) {
	question := openfga.Key{Object: layout.StandIn(n.Kind.Type), Relation: n.Kind.Relation(permission), User: layout.StandIn(model.UserType)}
	var supposed []openfga.Key
	top := n
	for ; top != h.On && len(supposed) < maxHops; top = top.Parent {
		supposed = append(supposed, openfga.Key{Object: layout.StandIn(top.Kind.Type), Relation: model.ParentRelation, User: layout.StandIn(top.Parent.Kind.Type)})
	}
	if top == h.On {
		supposed = append(supposed, openfga.Key{Object: layout.StandIn(top.Kind.Type), Relation: h.Role.Relation, User: question.User})
		return v.Engine().Check(v.Context(), question, v.Now(), supposed...)
	}
	above := top.Kind.Relation(permission)
	if above == "" {
		return false, nil
	}
	question.User = layout.StandIn(top.Kind.Type) + "#" + above
	if flows, err := v.Engine().Check(v.Context(), question, v.Now(), supposed...); !flows || err != nil {
		return false, err
	}
	return v.modelGivesInParts(h, permission, top)
}

// StoreGives asks OpenFGA about every name on the object itself. Unlike
// ModelGives and Confirm it counts tuples that Remit did not write.
func (v *View) StoreGives(permission model.Permission, names subject.Names, n *Node) (bool, error) {
	relation := n.Kind.Relation(permission)
	if relation == "" {
		return false, nil
	}
	object := layout.Object(v.Catalog(), n.Ref)
	return journal.Cached(v.View, "store "+object+" "+relation+" "+names.Key(), func() (bool, int, error) {
		allowed, err := v.Engine().CheckAny(v.Context(), v.storeQuestions(permission, names, n), v.Now())
		return allowed, 0, err
	})
}

// storeQuestions asks for the permission itself as far down as one check reaches. Below
// that, it asks for each role that has it.
func (v *View) storeQuestions(permission model.Permission, names subject.Names, n *Node) (questions []openfga.Key) {
	ask := func(on *Node, relation string) {
		for _, name := range names.All() {
			questions = append(questions, openfga.Key{Object: layout.Object(v.Catalog(), on.Ref), Relation: relation, User: layout.Subject(name)})
		}
	}
	for hops := len(n.Parent.UIDs()); hops > maxHops; hops, n = hops-1, n.Parent {
		for _, role := range n.Kind.Roles {
			if role.Holds(permission) == model.Held {
				ask(n, role.Relation)
			}
		}
	}
	if relation := n.Kind.Relation(permission); relation != "" {
		ask(n, relation)
	}
	return questions
}
