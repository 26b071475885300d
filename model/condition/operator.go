package condition

import (
	"maps"
	"slices"
	"strings"
)

// operator compares an attribute, on the left, with an operand, on the right.
type operator struct {
	left, right shape
	// item is the shape of each literal, if the operand may be a list that is written out.
	item shape
	// test is given values of those shapes, except that one wanted asPresent may be absent.
	// It is Unknown only for an array with an item that cannot be read.
	test    func(left, right *value) Truth
	negated bool
	// exact says that test is True only if a text is the other side, or one of its items.
	exact bool
}

var (
	equals  = operator{left: asText, right: asText, exact: true, test: func(left, right *value) Truth { return right.holds(left.text) }}
	in      = operator{left: asText, right: asArray, item: asText, exact: true, test: func(left, right *value) Truth { return right.holds(left.text) }}
	inRange = operator{left: asAddress, right: asRange | asRanges, item: asRange, test: func(left, right *value) Truth {
		return right.ranges.hold(*left.address)
	}}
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
	"Contains":    {left: asArray, right: asText, exact: true, test: func(left, right *value) Truth { return left.holds(right.text) }},

	"NumericEquals":            onOrder(0),
	"NumericGreaterThan":       onOrder(+1),
	"NumericLessThan":          onOrder(-1),
	"NumericGreaterThanEquals": onOrder(-1).opposite(),
	"NumericLessThanEquals":    onOrder(+1).opposite(),

	"IpAddress":    inRange,
	"NotIpAddress": inRange.opposite(),

	"DateLessThan":    onTime(-1),
	"DateGreaterThan": onTime(+1),

	"Exists": {left: asPresent, right: asFlag, test: func(left, right *value) Truth { return truthOf(left.is(asPresent) == right.flag) }},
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

func onTime(order int) operator {
	return operator{left: asTime, right: asTime, test: func(left, right *value) Truth {
		return truthOf(left.time.compare(*right.time) == order)
	}}
}

func (o operator) opposite() operator {
	o.negated = true
	return o
}

func validOperators() string {
	return "And, Or, Not, " + strings.Join(slices.Sorted(maps.Keys(operators)), ", ")
}
