package condition

import (
	"maps"
	"slices"
	"strings"
)

// operator compares an attribute, on the left, with an operand, on the right.
type operator struct {
	left, right shape
	// test is given values of those shapes.
	test    func(left, right *value) Truth
	negated bool
}

var (
	equals = onText(func(left, right string) bool { return left == right })
	in     = operator{left: asText, right: asArray, test: func(left, right *value) Truth { return right.holds(left.text) }}
)

var operators = map[string]operator{
	"Equals":          equals,
	"StringEquals":    equals,
	"NotEquals":       equals.opposite(),
	"StringNotEquals": equals.opposite(),
	"StartsWith":      onText(strings.HasPrefix),
	"EndsWith":        onText(strings.HasSuffix),

	"In":          in,
	"StringIn":    in,
	"NotIn":       in.opposite(),
	"StringNotIn": in.opposite(),
	"Contains":    {left: asArray, right: asText, test: func(left, right *value) Truth { return left.holds(right.text) }},

	"NumericEquals":            onOrder(0),
	"NumericGreaterThan":       onOrder(+1),
	"NumericLessThan":          onOrder(-1),
	"NumericGreaterThanEquals": onOrder(-1).opposite(),
	"NumericLessThanEquals":    onOrder(+1).opposite(),
}

func onText(test func(left, right string) bool) operator {
	return operator{left: asText, right: asText, test: func(left, right *value) Truth {
		return truthOf(test(left.text, right.text))
	}}
}

func onOrder(order int) operator {
	return operator{left: asNumber, right: asNumber, test: func(left, right *value) Truth {
		return truthOf(left.number.compare(right.number) == order)
	}}
}

func (o operator) opposite() operator {
	o.negated = true
	return o
}

func validOperators() string {
	return "And, Or, Not, " + strings.Join(slices.Sorted(maps.Keys(operators)), ", ")
}
