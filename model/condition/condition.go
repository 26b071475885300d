// Package condition compiles and evaluates the conditions that a permission may
// carry, written in Grant's JSON form. Its logic has three values, so that an
// attribute which is missing or of the wrong shape never grants.
//
// It imports nothing else of Remit's.
package condition

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
)

// Parse refuses a condition past one of these limits.
const (
	// MaxBytes bounds a condition as encoding/json writes it, without white space.
	MaxBytes = 32 << 10
	// MaxDepth bounds how deeply conditions nest. A lone comparison has depth one.
	MaxDepth = 32
	// MaxComparisons bounds the comparisons of one condition.
	MaxComparisons = 256
)

// A comparison with an attribute past one of these limits is Unknown.
const (
	// MaxTextBytes bounds a string, and a number as it is written.
	MaxTextBytes = 32 << 10
	// MaxArrayItems bounds an array.
	MaxArrayItems = 10000
)

// Attributes is a JSON object as encoding/json decodes it. Numbers are json.Number
// or float64; only the former keeps integers from 2^53 up.
type Attributes = map[string]any

// Holder is the role or the group through which a permission is held.
type Holder struct {
	// Name is the value of both its id and its name.
	Name     string
	Metadata Attributes
}

// Condition is a compiled condition. It is immutable, and nil always holds.
type Condition struct {
	*program
	// bound has the values of role.* and group.*, by index into paths.
	bound []*value
	key   string
}

// program is what every binding of one condition shares.
type program struct {
	source []byte
	digest [sha256.Size]byte // of the source in canonical form
	root   node
	paths  []path
	stored stored
	// asText are the operands that are compared as text.
	asText []operand
}

// Bind returns the condition with the values of role.* and group.* fixed, in
// place of any bound before. A nil holder has no attributes. A condition that
// reads neither is returned as it is.
func (c *Condition) Bind(role, group *Holder) *Condition {
	if c == nil || !slices.ContainsFunc(c.paths, path.readsHolder) {
		return c
	}
	return c.bind(role, group)
}

func (p *program) bind(role, group *Holder) *Condition {
	c := &Condition{program: p, bound: make([]*value, len(p.paths))}
	canonical := slices.Clone(p.digest[:])
	for i, path := range p.paths {
		if path.readsHolder() {
			attribute := path.ofHolders(role, group)
			c.bound[i] = newValue(attribute, path.wanted)
			canonical = appendCanonical(canonical, attribute)
		}
	}
	sum := sha256.Sum256(canonical)
	c.key = hex.EncodeToString(sum[:])
	return c
}

// Key is a SHA-256 digest that two conditions share exactly when they are the same
// JSON, up to key order and the spelling of references, and read equal values of
// their role and group. The key of nil is empty.
func (c *Condition) Key() string {
	if c == nil {
		return ""
	}
	return c.key
}

// Paths returns the attributes that the condition reads, sorted.
func (c *Condition) Paths() []string {
	if c == nil {
		return nil
	}
	names := make([]string, len(c.paths))
	for i, path := range c.paths {
		names[i] = path.name
	}
	slices.Sort(names)
	return names
}

// ReadsClock reports whether the condition reads request.time.
func (c *Condition) ReadsClock() bool {
	return c != nil && slices.ContainsFunc(c.paths, func(p path) bool { return p.origin == fromClock })
}

// MarshalJSON returns the source, whatever has been bound.
func (c *Condition) MarshalJSON() ([]byte, error) {
	if c == nil {
		return []byte("null"), nil
	}
	return slices.Clone(c.source), nil
}
