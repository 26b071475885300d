package condition

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Error says why Parse refused a condition.
type Error struct {
	// Position leads to the fault, as in And[1].StringEquals."resource.id". It is
	// empty if the fault is in the whole.
	Position string
	Message  string
	// TooLarge marks a condition past MaxBytes, MaxDepth or MaxComparisons.
	TooLarge bool
}

func (e *Error) Error() string {
	if e.Position == "" {
		return "condition: " + e.Message
	}
	return "condition at " + e.Position + ": " + e.Message
}

// position is an Error's Position in the making.
type position string

// member quotes a name that is not a plain word.
func (at position) member(name string) position {
	name = shorten(name)
	if name == "" || strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) }) {
		name = strconv.Quote(name)
	}
	if at == "" {
		return position(name)
	}
	return at + "." + position(name)
}

func (at position) index(i int) position { return at + position(fmt.Sprintf("[%d]", i)) }

func (at position) invalid(format string, args ...any) error {
	return &Error{Position: string(at), Message: fmt.Sprintf(format, args...)}
}

func (at position) tooLarge(format string, args ...any) error {
	return &Error{Position: string(at), Message: fmt.Sprintf(format, args...), TooLarge: true}
}

// shorten keeps a user's text from swamping a message.
func shorten(text string) string {
	const most = 100
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}
