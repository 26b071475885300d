package condition

// node is a part of a condition. It adds to the evaluation's missing paths exactly
// when it is Unknown.
type node interface {
	eval(*evaluation) Truth
}

// eval is n.eval(e). Called through the interface, that would move e and its facts to the heap.
func (e *evaluation) eval(n node) Truth {
	switch n := n.(type) {
	case junction:
		return n.eval(e)
	case negation:
		return n.eval(e)
	}
	return n.(comparison).eval(e)
}

// junction is And, which one False part decides, or Or, which one True part does.
type junction struct {
	decisive Truth
	parts    []node
}

func allOf(parts []node) node { return junction{decisive: False, parts: parts} }
func anyOf(parts []node) node { return junction{decisive: True, parts: parts} }

func (j junction) eval(e *evaluation) Truth {
	truth, before := j.decisive.not(), len(e.missing)
	for _, part := range j.parts {
		switch e.eval(part) {
		case j.decisive:
			e.missing = e.missing[:before]
			return j.decisive
		case Unknown:
			truth = Unknown
		}
	}
	return truth
}

type negation struct{ of node }

func (n negation) eval(e *evaluation) Truth { return e.eval(n.of).not() }

// operand is a literal or, failing that, an index into the condition's paths.
type operand struct {
	literal *value
	path    int
}

type comparison struct {
	operator    operator
	left, right operand
}

func (c comparison) eval(e *evaluation) Truth {
	left, right := e.read(c.left, c.operator.left), e.read(c.right, c.operator.right)
	if left == nil || right == nil {
		return Unknown
	}
	truth := c.operator.test(left, right)
	switch {
	case truth != Unknown:
	case c.operator.left == asArray:
		e.blame(c.left)
	default:
		e.blame(c.right)
	}
	return truth
}
