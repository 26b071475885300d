package condition

import (
	"bytes"
	"encoding/json"
	"unicode/utf8"
)

// maxInputBytes bounds a condition with its white space.
const maxInputBytes = 8 * MaxBytes

// compact returns the source as encoding/json would write it. MaxBytes applies to
// that form, so a condition that was accepted still is once stored and read back.
func compact(data []byte) ([]byte, error) {
	const whole position = ""
	source, err := data, error(nil)
	if len(data) <= maxInputBytes {
		if source, err = json.Marshal(json.RawMessage(data)); err != nil {
			source = data
		}
	}
	switch {
	case len(source) > MaxBytes:
		return nil, whole.tooLarge("it is larger than %d bytes", MaxBytes)
	case err != nil:
		return nil, whole.invalid("it is not JSON: %v", json.Unmarshal(data, new(json.RawMessage)))
	case !utf8.Valid(source):
		return nil, whole.invalid("it is not UTF-8")
	}
	return source, nil
}

// decode reads one JSON value as encoding/json does, but refuses a repeated key.
func decode(source []byte) (any, error) {
	decoder := json.NewDecoder(bytes.NewReader(source))
	decoder.UseNumber()
	return decodeValue(decoder, "", 0)
}

func decodeValue(decoder *json.Decoder, at position, nesting int) (any, error) {
	// And and Or take two levels of JSON, and the last comparison takes four.
	if nesting > 2*MaxDepth+2 {
		return nil, tooDeep(at)
	}
	token, err := decoder.Token()
	if err != nil {
		return nil, at.invalid("%v", err)
	}
	switch token {
	case json.Delim('['):
		return decodeArray(decoder, at, nesting+1)
	case json.Delim('{'):
		return decodeObject(decoder, at, nesting+1)
	}
	return token, nil
}

func decodeArray(decoder *json.Decoder, at position, nesting int) ([]any, error) {
	array := []any{}
	for decoder.More() {
		item, err := decodeValue(decoder, at.index(len(array)), nesting)
		if err != nil {
			return nil, err
		}
		array = append(array, item)
	}
	return array, decodeEnd(decoder, at)
}

func decodeObject(decoder *json.Decoder, at position, nesting int) (map[string]any, error) {
	object := map[string]any{}
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return nil, at.invalid("%v", err)
		}
		name, _ := token.(string)
		if _, repeated := object[name]; repeated {
			return nil, at.member(name).invalid("this key stands twice in one object: join the two with And")
		}
		if object[name], err = decodeValue(decoder, at.member(name), nesting); err != nil {
			return nil, err
		}
	}
	return object, decodeEnd(decoder, at)
}

func decodeEnd(decoder *json.Decoder, at position) error {
	if _, err := decoder.Token(); err != nil {
		return at.invalid("%v", err)
	}
	return nil
}

func tooDeep(at position) error { return at.tooLarge("conditions nest more than %d deep", MaxDepth) }
