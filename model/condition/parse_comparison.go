package condition

import "strings"

// comparison compiles the member of an operator's object that has this path.
func (p *parser) comparison(op operator, object map[string]any, path string, at position) (node, error) {
	if p.comparisons++; p.comparisons > MaxComparisons {
		return nil, at.tooLarge("there are more than %d comparisons", MaxComparisons)
	}
	left, err := p.attribute(path, at)
	if err != nil {
		return nil, err
	}
	var compiled node
	if array, ok := object[path].([]any); ok && op.right == asArray {
		compiled, err = p.membership(op, left, array, at)
	} else {
		var right operand
		right, object[path], err = p.operand(object[path], op.right, at)
		compiled = comparison{op, left, right}
		if op.right != asNumber {
			p.asText = append(p.asText, left, right)
		}
	}
	if op.negated {
		compiled = negation{compiled}
	}
	return compiled, err
}

// membership compiles a test against an array that is written out: the attribute is
// among its literals, or is or is in what one of its references stands for.
func (p *parser) membership(op operator, left operand, array []any, at position) (node, error) {
	literals := &value{shape: asArray, items: map[string]struct{}{}}
	parts := []node{comparison{op, left, operand{literal: literals}}}
	op.right, p.asText = asText|asArray, append(p.asText, left)
	for i := range array {
		item, canonical, err := p.operand(array[i], asText, at.index(i))
		if err != nil {
			return nil, err
		}
		array[i], p.asText = canonical, append(p.asText, item)
		if item.literal != nil {
			literals.items[item.literal.text] = struct{}{}
		} else {
			parts = append(parts, comparison{op, left, item})
		}
	}
	return anyOf(parts), nil
}

// operand compiles a reference, or a literal of the wanted shape. It also returns
// the tree in its canonical spelling.
func (p *parser) operand(tree any, wanted shape, at position) (operand, any, error) {
	if path, ok := reference(tree); ok {
		attribute, err := p.attribute(path, at)
		return attribute, "{{" + path + "}}", err
	}
	// Taken as text, a mistyped reference would satisfy every NotEquals.
	if text, _ := tree.(string); strings.Contains(text, "{{") || strings.Contains(text, "}}") {
		return operand{}, nil, at.invalid(`a reference must be the whole value, as in "{{user.id}}"`)
	}
	literal := newValue(tree)
	if !literal.is(wanted) {
		return operand{}, nil, at.invalid(`expected %s, or a reference such as "{{user.id}}" or {"$ref": "user.id"}`, shapeNames[wanted])
	}
	return operand{literal: literal}, tree, nil
}

var shapeNames = map[shape]string{
	asText:   "a string, a boolean or a number of ordinary size",
	asNumber: "a number or a numeric string",
	asArray:  "an array",
}

// reference returns the path of "{{path}}" or {"$ref": "path"}.
func reference(tree any) (string, bool) {
	switch v := tree.(type) {
	case string:
		rest, opens := strings.CutPrefix(v, "{{")
		path, closes := strings.CutSuffix(rest, "}}")
		return strings.TrimSpace(path), opens && closes
	case map[string]any:
		path, ok := v["$ref"].(string)
		return path, ok && len(v) == 1
	}
	return "", false
}

func (p *parser) attribute(name string, at position) (operand, error) {
	index, seen := p.indexes[name]
	if !seen {
		path, err := parsePath(name)
		if err != nil {
			return operand{}, at.invalid("%v", err)
		}
		index = len(p.paths)
		p.indexes[name] = index
		p.paths = append(p.paths, path)
	}
	return operand{path: index}, nil
}
