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
	p.use(left, op.left)
	var compiled node
	if array, ok := object[path].([]any); ok && op.item != 0 {
		compiled, err = p.membership(op, left, array, at)
	} else {
		var right operand
		if right, object[path], err = p.operand(object[path], op.right, at); err != nil {
			return nil, err
		}
		p.use(right, op.right)
		compiled = comparison{op, left, right}
	}
	if op.negated {
		compiled = negation{compiled}
	}
	return compiled, err
}

// membership compiles a test against an array that is written out: the attribute matches
// one of its literals, or what one of its references stands for, be that an item or an array.
func (p *parser) membership(op operator, left operand, array []any, at position) (node, error) {
	list, literals := &value{}, []any{}
	op.right |= op.item
	parts := []node{comparison{op, left, operand{literal: list}}}
	for i := range array {
		item, canonical, err := p.operand(array[i], op.item, at.index(i))
		if err != nil {
			return nil, err
		}
		array[i] = canonical
		p.use(item, op.right)
		if item.literal != nil {
			literals = append(literals, canonical)
		} else {
			parts = append(parts, comparison{op, left, item})
		}
	}
	list.readArray(literals, op.right)
	return anyOf(parts), nil
}

// use notes that an operand is read in these shapes.
func (p *parser) use(o operand, wanted shape) {
	if o.literal == nil {
		p.paths[o.path].wanted |= wanted
	}
	if wanted&(asText|asArray) != 0 {
		p.asText = append(p.asText, o)
	}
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
	literal := newValue(tree, wanted)
	if !literal.is(wanted) {
		return operand{}, nil, at.invalid(`expected %s, or a reference such as "{{user.id}}" or {"$ref": "user.id"}`, shapeNames[wanted])
	}
	return operand{literal: literal}, tree, nil
}

var shapeNames = map[shape]string{
	asText:             "a string, a boolean or a number of ordinary size",
	asNumber:           "a number or a numeric string",
	asArray:            "an array",
	asRange:            `an address or a CIDR range such as "10.0.0.0/8"`,
	asRange | asRanges: `an address, a CIDR range such as "10.0.0.0/8" or an array of them`,
	asTime:             `an RFC 3339 time such as "2030-01-31T09:00:00Z"`,
	asFlag:             "true or false",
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
