package condition

import (
	"bytes"
	"crypto/sha256"
	"maps"
	"slices"
)

// Parse compiles a condition. It returns nil for no text, null and {}. Any error is
// an *Error. Until Bind, every attribute of the role and the group is missing.
func Parse(data []byte) (*Condition, error) {
	if len(bytes.TrimSpace(data)) == 0 {
		return nil, nil
	}
	source, err := compact(data)
	if err != nil {
		return nil, err
	}
	if string(source) == "null" || string(source) == "{}" {
		return nil, nil
	}
	tree, err := decode(source)
	if err != nil {
		return nil, err
	}
	p := parser{indexes: map[string]int{}}
	root, err := p.condition(tree, "", 1)
	if err != nil {
		return nil, err
	}
	compiled := program{source: source, digest: sha256.Sum256(appendCanonical(nil, tree)), root: root, paths: p.paths, stored: storedOf(p.paths), asText: p.asText}
	return compiled.bind(nil, nil), nil
}

// parser walks a decoded condition in sorted key order, and respells each of its
// references in place as "{{path}}". Conditions that differ in nothing else so end
// with equal trees and with their paths in the same order.
type parser struct {
	paths       []path
	indexes     map[string]int
	comparisons int
	asText      []operand
}

func (p *parser) condition(tree any, at position, depth int) (node, error) {
	if depth > MaxDepth {
		return nil, tooDeep(at)
	}
	object, _ := tree.(map[string]any)
	if len(object) == 0 {
		return nil, at.invalid(`expected an object with an operator, such as {"StringEquals": {"resource.ownerId": "{{user.id}}"}}`)
	}
	var parts []node
	for _, name := range slices.Sorted(maps.Keys(object)) {
		part, err := p.clause(name, object[name], at.member(name), depth)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	return allOf(parts), nil
}

func (p *parser) clause(name string, tree any, at position, depth int) (node, error) {
	switch name {
	case "And":
		parts, err := p.conditions(tree, at, depth+1)
		return allOf(parts), err
	case "Or":
		parts, err := p.conditions(tree, at, depth+1)
		return anyOf(parts), err
	case "Not":
		part, err := p.condition(tree, at, depth+1)
		return negation{part}, err
	}
	operator, known := operators[name]
	if !known {
		return nil, at.invalid("unknown operator %q: use one of %s", shorten(name), validOperators())
	}
	object, _ := tree.(map[string]any)
	if len(object) == 0 {
		return nil, at.invalid("expected an object with at least one path and its value")
	}
	var parts []node
	for _, path := range slices.Sorted(maps.Keys(object)) {
		part, err := p.comparison(operator, object, path, at.member(path))
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	return allOf(parts), nil
}

func (p *parser) conditions(tree any, at position, depth int) ([]node, error) {
	array, _ := tree.([]any)
	if len(array) == 0 {
		return nil, at.invalid("expected an array with at least one condition")
	}
	parts := make([]node, len(array))
	for i, item := range array {
		var err error
		if parts[i], err = p.condition(item, at.index(i), depth); err != nil {
			return nil, err
		}
	}
	return parts, nil
}
