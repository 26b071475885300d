package graph

import (
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/journal"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

const (
	// assignmentBytes is what an assignment weighs beside its texts.
	assignmentBytes = 176
	// maxRoster is the most assignments of one object that are read and kept together.
	maxRoster = 64
)

// Holding is an assignment with the role that it stands for.
type Holding struct {
	store.Assignment
	On   *Node
	Role *model.Role
}

// Holdings returns all that the names are assigned on a node and above it, nearest
// first, expired assignments included.
func (v *View) Holdings(names subject.Names, n *Node) ([]Holding, error) {
	var all []Holding
	for at := range n.Chain() {
		here, err := v.assignmentsOf(names, at)
		if err != nil {
			return nil, err
		}
		for _, a := range here {
			role, err := v.RoleOf(a, at)
			if err != nil {
				return nil, err
			}
			all = append(all, Holding{Assignment: a, On: at, Role: role})
		}
	}
	return all, nil
}

// assignmentsOf returns what the names are assigned on a node itself. Most objects have
// so few assignments that one read of them all serves every subject.
func (v *View) assignmentsOf(names subject.Names, n *Node) (held []store.Assignment, err error) {
	if !n.granted {
		return nil, nil
	}
	all, err := v.roster(n)
	if err != nil {
		return nil, err
	}
	if all.isWhole {
		for i := range all.assignments {
			if _, named := slices.BinarySearch(names.All(), all.assignments[i].Subject); named {
				held = append(held, all.assignments[i])
			}
		}
		return held, nil
	}
	return journal.Cached(v.View, "assigned "+uidText(n.UID)+" "+names.Key(), func() ([]store.Assignment, int, error) {
		v.dependOnPlace(n)
		for _, name := range names.All() {
			v.Depend(holderTopic(n.UID, name))
		}
		held, err := v.Tables().AssignmentsOf(v.Context(), names.All(), n.UID)
		return held, weighAssignments(held), err
	})
}

// roster is all that is assigned on an object, or nothing if that is not worth reading.
type roster struct {
	assignments []store.Assignment
	isWhole     bool
}

func (v *View) roster(n *Node) (roster, error) {
	if !v.Caches() {
		return roster{}, nil
	}
	return journal.Cached(v.View, "roster "+uidText(n.UID), func() (roster, int, error) {
		all, err := v.Tables().AssignmentsFrom(v.Context(), n.UID, "", "", maxRoster+1)
		if len(all) > maxRoster {
			return roster{}, 0, err // It says nothing, so no change can make it wrong.
		}
		v.dependOnPlace(n)
		v.Depend(assignmentsTopic(n.UID))
		return roster{slices.Clone(all), true}, weighAssignments(all), err
	})
}

func weighAssignments(assignments []store.Assignment) (bytes int) {
	for _, a := range assignments {
		bytes += assignmentBytes + len(a.ID) + len(a.Subject) + len(a.Relation)
	}
	return bytes
}

func (v *View) dependOnPlace(n *Node) {
	for at := range n.Chain() {
		v.Depend(placeTopic(at.Ref))
	}
}

// RoleOf returns what an assignment on a node gives its holder.
func (v *View) RoleOf(a store.Assignment, on *Node) (*model.Role, error) {
	relation, err := v.Relation(on, a.Relation)
	if err != nil {
		return nil, err
	}
	if relation == nil || relation.Form != a.Form || relation.DefinedIn != a.DefinedIn {
		return nil, fmt.Errorf("%s is assigned on %s but is not defined there", a.Relation, on)
	}
	return relation.Role, nil
}

// Assignment returns what one name is assigned under one relation on a node itself.
func (v *View) Assignment(name subject.Name, relation string, n *Node) (*store.Assignment, error) {
	held, err := v.assignmentsOf(subject.NamesOf(name), n)
	for _, a := range held {
		if a.Relation == relation {
			return &a, nil
		}
	}
	return nil, err
}

// AsGrant returns an assignment as the API has it.
func AsGrant(a store.Assignment) api.Grant {
	return api.Grant{
		Subject:   string(a.Subject),
		Relation:  a.Relation,
		Object:    api.Object{Type: a.Kind, ID: a.ID},
		ExpiresAt: a.Expires.Time(),
	}
}
