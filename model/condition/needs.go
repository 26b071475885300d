package condition

import (
	"maps"
	"slices"
)

// Match is a key of a resource, with the text that its value is compared as.
type Match struct{ Key, Text string }

// MatchesOf returns a match for each string, number and boolean directly in a resource, in no order.
func MatchesOf(resource Attributes) (matches []Match) {
	for key, attribute := range resource {
		if text, ok := textOf(attribute); ok {
			matches = append(matches, Match{key, text})
		}
	}
	return matches
}

// Needs narrows a search for the resources on which the condition is True: each has one of the
// matches. If it cannot say so much, any resource may do. It takes facts.Resource, and each scope
// that facts.Scopes lacks, to differ from one resource to the next.
func (c *Condition) Needs(facts Facts) (oneOf []Match, narrowed bool) {
	if c == nil {
		return nil, false
	}
	e := evaluation{paths: c.paths, facts: facts, values: slices.Clone(c.bound)}
	return e.needs(c.root)
}

func (e *evaluation) needs(n node) (oneOf []Match, narrowed bool) {
	if !e.varies(n) {
		return nil, e.eval(n) != True
	}
	switch n := n.(type) {
	case junction:
		if n.decisive == True {
			return e.anyNeeds(n.parts)
		}
		return e.allNeed(n.parts)
	case comparison:
		return e.comparisonNeeds(n)
	}
	return nil, false
}

func (e *evaluation) anyNeeds(parts []node) (oneOf []Match, narrowed bool) {
	for _, part := range parts {
		more, narrowed := e.needs(part)
		if !narrowed {
			return nil, false
		}
		oneOf = append(oneOf, more...)
	}
	return oneOf, true
}

// allNeed returns what the part with the fewest matches needs. Among equals it takes one that names
// the user, as few resources do.
func (e *evaluation) allNeed(parts []node) (oneOf []Match, narrowed bool) {
	namesUser := func(m Match) bool { return m.Text != "" && (m.Text == e.facts.UserID || m.Text == e.facts.UserEmail) }
	for _, part := range parts {
		some, ok := e.needs(part)
		if ok && (!narrowed || len(some) < len(oneOf) || len(some) == len(oneOf) && slices.ContainsFunc(some, namesUser)) {
			oneOf, narrowed = some, true
		}
	}
	return oneOf, narrowed
}

func (e *evaluation) comparisonNeeds(c comparison) (oneOf []Match, narrowed bool) {
	sought, soughtAs, given, givenAs := c.left, c.operator.left, c.right, c.operator.right
	if !e.operandVaries(sought) {
		sought, soughtAs, given, givenAs = given, givenAs, sought, soughtAs
	}
	path := e.paths[sought.path]
	if !c.operator.exact || soughtAs != asText || e.operandVaries(given) || path.origin != fromResource || len(path.keys) > 1 {
		return nil, false
	}
	switch v := e.read(given, givenAs); {
	case v == nil:
	case v.is(asText):
		oneOf = []Match{{path.keys[0], v.text}}
	default:
		for _, text := range slices.Sorted(maps.Keys(v.items)) {
			oneOf = append(oneOf, Match{path.keys[0], text})
		}
	}
	return oneOf, true
}

// varies reports whether a node reads something that differs from one resource to the next.
func (e *evaluation) varies(n node) bool {
	switch n := n.(type) {
	case junction:
		return slices.ContainsFunc(n.parts, e.varies)
	case negation:
		return e.varies(n.of)
	}
	c := n.(comparison)
	return e.operandVaries(c.left) || e.operandVaries(c.right)
}

func (e *evaluation) operandVaries(o operand) bool {
	if o.literal != nil {
		return false
	}
	path := e.paths[o.path]
	_, isGiven := e.facts.Scopes[path.scope]
	return path.origin == fromResource || path.origin == fromScope && !isGiven
}
