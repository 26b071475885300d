package state

import (
	"fmt"
	"slices"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/model"
)

// Extent says how much of a verdict OpenFGA is asked about.
type Extent int

// The extents.
const (
	// OneProof stops at the first proof that is confirmed.
	OneProof Extent = iota
	// AnyTuples is OneProof, but in a shared store it also counts the tuples that others wrote.
	AnyTuples
	// EveryProof goes through them all.
	EveryProof
)

// Confirm is the one place where OpenFGA is asked about access. It returns the verdict with only
// the proofs that OpenFGA confirms.
func (v *View) Confirm(q rules.Question, verdict rules.Verdict, extent Extent) (rules.Verdict, error) {
	askedStore := extent == AnyTuples && v.IsStoreShared()
	if askedStore {
		if allowed, err := v.storeAllows(q, verdict.Proofs); allowed || err != nil {
			return rules.Verdict{Allowed: allowed && err == nil}, err
		}
	}
	confirmed := rules.Verdict{Reasons: verdict.Reasons}
	for _, proof := range verdict.Proofs {
		if askedStore && isInModel(q, proof) {
			continue // The store has just denied that.
		}
		if holds, err := v.confirms(q, proof); err != nil {
			return rules.Verdict{}, err
		} else if holds {
			confirmed.Allowed, confirmed.Proofs = true, append(confirmed.Proofs, proof)
		}
		if confirmed.Allowed && extent != EveryProof {
			break
		}
	}
	return confirmed, nil
}

// confirms reports whether the model agrees with a proof, and the store has the tuple of each hop.
// Only in a shared store can one be missing. Elsewhere that is a fault, which must not pass for a deny.
func (v *View) confirms(q rules.Question, proof rules.Proof) (bool, error) {
	if isInModel(q, proof) {
		if gives, err := v.modelGives(proof.Last(), q.Permission, q.On); !gives || err != nil {
			return false, err
		}
	}
	for hop := range proof.Path {
		if held, err := v.hasTuple(&proof.Path[hop]); !held || err != nil {
			return false, err
		}
	}
	return true, nil
}

// isInModel reports whether a built-in role gives a built-in permission without a condition. The
// model knows nothing of the other proofs but their tuples.
func isInModel(q rules.Question, proof rules.Proof) bool {
	last := proof.Last()
	return proof.Entry != nil && proof.Entry.Condition == nil && last.Form == rules.BuiltinRole && last.On.Kind.AnswersFor(q.Permission)
}

func (v *View) check(question openfga.Key, supposed ...openfga.Key) (bool, error) {
	return v.Deployment().Engine.Check(v.ctx, question, v.now, supposed...)
}

// askInStep returns an answer that the tables agree with, or else one that the store gave while
// it had exactly their changes. Any other may come from tuples that are late, or that a restore
// has brought back.
func (v *View) askInStep(ask func() (bool, error), tablesAgree func(bool) bool) (bool, error) {
	if answer, err := ask(); err != nil || tablesAgree(answer) {
		return answer, err
	}
	if err := v.awaitStore(); err != nil {
		return false, err
	}
	answer, err := ask()
	if err == nil && !tablesAgree(answer) {
		err = v.Deployment().Engine.Verify(v.ctx)
	}
	return answer && err == nil, err
}

// awaitStore returns once the store has the tuples of all that the view sees.
func (v *View) awaitStore() error {
	if v.doubted = true; v.group != nil && v.group.wrote {
		return errCrowded
	}
	return v.Deployment().Engine.Deliver(v.ctx)
}

func (v *View) hasTuple(g *rules.Grant) (bool, error) {
	return cached(v, "held "+uidText(g.Object)+" "+g.Relation+"\n"+string(g.Subject), func() (bool, int, error) {
		v.depend(placeTopic(g.Ref), holderTopic(g.Object, g.Subject))
		key := openfga.GrantTuple(v.Catalog(), g.Assignment).Key
		held, err := v.askInStep(
			func() (bool, error) { return v.Deployment().Engine.Holds(v.ctx, v.from, key, v.now) },
			func(held bool) bool { return held })
		if err == nil && !held && !v.IsStoreShared() {
			err = fmt.Errorf("%w: it lacks the tuple of %s for %s on %s", openfga.ErrMismatch, g.Relation, g.Subject, g.On)
		}
		return held, 0, err
	})
}

// modelGives asks whether the model lets a grant's built-in role give a permission on an
// object at or below the grant's.
//
// The model has only unions, so that depends on the kinds in between and on no id. The
// question is therefore put about stand-ins, and all of one shape share its answer.
func (v *View) modelGives(g *rules.Grant, permission model.Permission, o *rules.Object) (bool, error) {
	shape := append(make([]byte, 0, 128), "gives "...)
	for at := o; at != g.On; at = at.Parent {
		shape = append(append(shape, at.Kind.Type...), ' ')
	}
	return cached(v, string(shape)+g.On.Kind.Type+" "+g.Role.Relation+" "+permission.Key(), func() (bool, int, error) {
		gives, err := v.modelGivesInParts(g, permission, o)
		if err == nil && !gives {
			err = fmt.Errorf("%w: its model does not let %s on %s give %s on %s", openfga.ErrMismatch, g.Relation, g.On, permission, o)
		}
		return gives, 0, err
	})
}

// maxParents is the most parent links that one check follows. By default OpenFGA gives up on
// the next.
const maxParents = 24

// modelGivesInParts climbs from the object. Each part but the last asks whether those who
// have the permission on a scope further up have it here too.
func (v *View) modelGivesInParts(g *rules.Grant, permission model.Permission, o *rules.Object) (bool, error) {
	question := openfga.Key{Object: openfga.StandIn(o.Kind.Type), Relation: o.Kind.Relation(permission), User: openfga.StandIn(model.UserType)}
	var supposed []openfga.Key
	top := o
	for ; top != g.On && len(supposed) < maxParents; top = top.Parent {
		supposed = append(supposed, openfga.Key{Object: openfga.StandIn(top.Kind.Type), Relation: model.ParentRelation, User: openfga.StandIn(top.Parent.Kind.Type)})
	}
	if top == g.On {
		return v.check(question, append(supposed, openfga.Key{Object: openfga.StandIn(top.Kind.Type), Relation: g.Role.Relation, User: question.User})...)
	}
	question.User = openfga.StandIn(top.Kind.Type) + "#" + top.Kind.Relation(permission)
	if flows, err := v.check(question, supposed...); !flows || err != nil {
		return false, err
	}
	return v.modelGivesInParts(g, permission, top)
}

// storeAllows asks about every name on the object itself, as far down as one check reaches.
// Below that, it asks for each role that has the permission.
func (v *View) storeAllows(q rules.Question, proofs []rules.Proof) (bool, error) {
	if q.On.Kind.Relation(q.Permission) == "" {
		return false, nil
	}
	return cached(v, "store "+openfga.Object(v.Catalog(), q.On.Ref)+" "+q.Permission.Key()+" "+q.Subject.Names.Key(), func() (bool, int, error) {
		var questions []openfga.Key
		ask := func(on *rules.Object, relation string) {
			for _, name := range q.Subject.Names.All() {
				questions = append(questions, openfga.Key{Object: openfga.Object(v.Catalog(), on.Ref), Relation: relation, User: openfga.Subject(name)})
			}
		}
		at := q.On
		for parents := len(at.Parent.ChainUIDs()); parents > maxParents; parents, at = parents-1, at.Parent {
			for _, role := range at.Kind.Roles {
				if role.Holds(q.Permission) == model.Held {
					ask(at, role.Relation)
				}
			}
		}
		if relation := at.Kind.Relation(q.Permission); relation != "" {
			ask(at, relation)
		}
		allowed, err := v.askInStep(
			func() (bool, error) { return v.Deployment().Engine.CheckAny(v.ctx, questions, v.now) },
			func(allowed bool) bool {
				return allowed && len(proofs) > 0 || !allowed && !slices.ContainsFunc(proofs, func(p rules.Proof) bool { return isInModel(q, p) })
			})
		return allowed, 0, err
	})
}
