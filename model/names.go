package model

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

// ValidateAction accepts an action, which may nest, as "flat-documents:read" does.
func ValidateAction(action string) error {
	segments := splitSegments(action)
	if len(segments) >= maxSegments {
		return fmt.Errorf("use at most %d segments", maxSegments-1)
	}
	for _, segment := range segments {
		if err := ValidateName(segment); err != nil {
			return err
		}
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
	segments := splitSegments(action)
	for i, segment := range segments {
		if len(segment) > 4 && (strings.EqualFold(segment[:4], "can_") || strings.EqualFold(segment[:4], "can-")) {
			segment = segment[4:]
		}
		segments[i] = Fold(segment)
	}
	return strings.Join(segments, ":")
}

// CutPermission splits "resource:action" or "resource.action" at its first
// separator.
func CutPermission(text string) (resource, action string, found bool) {
	at := strings.IndexAny(text, ":.")
	if at < 0 {
		return text, "", false
	}
	return text[:at], text[at+1:], true
}

func splitSegments(text string) []string {
	return strings.Split(strings.ReplaceAll(text, ".", ":"), ":")
}

// Permission is one action on one kind of resource. The zero value is none.
type Permission struct {
	Resource string
	Action   string
	key      string
}

// NewPermission returns the permission with these spellings.
func NewPermission(resource, action string) Permission {
	return Permission{resource, action, Fold(resource) + ":" + FoldAction(action)}
}

// Key is the same for every spelling of a permission.
func (p Permission) Key() string { return p.key }

// IsZero reports whether p is none.
func (p Permission) IsZero() bool { return p.key == "" }

// String returns "resource:action".
func (p Permission) String() string { return p.Resource + ":" + p.Action }
