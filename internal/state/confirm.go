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

// Decide is the way of every question: load the facts, evaluate, and have OpenFGA confirm.
func (v *View) Decide(q rules.Question, extent Extent) (rules.Verdict, error) {
	// Only in a shared store can OpenFGA turn one proof down, and confirm the next.
	q.FirstProof = extent != EveryProof && !v.IsStoreShared()
	for {
		lost := len(v.lost)
		var without Without
		if lost > 0 {
			without = func(a rules.Assignment) bool { return slices.Contains(v.lost, a) }
		}
		verdict, err := v.Evaluate(q, without)
		if err == nil {
			verdict, err = v.Confirm(q, verdict, extent)
		}
		// The evaluator picks one path into each set, and one proof of each prerequisite. If a
		// tuple of those is lost, there may be another way.
		if err != nil || len(v.lost) == lost || verdict.Allowed && extent != EveryProof {
			return verdict, err
		}
	}
}

// Confirm is the one place where OpenFGA is asked about access. It returns the verdict with only
// the proofs that OpenFGA confirms, in the memory of those that it was given.
func (v *View) Confirm(q rules.Question, verdict rules.Verdict, extent Extent) (rules.Verdict, error) {
	if q.Subject.Inactive { // Not even the tuples that others wrote count.
		return rules.Verdict{}, nil
	}
	answer := notAsked
	if extent == AnyTuples && v.IsStoreShared() && v.batch == nil { // The store knows nothing of a batch.
		var err error
		if answer, err = v.askStore(q, verdict.Proofs); answer == storeAllows || err != nil {
			return rules.Verdict{Allowed: err == nil}, err
		}
	}
	confirmed := rules.Verdict{Proofs: verdict.Proofs[:0], Reasons: verdict.Reasons}
	for _, proof := range verdict.Proofs {
		if answer == storeDenies && isInModel(q.Permission, proof) {
			continue
		}
		if holds, err := v.confirms(q.Permission, q.On, proof); err != nil {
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

// confirms reports whether the model agrees with a proof and with those of its prerequisites, and
// the store has the tuple of each hop. Only in a shared store can one be missing. Elsewhere that is
// a fault, which must not pass for a deny.
func (v *View) confirms(permission model.Permission, on *rules.Object, proof rules.Proof) (bool, error) {
	if isInModel(permission, proof) {
		if err := v.modelGives(proof.Last(), permission, on); err != nil {
			return false, err
		}
	}
	for hop := range proof.Path {
		g := &proof.Path[hop]
		held, err := v.hasTuple(g)
		if held && hop > 0 {
			err = v.modelFills(&proof.Path[hop-1], g.Subject)
		}
		if !held || err != nil {
			return false, err
		}
	}
	for _, required := range proof.Prerequisites {
		if met, err := v.confirms(required.Permission, required.On, required.Proof); !met || err != nil {
			return false, err
		}
	}
	return true, nil
}

// isInModel reports whether a built-in role gives a built-in permission without a condition or a
// prerequisite. The model knows nothing of the other proofs but their tuples.
func isInModel(permission model.Permission, proof rules.Proof) bool {
	last := proof.Last()
	return proof.Entry != nil && !proof.Entry.IsConditional() && last.Form == rules.BuiltinRole && last.On.Kind.AnswersFor(permission)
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
	ctx, stop := v.journal.whileConnected(v.ctx)
	defer stop()
	return v.Deployment().Engine.Deliver(ctx)
}

func heldKey(a rules.Assignment) string {
	return "?" + uidText(a.Object) + " " + a.Relation + "\n" + string(a.Subject)
}

func (v *View) dependOnTuple(a rules.Assignment) {
	v.depend(placeTopic(a.Ref), holderTopic(a.Object, a.Subject))
}

// confirmAhead asks OpenFGA about the tuples of many stored assignments at once, so that hasTuple need not.
// It leaves a tuple that is missing for hasTuple to deal with.
func (v *View) confirmAhead(assignments []rules.Assignment) error {
	byKey := map[openfga.Key]*rules.Assignment{}
	var keys []openfga.Key
	for i, a := range assignments {
		if a.LiveAt(v.Now()) && v.hasRelationFor(a) && v.find(heldKey(a), true) == nil {
			key := openfga.GrantTuple(v.Catalog(), a).Key
			byKey[key], keys = &assignments[i], append(keys, key)
		}
	}
	if len(keys) == 0 {
		return nil
	}
	held, err := v.Deployment().Engine.HeldAmong(v.ctx, v.from, keys, v.now)
	for _, key := range held {
		start := len(v.dependencies)
		v.dependOnTuple(*byKey[key])
		v.keep(heldKey(*byKey[key]), &entry{isPacked: true, text: string(packer{}.flag(true))}, start)
	}
	return err
}

// hasRelationFor is false for a built-in role that only a newer catalogue than the view's has.
func (v *View) hasRelationFor(a rules.Assignment) bool {
	kind := v.Catalog().Kind(a.Type)
	return a.Form != rules.BuiltinRole || kind != nil && kind.Role(a.Relation) != nil
}

func (v *View) hasTuple(g *rules.Grant) (bool, error) {
	text, err := v.packed(heldKey(g.Assignment), func() (string, error) {
		v.dependOnTuple(g.Assignment)
		held, err := v.askForTuple(g)
		if err == nil && !held && !v.IsStoreShared() {
			err = fmt.Errorf("%w: it lacks the tuple of %s for %s on %s", openfga.ErrMismatch, g.Relation, g.Subject, g.On)
		} else if err == nil && !held {
			v.lost = append(v.lost, g.Assignment)
		}
		return string(packer{}.flag(held)), err
	})
	return err == nil && new(unpacker(text)).flag(), err
}

func (v *View) askForTuple(g *rules.Grant) (bool, error) {
	if v.batch != nil {
		return v.batch.hasTuple(g)
	}
	key := openfga.GrantTuple(v.Catalog(), g.Assignment).Key
	defer v.briefly()()
	return v.askInStep(
		func() (bool, error) { return v.Deployment().Engine.Holds(v.ctx, v.from, key, v.now) },
		func(held bool) bool { return held })
}
