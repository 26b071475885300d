package state

import (
	"cmp"
	"slices"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// ValidateMembership asks the rulebook about a new grant that may make one set a member of another.
func (c *Change) ValidateMembership(g rules.Grant) error {
	if !g.Subject.IsSet() || !g.LiveAt(c.Now()) {
		return nil
	}
	var failure error
	supposed := c.supposedLinks.Graph()
	stored := func(direction string, set subject.Name, load func() ([]subject.Name, error)) []subject.Name {
		if c.links == nil {
			c.links = map[string][]subject.Name{}
		}
		key := direction + string(set)
		if _, known := c.links[key]; !known && failure == nil {
			c.links[key], failure = load()
		}
		return slices.Clip(c.links[key])
	}
	refusal := rules.SetGraph{
		Inner: func(set subject.Name) []subject.Name {
			return append(stored("inner ", set, func() ([]subject.Name, error) {
				inner, err := c.innerSets(set)
				return inner[set], err
			}), supposed.Inner(set)...)
		},
		Outer: func(set subject.Name) []subject.Name {
			return append(stored("outer ", set, func() ([]subject.Name, error) { return c.outerSets(set) }), supposed.Outer(set)...)
		},
	}.ValidateMember(g.Subject, g.Fills())
	return cmp.Or(failure, refusal)
}

func (v *View) outerSets(set subject.Name) (outer []subject.Name, _ error) {
	grants, err := v.memberships(subject.NamesOf(set))
	for _, g := range grants {
		if g.LiveAt(v.Now()) {
			outer = append(outer, g.Fills()...)
		}
	}
	return outer, err
}

// AssignAndSee is Assign for a grant that ValidateMembership must see from now on, as for the next
// line of an import.
func (c *Change) AssignAndSee(g rules.Grant, old *rules.Assignment) {
	if c.Assign(g.Assignment, old); g.Subject.IsSet() && g.LiveAt(c.Now()) {
		c.supposedLinks.Add(g.Subject, g.Fills())
	}
}
