package state

import (
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/rules"
)

// Change collects what one step does. Until See, its View shows what was there before.
// Nothing else can change meanwhile, so the reads that depend on no topic are its methods.
type Change struct {
	*View
	head      head
	rows      rows
	steps     []openfga.Step
	deletions int
	// deleted are the keys whose last step deletes them.
	deleted map[openfga.Key]bool
	topics  []topic
	// awaited says that the store has caught up with what was there before the change.
	awaited bool
}

// NewChange returns an empty change on the view. It is a rehearsal, unless Journal.Write made it.
func (v *View) NewChange() *Change { return &Change{View: v, head: v.head()} }

// Discard forgets all that has been added so far.
func (c *Change) Discard() { *c = *c.beneath().NewChange() }

// FreeMemory drops what a rehearsal or a fill has added and loaded. Its UIDs go on from where they were.
func (c *Change) FreeMemory() {
	c.View.FreeMemory()
	next := rows{objects: roomLike(c.rows.objects), ancestry: roomLike(c.rows.ancestry), origins: roomLike(c.rows.origins), assigned: roomLike(c.rows.assigned)}
	*c = Change{View: c.View, head: c.head, rows: next, steps: roomLike(c.steps)}
}

// roomLike spares a list the growing, since one part of a file is much like the last.
func roomLike[T any](last []T) []T { return make([]T, 0, len(last)+len(last)/8) }

// DeletedTuples returns how many tuples the change has deleted since it began, or since See.
func (c *Change) DeletedTuples() int { return c.deletions }

// HasRecorded reports whether the change has added an event since it began, or since See.
func (c *Change) HasRecorded() bool { return len(c.rows.events) > 0 }

func (c *Change) isEmpty() bool { return len(c.topics)+len(c.rows.events)+len(c.rows.retrailed) == 0 }

// touch declares that reads which depend on the topics may now differ.
func (c *Change) touch(topics ...topic) { c.topics = append(c.topics, topics...) }

// Tuples are written and deleted in the order of the calls.
func (c *Change) writeTuple(t openfga.Tuple) {
	delete(c.deleted, t.Key)
	c.steps = append(c.steps, openfga.Step{Tuple: t})
}

// deleteTuple may be called again for a tuple, as one that names two deleted objects is.
func (c *Change) deleteTuple(k openfga.Key) {
	if c.deleted == nil {
		c.deleted = map[openfga.Key]bool{}
	} else if c.deleted[k] {
		return
	}
	c.deleted[k] = true
	c.deletions++
	c.steps = append(c.steps, openfga.Step{Tuple: openfga.Tuple{Key: k}, Delete: true})
}

// Assign adds an assignment. If there is one with its key, that must be given as the old one.
func (c *Change) Assign(a rules.Assignment, old *rules.Assignment) {
	if old != nil {
		c.withdraw(*old)
	}
	if !a.Swept {
		c.writeTuple(openfga.GrantTuple(c.Catalog(), a))
	}
	c.rows.assigned = append(c.rows.assigned, a)
	c.touch(gainTopic(a.Subject))
	c.touchAssignment(a)
}

func (c *Change) touchAssignment(a rules.Assignment) {
	if c.touch(assignmentsTopic(a.Object), holderTopic(a.Object, a.Subject)); c.Filler(a) != nil {
		c.touch(membershipTopic(a.Subject))
	}
}

// Unassign removes assignments.
func (c *Change) Unassign(assignments ...rules.Assignment) {
	for _, a := range assignments {
		c.withdraw(a)
	}
	c.rows.unassigned = append(c.rows.unassigned, assignments...)
}

// Revoke is Unassign for grants.
func (c *Change) Revoke(grants []rules.Grant) {
	for _, g := range grants {
		c.Unassign(g.Assignment)
	}
}

// Sweep removes the tuple of an expired assignment, and keeps its row so that a deny
// can still be explained.
func (c *Change) Sweep(a rules.Assignment) {
	c.withdraw(a)
	a.Swept = true
	c.rows.assigned = append(c.rows.assigned, a)
}

func (c *Change) withdraw(a rules.Assignment) {
	c.touchAssignment(a)
	c.deleteTupleOf(a)
}

func (c *Change) deleteTupleOf(a rules.Assignment) {
	if !a.Swept {
		c.deleteTuple(openfga.GrantTuple(c.Catalog(), a).Key)
	}
}

// Define stores a definition, in place of any of its name.
func (c *Change) Define(d rules.Definition) {
	c.rows.defined = append(c.rows.defined, d)
	c.touch(definitionsTopic(d.Scope))
}

// Undefine removes a definition.
func (c *Change) Undefine(d rules.Definition) {
	c.rows.undefined = append(c.rows.undefined, d)
	c.touch(definitionsTopic(d.Scope))
}
