// Package names says how the names in a catalogue may be spelled, which spellings are the
// same, and which one was meant. Package model offers the same to other modules.
//
// It imports nothing else of Remit's.
package names

import (
	"fmt"
	"regexp"
	"strings"
)

// MaxNameBytes bounds a name in a catalogue or a definition.
const MaxNameBytes = 64

var (
	namePattern  = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]*$`)
	titlePattern = regexp.MustCompile(`^[A-Za-z0-9]([A-Za-z0-9 _-]*[A-Za-z0-9])?$`)
)

// ValidateName accepts the name of a kind, or one segment of an action.
func ValidateName(name string) error {
	if len(name) > MaxNameBytes || !namePattern.MatchString(name) {
		return fmt.Errorf("start with a letter and use at most %d letters, digits, '-' and '_'", MaxNameBytes)
	}
	return nil
}

// ValidateTitle accepts the name of a role, a group or a permission, which may
// hold spaces.
func ValidateTitle(name string) error {
	if len(name) > MaxNameBytes || !titlePattern.MatchString(name) {
		return fmt.Errorf("use at most %d letters, digits, spaces, '-' and '_', with a letter or digit at each end", MaxNameBytes)
	}
	return nil
}

// Fold returns the form under which two spellings of a name are the same:
// "api-key", "api_key", "ApiKey" and "API Key" all give "apikey".
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '-' || r == '_' || r == ' ':
			return -1
		case 'A' <= r && r <= 'Z':
			return r + 'a' - 'A'
		}
		return r
	}, name)
}

// FoldAction is Fold for an action. It also drops a leading "can_" and takes "."
// for ":".
func FoldAction(action string) string {
	if !strings.ContainsFunc(action, func(r rune) bool { return r < 'a' || r > 'z' }) {
		return action
	}
	segments := Segments(action)
	for i, segment := range segments {
		if len(segment) > 4 && (strings.EqualFold(segment[:4], "can_") || strings.EqualFold(segment[:4], "can-")) {
			segment = segment[4:]
		}
		segments[i] = Fold(segment)
	}
	return strings.Join(segments, ":")
}

// Segments splits an action or a pattern at each ":" and ".".
func Segments(text string) []string {
	return strings.Split(strings.ReplaceAll(text, ".", ":"), ":")
}
