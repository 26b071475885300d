package model

import (
	"fmt"
	"strings"

	"github.com/remit-authz/remit/internal/text/names"
)

// MaxNameBytes bounds a name in a catalogue or a definition.
const MaxNameBytes = names.MaxNameBytes

// ValidateName accepts the name of a kind, or one segment of an action.
func ValidateName(name string) error { return names.ValidateName(name) }

// ValidateTitle accepts the name of a role, a group or a permission, which may hold spaces.
func ValidateTitle(name string) error { return names.ValidateTitle(name) }

// ValidateAction accepts an action, which may nest, as "flat-documents:read" does.
func ValidateAction(action string) error {
	segments := names.Segments(action)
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
func Fold(name string) string { return names.Fold(name) }

// FoldAction is Fold for an action. It also drops a leading "can_" and takes "." for ":".
func FoldAction(action string) string { return names.FoldAction(action) }

// Suggest returns the valid name that is nearest to a misspelled one, or "" if none is near.
func Suggest(name string, valid []string) string { return names.Suggest(name, valid) }

// CutPermission splits "resource:action" or "resource.action" at its first
// separator.
func CutPermission(text string) (resource, action string, found bool) {
	at := strings.IndexAny(text, ":.")
	if at < 0 {
		return text, "", false
	}
	return text[:at], text[at+1:], true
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
