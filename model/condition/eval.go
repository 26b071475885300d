package condition

import "slices"

// Truth is a value of Kleene's logic. Only True grants.
type Truth int

// The zero value is Unknown.
const (
	Unknown Truth = iota
	False
	True
)

// String returns "unknown", "false" or "true".
func (t Truth) String() string {
	switch t {
	case False:
		return "false"
	case True:
		return "true"
	}
	return "unknown"
}

func truthOf(holds bool) Truth {
	if holds {
		return True
	}
	return False
}

func (t Truth) not() Truth {
	if t == Unknown {
		return Unknown
	}
	return truthOf(t == False)
}

// Verdict is the outcome of a condition.
type Verdict struct {
	Truth Truth
	// Missing has the sorted paths that made Truth Unknown: those that are absent,
	// null, of the wrong shape or past a limit.
	Missing []string
}

// Eval decides the condition. It reads each attribute once, however many
// comparisons use it. A nil condition is True.
func (c *Condition) Eval(facts Facts) Verdict {
	if c == nil {
		return Verdict{Truth: True}
	}
	e := evaluation{paths: c.paths, facts: facts, values: slices.Clone(c.bound)}
	if truth := e.eval(c.root); truth != Unknown {
		return Verdict{Truth: truth}
	}
	slices.Sort(e.missing)
	return Verdict{Missing: slices.Compact(e.missing)}
}

// evaluation is the state of one Eval.
type evaluation struct {
	paths   []path
	facts   Facts
	values  []*value // by index into paths; nil until read
	missing []string
}

// read returns the operand's value, or nil if it lacks the shape. An absent attribute
// lacks asPresent only while more facts might have been sent.
func (e *evaluation) read(o operand, wanted shape) *value {
	if o.literal != nil {
		return o.literal
	}
	if e.values[o.path] == nil {
		path := &e.paths[o.path]
		e.values[o.path] = newValue(path.ofFacts(&e.facts), path.wanted)
	}
	absenceCounts := wanted == asPresent && !e.facts.Incomplete
	if !e.values[o.path].is(wanted) && !absenceCounts {
		e.blame(o)
		return nil
	}
	return e.values[o.path]
}

func (e *evaluation) blame(o operand) { e.missing = append(e.missing, e.paths[o.path].name) }
