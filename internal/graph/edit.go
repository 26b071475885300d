package graph

import (
	"github.com/remit-authz/remit/internal/journal"
	"github.com/remit-authz/remit/internal/layout"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// Edit adds to one change. Its View goes on showing the graph as it was before.
type Edit struct {
	View   *View
	Change *journal.Change
}

// Create brings an object into being at an address where there is none, under a
// parent or under nil.
func (e Edit) Create(at, parent *Node, creator string) *Node {
	return e.Restore(at, parent, store.Object{State: store.Live, Creator: creator})
}

// Restore is Create for an object in any state. It fills in the UID and the address. The
// scope above an orphan is its keeper.
func (e Edit) Restore(at, above *Node, object store.Object) *Node {
	if at.UID != 0 {
		e.Change.Rows.Forgotten = append(e.Change.Rows.Forgotten, at.UID)
	}
	object.UID, object.Ref = e.Change.NewUID(), at.Ref
	node := &Node{Object: object, Kind: at.Kind}
	if above != nil && object.State == store.Orphaned {
		node.Keeper, node.ReservedFor = above, above.Ref
	} else if above != nil {
		node.Parent, node.Object.Parent = above, above.UID
		e.Change.WriteTuple(openfga.Tuple{Key: layout.Link(e.View.Catalog(), node.Ref, above.Ref)})
	}
	e.putBelow(above.ancestry(), node)
	e.put(node.Object)
	return node
}

// Ensure returns the object at an address, and creates it with no parent if need be.
func (e Edit) Ensure(at *Node) *Node {
	if at.Exists() {
		return at
	}
	return e.Create(at, nil, "")
}

func (e Edit) put(object store.Object) {
	e.Change.Rows.Objects = append(e.Change.Rows.Objects, object)
	e.Change.Touch(placeTopic(object.Ref))
}

func (e Edit) putBelow(ancestors []store.UID, nodes ...*Node) {
	for _, node := range nodes {
		for _, ancestor := range ancestors {
			e.Change.Rows.Ancestry = append(e.Change.Rows.Ancestry, store.Ancestry{Object: node.UID, Ancestor: ancestor, Ref: node.Ref})
		}
	}
}

// Assign adds an assignment. If there is one with its key, that must be given as
// the old one.
func (e Edit) Assign(a store.Assignment, old *store.Assignment) {
	if old != nil {
		e.withdraw(*old)
	}
	if !a.Swept {
		e.Change.WriteTuple(layout.Assignment(e.View.Catalog(), a))
	}
	e.Change.Rows.Assigned = append(e.Change.Rows.Assigned, a)
	e.Change.Touch(assignmentsTopic(a.Object), holderTopic(a.Object, a.Subject), gainTopic(a.Subject))
}

// Unassign removes assignments.
func (e Edit) Unassign(assignments ...store.Assignment) {
	for _, a := range assignments {
		e.withdraw(a)
	}
	e.Change.Rows.Unassigned = append(e.Change.Rows.Unassigned, assignments...)
}

// Sweep removes the tuple of an expired assignment, and keeps its row so that a deny
// can still be explained.
func (e Edit) Sweep(a store.Assignment) {
	e.withdraw(a)
	a.Swept = true
	e.Change.Rows.Assigned = append(e.Change.Rows.Assigned, a)
}

func (e Edit) withdraw(a store.Assignment) {
	e.Change.Touch(assignmentsTopic(a.Object), holderTopic(a.Object, a.Subject))
	e.deleteTuple(a)
}

func (e Edit) deleteTuple(a store.Assignment) {
	if !a.Swept {
		e.Change.DeleteTuple(layout.Assignment(e.View.Catalog(), a).Key)
	}
}

// Define stores a definition, in place of any of its name.
func (e Edit) Define(d store.Definition) {
	e.Change.Rows.Defined = append(e.Change.Rows.Defined, d)
	e.Change.Touch(definitionsTopic(d.Scope))
}

// Undefine removes a definition.
func (e Edit) Undefine(d store.Definition) {
	e.Change.Rows.Undefined = append(e.Change.Rows.Undefined, d)
	e.Change.Touch(definitionsTopic(d.Scope))
}

// Vacancy returns the node of an address that was never used.
func Vacancy(kind *model.Kind, ref store.Ref) *Node {
	return &Node{Object: store.Object{Ref: ref}, Kind: kind}
}

// NewAssignment returns the assignment of a relation to a name on an object.
func NewAssignment(on *Node, name subject.Name, relation *Relation, expires store.Instant) store.Assignment {
	return store.Assignment{
		Object: on.UID, Ref: on.Ref, Subject: name, Expires: expires,
		Relation: relation.Role.Name, Form: relation.Form, DefinedIn: relation.DefinedIn,
	}
}
