package condition

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"
)

const validPaths = "user.id, user.email, user.metadata.*, role.id, role.name, role.metadata.*, " +
	"group.id, group.name, group.metadata.*, resource.*, scope.TYPE.*, request.* or action.*"

// origin is the value at which a path starts. The role's come after those of the
// facts, and the group's come last.
type origin uint8

const (
	fromUserID origin = iota
	fromUserEmail
	fromUserMetadata
	fromResource
	fromScope
	fromClock
	fromRequest
	fromAction
	fromRoleName
	fromRoleMetadata
	fromGroupName
	fromGroupMetadata
)

// wholePaths are the paths that have no keys.
var wholePaths = map[string]origin{
	"user.id": fromUserID, "user.email": fromUserEmail,
	"role.id": fromRoleName, "role.name": fromRoleName,
	"group.id": fromGroupName, "group.name": fromGroupName,
}

// prefixes are what stands before the keys of every other path. None begins another.
var prefixes = map[string]origin{
	"user.metadata.": fromUserMetadata, "role.metadata.": fromRoleMetadata, "group.metadata.": fromGroupMetadata,
	"resource.": fromResource, "scope.": fromScope, "request.": fromRequest, "action.": fromAction,
}

// path names an attribute.
type path struct {
	name   string
	origin origin
	// scope is the TYPE of scope.TYPE.*.
	scope string
	// keys lead from the origin to the attribute.
	keys []string
	// wanted has every shape in which the condition reads it.
	wanted shape
}

func parsePath(name string) (path, error) {
	for key := range strings.SplitSeq(name, ".") {
		if key == "" || key != strings.TrimSpace(key) || strings.ContainsAny(key, "{}") || strings.ContainsFunc(key, unicode.IsControl) {
			return path{}, errors.New("a path is names joined by single dots, with no braces and no space around them: use " + validPaths)
		}
	}
	if origin, whole := wholePaths[name]; whole {
		return path{name: name, origin: origin}, nil
	}
	for prefix, origin := range prefixes {
		keys, found := strings.CutPrefix(name, prefix)
		if !found {
			continue
		}
		p := path{name: name, origin: origin, keys: strings.Split(keys, ".")}
		switch {
		case origin == fromRequest && p.keys[0] == "time":
			p.origin, p.keys = fromClock, p.keys[1:]
		case origin == fromScope && len(p.keys) == 1:
			return path{}, fmt.Errorf("path %q needs a scope's type and an attribute, as in scope.organization.plan", shorten(name))
		case origin == fromScope:
			p.scope, p.keys = p.keys[0], p.keys[1:]
		}
		return p, nil
	}
	return path{}, fmt.Errorf("unknown path %q: use %s", shorten(name), validPaths)
}

func (p path) readsHolder() bool { return p.origin >= fromRoleName }

// ofHolders returns the attribute of a path that reads a holder, or nil if it is missing.
func (p path) ofHolders(role, group *Holder) any {
	holder := role
	if p.origin >= fromGroupName {
		holder = group
	}
	switch {
	case holder == nil:
		return nil
	case len(p.keys) == 0:
		return unlessEmpty(holder.Name)
	}
	return p.within(holder.Metadata)
}

// ofFacts returns the attribute of any other path, or nil if it is missing.
func (p path) ofFacts(facts *Facts) any {
	switch p.origin {
	case fromUserID:
		return unlessEmpty(facts.UserID)
	case fromUserEmail:
		return unlessEmpty(facts.UserEmail)
	case fromUserMetadata:
		return p.within(facts.UserMetadata)
	case fromResource:
		return p.within(facts.Resource)
	case fromScope:
		return p.within(facts.Scopes[p.scope])
	case fromRequest:
		return p.within(facts.Request)
	case fromAction:
		return p.within(facts.Action)
	case fromClock:
		if !facts.Now.IsZero() {
			return p.within(facts.Now.UTC().Format(time.RFC3339Nano))
		}
	}
	return nil
}

func unlessEmpty(text string) any {
	if text == "" {
		return nil
	}
	return text
}

// within follows the path's keys into an attribute.
func (p path) within(attribute any) any {
	for _, key := range p.keys {
		switch container := attribute.(type) {
		case map[string]any:
			attribute = container[key]
		case []any:
			attribute = itemAt(container, key)
		default:
			return nil
		}
	}
	return attribute
}

// itemAt takes a key for an index only if it is plain digits with no leading zero.
func itemAt(array []any, key string) any {
	index, err := strconv.ParseUint(key, 10, 64)
	if err != nil || index >= uint64(len(array)) || (key[0] == '0' && key != "0") {
		return nil
	}
	return array[index]
}
