package proptest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"
)

// condition is all that limits a power.
type condition struct {
	// test is a condition in the manual's sense, as JSON with sorted keys.
	test string
	// tier is the role's metadata, if the test reads it. It counts as part of the condition.
	tier string
	// requires has the prerequisites, sorted, with spaces between them.
	requires string
	// here keeps the power to the scope where it is held.
	here bool
}

var always condition

func (c condition) String() string {
	return fmt.Sprint(c.test, c.tier, c.requires, map[bool]string{true: " here"}[c.here])
}

// tree is nil if there is no test.
func (c condition) tree() (tree map[string]any) {
	if err := json.Unmarshal([]byte(cmp.Or(c.test, "null")), &tree); err != nil {
		panic(err)
	}
	return tree
}

func (c condition) prerequisites() []string { return strings.Fields(c.requires) }

func (c condition) requiring(more ...string) condition {
	c.requires = strings.Join(sortedSet(append(c.prerequisites(), more...)), " ")
	return c
}

// andWeaker returns the condition with each choice of its parts left out.
func (c condition) andWeaker() []condition {
	all := []condition{always}
	vary := func(add func(condition) condition) {
		for _, without := range all {
			all = append(all, add(without))
		}
	}
	if c.test != "" {
		vary(func(d condition) condition { d.test, d.tier = c.test, c.tier; return d })
	}
	if c.here {
		vary(func(d condition) condition { d.here = true; return d })
	}
	for _, permission := range c.prerequisites() {
		vary(func(d condition) condition { return d.requiring(permission) })
	}
	return all
}

// truth has Kleene's three values, so that "and" is min and "or" is max.
type truth int

const (
	no truth = iota
	undecided
	yes
)

func truthOf(b bool) truth { return map[bool]truth{true: yes}[b] }

// facts are attributes by name. A missing one is "".
type facts map[string]string

// null is an attribute that is there, as JSON's null.
const null = "(null)"

// evidence is what a test may read.
type evidence struct {
	// facts are by path, as in "resource.amount".
	facts
	// partial says that what is absent may merely not have been sent.
	partial bool
}

func (e evidence) judge(c condition) truth {
	if c.test == "" {
		return yes
	}
	e.facts["role.metadata.tier"] = c.tier
	return e.all(c.tree())
}

func (e evidence) all(tree any) truth {
	whole := yes
	for operator, operand := range tree.(map[string]any) {
		switch operator {
		case "Not":
			whole = min(whole, yes-e.all(operand))
		case "And":
			for _, part := range operand.([]any) {
				whole = min(whole, e.all(part))
			}
		case "Or":
			best := no
			for _, part := range operand.([]any) {
				best = max(best, e.all(part))
			}
			whole = min(whole, best)
		default:
			for path, value := range operand.(map[string]any) {
				whole = min(whole, e.compare(operator, e.facts[path], fmt.Sprint(value)))
			}
		}
	}
	return whole
}

func (e evidence) compare(operator, attribute, value string) truth {
	if path, isReference := strings.CutPrefix(value, "{{"); isReference {
		value = e.facts[strings.TrimSuffix(path, "}}")]
	}
	absent := func(text string) bool { return text == "" || text == null }
	if operator == "Exists" && (!e.partial || !absent(attribute)) {
		return truthOf(absent(attribute) == (value == "false"))
	}
	if slices.ContainsFunc([]string{attribute, value}, absent) {
		return undecided
	}
	switch operator {
	case "Equals", "StringEquals":
		return truthOf(attribute == value)
	case "NotEquals", "StringNotEquals":
		return truthOf(attribute != value)
	case "NumericLessThan":
		return truthOf(must(strconv.Atoi(attribute)) < must(strconv.Atoi(value)))
	case "IpAddress":
		return truthOf(netip.MustParsePrefix(value).Contains(netip.MustParseAddr(attribute)))
	case "DateGreaterThan":
		return truthOf(must(time.Parse(time.RFC3339, attribute)).After(must(time.Parse(time.RFC3339, value))))
	}
	panic("the oracle does not know the operator " + operator)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
