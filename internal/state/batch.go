package state

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// batch is what a change has done so far, held in memory, where its view sees it. Nothing is
// written until the end. So a refusal has nothing to undo, a rehearsal takes no lock, and the
// rows of many changes share their statements.
type batch struct {
	// stored shows what was there before. Objects after lastStored are the batch's own.
	stored     *View
	lastStored rules.UID
	// steps counts the calls of See, and touched has the last that touched each topic.
	steps   int64
	touched map[topic]int64
	// topics counts those of the change that touched has.
	topics int

	// rows has the removals and the events. What is added, and still there, is in the maps.
	rows        rows
	objects     map[rules.UID]*rules.Object
	ancestry    map[rules.UID][]ancestry
	assigned    map[rules.UID]map[subject.Name][]rules.Assignment
	definitions map[rules.UID]map[string]rules.Definition
	// attributes are empty where they were removed.
	attributes map[rules.UID]string

	// named and under find objects by their address, and by that of a scope which they were put under.
	named map[rules.Ref]rules.UID
	under map[rules.Ref][]rules.UID
	// holdsOn has the objects on which a name was assigned something.
	holdsOn map[subject.Name]map[rules.UID]bool
	// cleared and overridden say which stored rows no longer count.
	cleared    map[rules.UID]bool
	overridden map[assignmentKey]bool
}

type assignmentKey struct {
	object   rules.UID
	subject  subject.Name
	relation string
}

func keyOf(a rules.Assignment) assignmentKey { return assignmentKey{a.Object, a.Subject, a.Relation} }

// blind stands for the database in a batch's view, so that a read which would miss the batch fails.
type blind struct{}

func (blind) Query(context.Context, string, []any, func(database.Row) error) error {
	return errors.New("this read cannot see a batch")
}

// See replaces the change's View with one that shows all that it has added so far. It is for
// objects, assignments, attributes and edits of stored definitions.
func (c *Change) See() {
	if c.batch == nil {
		stored := c.View
		c.View = stored.journal.newView(stored.ctx, blind{}, stored.known, stored.now)
		c.lost, c.batch = slices.Clone(stored.lost), newBatch(stored)
	}
	b := c.batch
	b.steps++
	b.stored.dependencies = b.stored.dependencies[:0]
	for _, t := range c.topics[b.topics:] {
		b.touched[t] = b.steps
	}
	b.remove(&c.rows)
	b.add(&c.rows)
	b.topics, c.rows, c.deletions, c.memo, c.dependencies = len(c.topics), rows{}, 0, memo{}, c.dependencies[:0]
}

// Next is See between two changes of a batch. No list will show one of them without the other.
func (c *Change) Next() {
	if len(c.topics) > 0 {
		c.touch(batchesTopic)
	}
	c.See()
}

func newBatch(stored *View) *batch {
	return &batch{
		stored: stored, lastStored: stored.head().LastObject, touched: map[topic]int64{},
		rows:    rows{levels: map[rules.UID]int{}, attached: map[rules.UID][]rules.UID{}, detached: map[rules.UID][]rules.UID{}},
		objects: map[rules.UID]*rules.Object{}, ancestry: map[rules.UID][]ancestry{}, attributes: map[rules.UID]string{},
		assigned:    map[rules.UID]map[subject.Name][]rules.Assignment{},
		definitions: map[rules.UID]map[string]rules.Definition{},
		named:       map[rules.Ref]rules.UID{}, under: map[rules.Ref][]rules.UID{}, holdsOn: map[subject.Name]map[rules.UID]bool{},
		cleared: map[rules.UID]bool{}, overridden: map[assignmentKey]bool{},
	}
}

func (b *batch) isNew(object rules.UID) bool { return object > b.lastStored }

// touchedAfter reports whether a later step than one has touched any of the topics.
func (b *batch) touchedAfter(step int64, topics []topic) bool {
	return b.touched[everything] > step || slices.ContainsFunc(topics, func(t topic) bool { return b.touched[t] > step })
}

// remove takes in the removals of one step, which also undo what earlier steps added.
func (b *batch) remove(step *rows) {
	all := &b.rows
	all.cleared, all.levelled = append(all.cleared, step.cleared...), append(all.levelled, step.levelled...)
	all.forgotten, all.untrailed = append(all.forgotten, step.forgotten...), append(all.untrailed, step.untrailed...)
	all.unattributed, all.unassigned = append(all.unattributed, step.unattributed...), append(all.unassigned, step.unassigned...)
	all.unlisted = append(all.unlisted, step.unlisted...)
	for _, object := range step.cleared {
		b.cleared[object], b.attributes[object] = true, ""
		delete(b.ancestry, object)
		delete(b.assigned, object)
		delete(b.definitions, object)
		delete(all.levels, object)
	}
	for _, scope := range step.levelled {
		delete(all.levels, scope)
	}
	for _, object := range step.forgotten {
		delete(b.objects, object)
	}
	for i := 0; i < len(all.events) && len(step.untrailed) > 0; i++ {
		all.events[i].Trails = without(all.events[i].Trails, step.untrailed)
	}
	for scope, objects := range step.detached {
		all.detached[scope] = append(all.detached[scope], objects...)
		for _, object := range objects {
			b.ancestry[object] = slices.DeleteFunc(b.ancestry[object], func(a ancestry) bool { return a.scope == scope })
		}
	}
	for _, object := range step.unattributed {
		b.attributes[object] = ""
	}
	for _, a := range step.unassigned {
		b.override(a)
	}
}

func (b *batch) override(a rules.Assignment) {
	b.overridden[keyOf(a)] = true
	if held := b.assigned[a.Object]; held != nil {
		held[a.Subject] = slices.DeleteFunc(held[a.Subject], func(old rules.Assignment) bool { return old.Relation == a.Relation })
	}
}

func (b *batch) add(step *rows) {
	all := &b.rows
	all.events = append(all.events, step.events...)
	for _, o := range step.objects {
		b.objects[o.UID], b.named[o.Ref] = o, o.UID
		if o.Parent != nil {
			b.under[o.Parent.Ref] = append(b.under[o.Parent.Ref], o.UID)
		} else if o.State == rules.Orphaned && o.ReservedFor.Type != "" {
			b.under[o.ReservedFor] = append(b.under[o.ReservedFor], o.UID)
		}
	}
	for _, a := range step.ancestry {
		b.ancestry[a.object.UID] = append(b.ancestry[a.object.UID], a)
	}
	for scope, objects := range step.attached {
		all.attached[scope] = append(all.attached[scope], objects...)
	}
	for scope, levels := range step.levels {
		all.levels[scope] = max(all.levels[scope], levels)
	}
	for _, a := range step.attributed {
		b.attributes[a.object] = a.body
	}
	for _, a := range step.assigned {
		b.override(a)
		held := inner(b.assigned, a.Object)
		held[a.Subject], inner(b.holdsOn, a.Subject)[a.Object] = append(held[a.Subject], a), true
	}
	for _, d := range step.defined {
		inner(b.definitions, d.Scope)[definitionKey(d.Scope, d.Kind, d.Name)] = d
	}
}

// inner returns the map under a key, and makes it if need be.
func inner[Outer, Key comparable, Value any](all map[Outer]map[Key]Value, key Outer) map[Key]Value {
	if all[key] == nil {
		all[key] = map[Key]Value{}
	}
	return all[key]
}

// net returns the rows that take the tables straight to where the batch ends.
func (b *batch) net() rows {
	all := b.rows
	all.assigned = b.over(nil, func(rules.Assignment) bool { return true })
	for _, object := range slices.Sorted(maps.Keys(b.objects)) {
		all.objects = append(all.objects, b.objects[object])
	}
	for _, object := range slices.Sorted(maps.Keys(b.ancestry)) {
		all.ancestry = append(all.ancestry, b.ancestry[object]...)
	}
	for object, body := range b.attributes {
		if body != "" {
			all.attributed = append(all.attributed, attributed{object, body})
		}
	}
	for _, own := range b.definitions {
		all.defined = slices.AppendSeq(all.defined, maps.Values(own))
	}
	return all
}
