package state

import (
	"cmp"
	"maps"
	"slices"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// Wanted is an object of a built-in kind that a batch will look up.
type Wanted struct {
	Kind *model.Kind
	ID   string
	// Holder is a name whose grants there it will look up, if any.
	Holder subject.Name
	// By has the names of whoever makes the change, unless they need no right.
	By subject.Names
	// Attributes says that it will read those, and Everywhere what the holder has on any object.
	Attributes, Everywhere bool
}

// Prefetch reads together what the changes of a batch would read one by one. It comes before them.
func (c *Change) Prefetch(wanted []Wanted) error {
	c.prefetched = prefetched{
		all: map[rules.UID][]rules.Assignment{}, everywhere: map[subject.Name][]rules.Assignment{},
		assignments: map[string][]rules.Assignment{}, definitions: map[string][]rules.Definition{},
		rows: map[rules.UID]ObjectRow{}, entries: map[string]*entry{},
	}
	if err := c.readAhead(rules.Map(wanted, func(w Wanted) rules.Ref { return rules.Ref{Type: w.Kind.Name, ID: w.ID} })); err != nil {
		return err
	}
	granted, holders := map[rules.UID]*rules.Object{}, map[rules.UID][]subject.Name{}
	actors := map[rules.UID]subject.Names{}
	var attributed []rules.UID
	var leavers []subject.Name
	for _, w := range wanted {
		o, err := c.Object(w.Kind, w.ID)
		if err != nil {
			return err
		}
		if o.HasGrants {
			granted[o.UID], holders[o.UID], actors[o.UID] = o, append(holders[o.UID], w.Holder), w.By
		}
		if w.Attributes && o.Exists() {
			attributed = append(attributed, o.UID)
		}
		if w.Everywhere {
			leavers = append(leavers, w.Holder)
		}
	}
	return cmp.Or(c.prefetchAttributes(attributed), c.prefetchAssignments(granted, holders), c.prefetchEverywhere(leavers), c.prefetchTuples(actors))
}

// prefetchTuples has OpenFGA confirm what each actor holds on an object, as its creator does.
func (v *View) prefetchTuples(actors map[rules.UID]subject.Names) error {
	var held []rules.Assignment
	for object, names := range actors {
		own, _ := v.prefetched.assignmentsOf(names, object)
		held = append(held, own...)
	}
	return v.confirmAhead(held)
}

func (v *View) prefetchAttributes(objects []rules.UID) error {
	if len(objects) == 0 {
		return nil
	}
	found, err := v.attributeTexts(objects)
	if err != nil {
		return err
	}
	v.prefetched.attributes = make(map[rules.UID]string, len(objects))
	for _, object := range objects {
		v.prefetched.attributes[object] = found[object]
	}
	return nil
}

// prefetchEverywhere reads a few assignments for each name at most, and keeps the names that it has read whole.
func (v *View) prefetchEverywhere(names []subject.Name) error {
	if len(names) == 0 {
		return nil
	}
	names = subject.NamesOf(names...).All()
	limit := len(names) * fewAssignments / 4
	found, err := v.assignments(`subject IN ? ORDER BY subject LIMIT ?`, texts(names), limit)
	if len(found) > 0 && err == nil {
		_, err = v.objectsByUID(rules.Map(found, func(a rules.Assignment) rules.UID { return a.Object }))
	}
	if err != nil {
		return err
	}
	all := v.prefetched.everywhere
	for _, name := range names {
		if len(found) < limit || name < found[limit-1].Subject {
			all[name] = nil
		}
	}
	for _, a := range found {
		if held, whole := all[a.Subject]; whole {
			all[a.Subject] = append(held, a)
		}
	}
	maps.DeleteFunc(all, func(_ subject.Name, held []rules.Assignment) bool { return len(held) > fewAssignments })
	return nil
}

func (v *View) prefetchAssignments(objects map[rules.UID]*rules.Object, holders map[rules.UID][]subject.Name) error {
	p := &v.prefetched
	if len(holders) == 0 {
		return nil
	}
	few, err := v.assignmentsIfFew(slices.Collect(maps.Keys(holders)))
	if err != nil {
		return err
	}
	maps.Copy(p.all, few)
	for _, o := range objects {
		if names := holders[o.UID]; p.all[o.UID] == nil && len(names) > 1 {
			if _, err := v.prefetchByHolder(names, o); err != nil {
				return err
			}
		}
	}
	return nil
}

func (v *View) prefetchByHolder(names []subject.Name, o *rules.Object) ([]rules.Assignment, error) {
	found, err := v.readAssignmentsOf(names, o)
	if err != nil {
		return nil, err
	}
	p := &v.prefetched
	if p.byHolder == nil {
		p.byHolder = make(map[assignmentKey][]rules.Assignment, len(names))
	}
	for _, name := range names {
		p.byHolder[assignmentKey{object: o.UID, subject: name}] = nil
	}
	for _, a := range found {
		key := assignmentKey{object: o.UID, subject: a.Subject}
		p.byHolder[key] = append(p.byHolder[key], a)
	}
	return found, nil
}
