package state

import (
	"slices"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// prefetchPeople reads together what a question about each of them on an object would read.
func (v *View) prefetchPeople(people []Person, o *rules.Object, holders holderRanges) error {
	if len(people) < 2 {
		return nil
	}
	names := []subject.Name{subject.Anyone}
	for _, p := range people {
		if names = append(names, p.Name); p.User != nil {
			names = append(append(names, p.User.OwnNames()...), p.User.GroupNames()...)
		}
	}
	memberships, sets, err := v.membershipsAtAnyDepth(subject.NamesOf(names...), nil)
	if err != nil {
		return err
	}
	// Only a membership that makes somebody a candidate is likely to be part of a proof.
	candidates := map[assignmentKey]bool{}
	for relation, objects := range holders {
		for _, object := range objects {
			candidates[assignmentKey{object: object, relation: relation}] = true
		}
	}
	held := slices.DeleteFunc(rules.Map(memberships, assignmentOf), func(a rules.Assignment) bool {
		return !candidates[assignmentKey{object: a.Object, relation: a.Relation}]
	})
	all := subject.NamesOf(append(names, sets...)...)
	for at := range o.Chain() {
		here, err := v.prefetchOn(all, at)
		if held = append(held, here...); err != nil {
			return err
		}
	}
	return v.confirmAhead(held)
}

// prefetchOn is assignmentsOf, after which that needs no query for any part of the names.
func (v *View) prefetchOn(names subject.Names, o *rules.Object) ([]rules.Assignment, error) {
	if !o.HasGrants {
		return nil, nil
	}
	switch text, err := v.allIfFew(o); {
	case err != nil:
		return nil, err
	case text == tooMany:
		return v.prefetchByHolder(names.All(), o)
	default:
		return unpackAssignments(text, names), nil
	}
}
