package condition

import (
	"cmp"
	"encoding/json"
	"strconv"
)

// shape is a set of the ways in which a value can be read.
type shape uint8

const (
	asText shape = 1 << iota
	asNumber
	asArray
)

// value is an attribute or a literal, read once in every way that it can be. One
// that is missing has no shape.
type value struct {
	shape  shape
	text   string
	number number
	items  map[string]struct{}
	// partial marks an array with an item that is not text, which might be anything.
	partial bool
	// respelled is the value, or one of its items, if that is a number whose text is not how
	// it was written.
	respelled json.Number
}

func newValue(attribute any) *value {
	v := &value{}
	if array, ok := attribute.([]any); ok {
		if len(array) <= MaxArrayItems {
			v.readArray(array)
		}
		return v
	}
	var ok bool
	if v.text, ok = textOf(attribute); ok {
		v.shape |= asText
		v.respelled = respelled(attribute, v.text)
	}
	if v.number, ok = numberOf(attribute); ok {
		v.shape |= asNumber
	}
	return v
}

func (v *value) readArray(array []any) {
	v.shape = asArray
	v.items = make(map[string]struct{}, len(array))
	for _, item := range array {
		if text, ok := textOf(item); ok {
			v.items[text] = struct{}{}
			v.respelled = cmp.Or(v.respelled, respelled(item, text))
		} else {
			v.partial = true
		}
	}
}

func textOf(attribute any) (string, bool) {
	switch v := attribute.(type) {
	case string:
		return v, len(v) <= MaxTextBytes
	case bool:
		return strconv.FormatBool(v), true
	}
	if n, ok := numberOf(attribute); ok {
		return n.text()
	}
	return "", false
}

func (v *value) is(wanted shape) bool { return v.shape&wanted != 0 }

// holds reports whether an array has the text as an item, or a scalar is that text.
func (v *value) holds(text string) Truth {
	if v.is(asText) {
		return truthOf(v.text == text)
	}
	_, found := v.items[text]
	if !found && v.partial {
		return Unknown
	}
	return truthOf(found)
}
