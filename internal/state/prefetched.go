package state

import (
	"fmt"
	"slices"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// prefetched is what the view beneath a batch has read, so that a thousand changes need few
// queries. It only saves time: what it lacks is read as usual. A list of subjects fills
// byHolder. In any other view the maps are nil.
type prefetched struct {
	// all has every assignment of the objects that have few, and byHolder some of the others'.
	all        map[rules.UID][]rules.Assignment
	byHolder   map[assignmentKey][]rules.Assignment
	attributes map[rules.UID]string
	// everywhere has every assignment of some names that have few.
	everywhere map[subject.Name][]rules.Assignment
	// These have the results of earlier reads.
	assignments map[string][]rules.Assignment
	definitions map[string][]rules.Definition
	rows        map[rules.UID]ObjectRow
	entries     map[string]*entry
}

// assignmentsOf returns what the names hold on an object, if that has been read.
func (p *prefetched) assignmentsOf(names subject.Names, object rules.UID) (held []rules.Assignment, known bool) {
	if all := p.all[object]; all != nil {
		return slices.DeleteFunc(slices.Clone(all), func(a rules.Assignment) bool { return !names.Has(a.Subject) }), true
	}
	for _, name := range names.All() {
		own, whole := p.byHolder[assignmentKey{object: object, subject: name}]
		if held = append(held, own...); !whole {
			return nil, false
		}
	}
	return held, true
}

// heldBy returns all that the names hold anywhere, if that has been read.
func (p *prefetched) heldBy(names []subject.Name) (held []rules.Assignment, known bool) {
	for _, name := range subject.NamesOf(names...).All() {
		own, whole := p.everywhere[name]
		if held = append(held, own...); !whole {
			return nil, false
		}
	}
	return held, true
}

// once runs a query, unless a small result of it is among the earlier ones.
func once[Row any](earlier map[string][]Row, query string, args []any, run func() ([]Row, error)) (found []Row, err error) {
	if earlier == nil {
		return run()
	}
	key := fmt.Sprintf("%s %#v", query, args)
	found, known := earlier[key]
	if !known {
		if found, err = run(); err != nil || len(found) > fewAssignments {
			return found, err
		}
		earlier[key] = found
	}
	return slices.Clone(found), nil
}
