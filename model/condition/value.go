package condition

import (
	"cmp"
	"encoding/json"
	"net/netip"
	"strconv"
)

// shape is a set of the ways in which a value can be read.
type shape uint16

const (
	asText shape = 1 << iota
	asNumber
	asArray // of texts
	asAddress
	asRange
	asRanges // an array of ranges
	asTime
	asFlag
	asPresent // anything but null
)

// value is an attribute or a literal, read once in each way that the condition needs
// and that it can be. One that is missing has no shape.
type value struct {
	shape shape
	flag  bool
	// partial marks an array with an item that is not text, which might be anything.
	partial bool
	text    string
	number  number
	items   map[string]struct{}
	address *netip.Addr
	ranges  *ranges
	time    *instant
	// respelled is the value, or one of its items, if that is a number whose text is not how
	// it was written.
	respelled json.Number
}

func newValue(attribute any, wanted shape) *value {
	v := &value{}
	if attribute == nil {
		return v
	}
	v.shape = asPresent
	if array, ok := attribute.([]any); !ok {
		v.readScalar(attribute, wanted)
	} else if len(array) <= MaxArrayItems {
		v.readArray(array, wanted)
	}
	return v
}

func (v *value) readScalar(attribute any, wanted shape) {
	var ok bool
	if wanted&asText != 0 {
		v.text, ok = textOf(attribute)
		if v.add(asText, ok); ok {
			v.respelled = respelled(attribute, v.text)
		}
	}
	if wanted&asNumber != 0 {
		v.number, ok = numberOf(attribute)
		v.add(asNumber, ok)
	}
	if wanted&asFlag != 0 {
		v.flag = attribute == true || attribute == "true"
		v.add(asFlag, v.flag || attribute == false || attribute == "false")
	}
	if wanted&asAddress != 0 {
		address, ok := parseAddress(stringOf(attribute))
		v.address = &address
		v.add(asAddress, ok)
	}
	if wanted&asRange != 0 {
		v.ranges = rangesOf([]any{attribute})
		v.add(asRange, !v.ranges.partial)
	}
	if wanted&asTime != 0 {
		time, ok := parseInstant(stringOf(attribute))
		v.time = &time
		v.add(asTime, ok)
	}
}

func (v *value) readArray(array []any, wanted shape) {
	v.shape |= wanted & (asArray | asRanges)
	if v.is(asRanges) {
		v.ranges = rangesOf(array)
	}
	if !v.is(asArray) {
		return
	}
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

func (v *value) add(s shape, has bool) {
	if has {
		v.shape |= s
	}
}

func (v *value) is(wanted shape) bool { return v.shape&wanted != 0 }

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

// stringOf returns "" for anything but a string within the limit.
func stringOf(attribute any) string {
	if text, _ := attribute.(string); len(text) <= MaxTextBytes {
		return text
	}
	return ""
}

// holds reports whether an array has the text as an item, or a scalar is that text.
func (v *value) holds(text string) Truth {
	if v.is(asText) {
		return truthOf(v.text == text)
	}
	_, found := v.items[text]
	return foundIn(found, v.partial)
}

// foundIn is the outcome of searching a list. An item that could not be read might have matched.
func foundIn(found, partial bool) Truth {
	if !found && partial {
		return Unknown
	}
	return truthOf(found)
}
