package state

import (
	"fmt"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// fewAssignments is the most assignments of one object that are read and kept together.
const fewAssignments = 64

// Evaluate is rules.Evaluate on what is stored, with any supposed grants added. OpenFGA is not asked,
// so its verdict may show something, and never allow anything.
func (v *View) Evaluate(q rules.Question, without Without, supposed ...rules.Grant) (rules.Verdict, error) {
	on := q.On
	if q.Named != nil {
		on = q.Target()
	}
	facts, err := v.facts(q.Subject.Names, on, without)
	facts.Grants = append(facts.Grants, supposed...)
	for err == nil {
		verdict := rules.Evaluate(q, facts)
		v.readClock = v.readClock || verdict.ReadClock
		if len(verdict.Unread) == 0 || verdict.Allowed && q.FirstProof {
			return verdict, nil
		}
		if facts.Attributes == nil {
			facts.Attributes = map[rules.UID]api.Attributes{}
		}
		for i := 0; i < len(verdict.Unread) && err == nil; i++ {
			facts.Attributes[verdict.Unread[i].UID], err = v.Attributes(verdict.Unread[i])
		}
	}
	return rules.Verdict{}, err
}

// facts loads all but the attributes, which few questions need.
func (v *View) facts(names subject.Names, o *rules.Object, without Without) (facts rules.Facts, _ error) {
	if facts.Now = rules.At(v.now); rules.HasOtherHolders(v.Catalog()) && o != nil && o.Exists() {
		found, err := v.reachFrom(names, without)
		if err != nil {
			return facts, err
		}
		names, facts.Sets = found.names, found.sets
	}
	for at := range o.Chain() {
		here, err := v.assignmentsOf(names, at)
		for i := 0; i < len(here) && err == nil; i++ {
			if without == nil || !without(here[i]) {
				facts.Grants, err = v.appendGrant(facts.Grants, here[i], at)
			}
		}
		if err != nil {
			return facts, err
		}
	}
	return facts, nil
}

// Assignment returns what one name is assigned under one relation on an object itself, or nil.
func (v *View) Assignment(name subject.Name, relation string, o *rules.Object) (*rules.Assignment, error) {
	held, err := v.assignmentsOf(subject.NamesOf(name), o)
	for _, a := range held {
		if a.Relation == relation {
			return &a, nil
		}
	}
	return nil, err
}

// appendGrant adds an assignment on an object, with the role that it stands for there.
func (v *View) appendGrant(grants []rules.Grant, a rules.Assignment, on *rules.Object) ([]rules.Grant, error) {
	relation, err := v.Resolver().Relation(on, a.Relation)
	if err != nil {
		return nil, err
	}
	if relation == nil || relation.Form != a.Form || relation.DefinedIn != a.DefinedIn {
		return nil, fmt.Errorf("%s is assigned on %s but is not defined there", a.Relation, on)
	}
	return append(grants, rules.Grant{Assignment: a, On: on, Role: relation.Role}), nil
}

// assignmentsOf returns what the names are assigned on an object itself. Most objects have
// so few assignments that one read of them all serves every subject.
func (v *View) assignmentsOf(names subject.Names, o *rules.Object) (held []rules.Assignment, _ error) {
	if !o.HasGrants {
		return nil, nil
	} else if v.batch != nil {
		v.depend(assignmentsTopic(o.UID))
		return v.batch.assignmentsOf(names, o)
	}
	if held, known := v.prefetched.assignmentsOf(names, o.UID); known {
		v.dependOnPlace(o)
		v.depend(assignmentsTopic(o.UID))
		return held, nil
	}
	text, err := v.allIfFew(o)
	if text == tooMany && err == nil {
		text, err = v.packed("="+uidText(o.UID)+" "+names.Key(), func() (_ string, err error) {
			v.dependOnPlace(o)
			for _, name := range names.All() {
				v.depend(holderTopic(o.UID, name))
			}
			held, err = v.readAssignmentsOf(names.All(), o)
			return packAssignments(held), err
		})
	}
	if err != nil {
		return nil, err
	}
	return unpackAssignments(text, names), nil
}

func (v *View) readAssignmentsOf(names []subject.Name, o *rules.Object) ([]rules.Assignment, error) {
	if len(names) <= fewAssignments {
		defer v.briefly()()
	}
	if len(names) == 1 {
		return v.assignments(onObject+`AND subject = ? ORDER BY relation`, o.UID, o.Space, o.Type, o.ID, names[0])
	}
	return v.assignments(onObject+`AND subject IN EACH ? ORDER BY subject, relation`, o.UID, o.Space, o.Type, o.ID, texts(names))
}

// tooMany stands for assignments that are not worth reading together. No packed ones are so short.
const tooMany = "+"

// allIfFew returns all that is assigned on an object, packed, or else tooMany.
func (v *View) allIfFew(o *rules.Object) (string, error) {
	if !v.caches() {
		return tooMany, nil
	}
	return v.fewFrom(o, func() ([]rules.Assignment, error) {
		defer v.briefly()()
		return v.assignments(onObjectFrom, o.UID, "", "", fewAssignments+1)
	})
}

// fewFrom calls read for an object's first assignments, if the cache lacks them.
func (v *View) fewFrom(o *rules.Object, read func() ([]rules.Assignment, error)) (string, error) {
	return v.packed(fewKey(o.UID), func() (string, error) {
		all, err := read()
		if len(all) > fewAssignments {
			return tooMany, err // It says nothing, so no change can make it wrong.
		}
		v.dependOnPlace(o)
		v.depend(assignmentsTopic(o.UID))
		return packAssignments(all), err
	})
}

func fewKey(object rules.UID) string { return "*" + uidText(object) }
