package state

import (
	"slices"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// This file puts a whole question to a shared store, so that the tuples that others wrote count.

// storeAnswer is what a plain check says of all that is in the model.
type storeAnswer int

const (
	notAsked storeAnswer = iota
	storeDenies
	storeAllows
)

// maxSetPaths bounds the paths through sets that a plain check may have to follow. OpenFGA takes
// each of them in turn, and they can double with every level.
const maxSetPaths = 256

// askStore does not ask where a plain check would take too long, or count what is public though
// the question does not.
func (v *View) askStore(q rules.Question, proofs []rules.Proof) (storeAnswer, error) {
	if q.On.Kind.Relation(q.Permission) == "" || !q.Public && couldBePublic(q) {
		return notAsked, nil
	}
	key := "store " + openfga.Object(v.Catalog(), q.On.Ref) + " " + q.Permission.Key() + " " + relationOn(q, q.On) + " " + q.Subject.Names.Key()
	return cached(v, key, func() (storeAnswer, int, error) {
		levels, isNarrow, err := v.setLevels(q)
		if !isNarrow || err != nil {
			return notAsked, 0, err
		}
		questions := v.plainChecks(q, maxHops-levels)
		allowed, err := v.askInStep(
			func() (bool, error) { return v.Deployment().Engine.CheckAny(v.ctx, questions, v.now) },
			func(allowed bool) bool {
				return allowed && len(proofs) > 0 || !allowed && !slices.ContainsFunc(proofs, func(p rules.Proof) bool { return isInModel(q.Permission, p) })
			})
		if allowed {
			return storeAllows, 0, err
		}
		return storeDenies, 0, err
	})
}

func couldBePublic(q rules.Question) bool {
	return slices.ContainsFunc(append(q.On.Kind.Above(), q.On.Kind), func(kind *model.Kind) bool {
		return slices.ContainsFunc(kind.PublicRoles(), func(role *model.Role) bool { return role.Holds(q.Permission) == model.Held })
	})
}

// relationOn returns the relation that answers a question from an object of its chain, or "".
func relationOn(q rules.Question, at *rules.Object) string {
	if q.IsAbout(at) {
		return at.Kind.Relation(q.Permission)
	}
	return at.Kind.RelationBelow(q.Permission)
}

// plainChecks asks about every name on the object itself, if it has no more than so many parents.
// Below that depth, it asks for each role that has the permission.
func (v *View) plainChecks(q rules.Question, maxParents int) (questions []openfga.Key) {
	names := q.Subject.Names.All()
	if couldBePublic(q) {
		names = append(slices.Clone(names), subject.Anyone) // The wildcard is only of type user.
	}
	ask := func(on *rules.Object, relation string) {
		for _, name := range names {
			questions = append(questions, openfga.Key{Object: openfga.Object(v.Catalog(), on.Ref), Relation: relation, User: openfga.Subject(v.Catalog(), name)})
		}
	}
	at := q.On
	for parents := len(at.Parent.ChainUIDs()); parents > maxParents; parents, at = parents-1, at.Parent {
		for _, role := range at.Kind.Roles {
			if q.Gives(role, at) == model.Held {
				ask(at, role.Relation)
			}
		}
	}
	if relation := relationOn(q, at); relation != "" {
		ask(at, relation)
	}
	return questions
}

// setLevels walks the sets that a plain check would, as far as the tables know them. It returns
// the most levels on a path, unless there are too many paths.
func (v *View) setLevels(q rules.Question) (levels int, isNarrow bool, _ error) {
	var ends []subject.Name
	for at := range q.On.Chain() {
		held, err := v.heldBySets(at)
		if err != nil {
			return 0, false, err
		}
		for _, a := range held {
			if role := at.Kind.Role(a.Relation); role != nil && q.Gives(role, at) == model.Held {
				ends = append(ends, a.Subject)
			}
		}
	}
	for paths := 0; len(ends) > 0; levels++ {
		if paths += len(ends); paths > maxSetPaths {
			return 0, false, nil
		}
		inner, err := v.innerSets(ends...)
		if err != nil {
			return 0, false, err
		}
		ends = slices.Concat(rules.Map(ends, func(set subject.Name) []subject.Name { return inner[set] })...)
	}
	return levels, levels <= maxHops, nil
}
