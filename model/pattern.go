package model

import (
	"errors"
	"fmt"
	"strings"

	"github.com/remit-authz/remit/internal/text/names"
)

const (
	maxSegments = 6
	wildcard    = "*"
)

// Pattern is a set of permissions: "resource:action", in which a "*" stands for
// one or more whole segments. It covers permissions that are defined later.
type Pattern struct {
	text string
	key  string
	// wild is set if it has a "*".
	wild bool
}

func newPattern(text, key string) Pattern { return Pattern{text, key, strings.Contains(key, wildcard)} }

// ParsePattern reads "*", "documents:*", "*:read" or a plain "resource:action".
// It does not look the names up.
func ParsePattern(text string) (Pattern, error) {
	segments := names.Segments(text)
	if len(segments) > maxSegments {
		return Pattern{}, fmt.Errorf("use at most %d segments", maxSegments)
	}
	for _, segment := range segments {
		if segment == wildcard {
			continue
		}
		if strings.Contains(segment, wildcard) {
			return Pattern{}, errors.New(`a "*" stands for whole segments, as in "documents:*"`)
		}
		if err := ValidateName(segment); err != nil {
			return Pattern{}, fmt.Errorf("in each segment, %w", err)
		}
	}
	resource, action, found := CutPermission(text)
	switch {
	case text == wildcard || resource == wildcard && action == wildcard:
		return newPattern(wildcard, wildcard), nil
	case !found:
		return Pattern{}, errors.New(`write "resource:action" or a pattern such as "documents:*"`)
	}
	return newPattern(strings.Join(segments, ":"), NewPermission(resource, action).key), nil
}

// Pattern returns the pattern that matches p alone.
func (p Permission) Pattern() Pattern { return newPattern(p.String(), p.key) }

// AnyAction returns "resource:*".
func AnyAction(resource string) Pattern { return NewPermission(resource, wildcard).Pattern() }

// String returns the pattern as it was spelled, with ":" between its segments.
func (p Pattern) String() string { return p.text }

// Key is the same for every spelling of a pattern.
func (p Pattern) Key() string { return p.key }

// IsExact reports whether the pattern has no "*".
func (p Pattern) IsExact() bool { return !p.wild }

// Resource returns the pattern's first segment, unless that is a "*".
func (p Pattern) Resource() (string, bool) {
	resource, _, _ := strings.Cut(p.text, ":")
	return resource, resource != wildcard
}

// Matches reports whether the permission is in the set.
func (p Pattern) Matches(permission Permission) bool {
	return p.key == permission.key || p.wild && matches(p.key, permission.key)
}

// contains reports whether p matches all that other could ever match. A "*" in
// other is a segment that only a "*" in p can stand for.
func (p Pattern) contains(other Pattern) bool { return matches(p.key, other.key) }

// shared returns patterns that match at least all that both p and other match.
func (p Pattern) shared(other Pattern) []Pattern {
	if !overlap(strings.Split(p.key, ":"), strings.Split(other.key, ":")) {
		return nil
	}
	if resource, named := p.Resource(); named && p == AnyAction(resource) {
		return other.onResource(resource)
	}
	return []Pattern{p}
}

// onResource returns the part of p that concerns one resource.
func (p Pattern) onResource(resource string) []Pattern {
	first, rest, _ := strings.Cut(p.text, ":")
	switch {
	case p.key == wildcard:
		return []Pattern{AnyAction(resource)}
	case first == wildcard:
		return []Pattern{NewPermission(resource, rest).Pattern(), NewPermission(resource, p.text).Pattern()}
	case Fold(first) == Fold(resource):
		return []Pattern{p}
	}
	return nil
}

func matches(pattern, key string) bool {
	if pattern == "" || key == "" {
		return pattern == key
	}
	want, patternRest, _ := strings.Cut(pattern, ":")
	got, keyRest, _ := strings.Cut(key, ":")
	if want == wildcard {
		return matches(patternRest, keyRest) || matches(pattern, keyRest)
	}
	return want == got && matches(patternRest, keyRest)
}

func overlap(a, b []string) bool {
	if len(a) == 0 || len(b) == 0 {
		return len(a) == len(b)
	}
	if a[0] != wildcard && b[0] != wildcard && a[0] != b[0] {
		return false
	}
	return overlap(a[1:], b[1:]) ||
		a[0] == wildcard && overlap(a, b[1:]) ||
		b[0] == wildcard && overlap(a[1:], b)
}
