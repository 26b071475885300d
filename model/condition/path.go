package condition

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

const validPaths = "user.id, user.metadata.*, role.id, role.name, role.metadata.*, " +
	"group.id, group.name, group.metadata.* or resource.*"

// path names an attribute.
type path struct {
	name string
	root string
	// keys lead into the resource or the root's metadata. An id or a name has none.
	keys []string
}

func parsePath(name string) (path, error) {
	keys := strings.Split(name, ".")
	for _, key := range keys {
		if key == "" || key != strings.TrimSpace(key) || strings.ContainsAny(key, "{}") || strings.ContainsFunc(key, unicode.IsControl) {
			return path{}, errors.New("a path is names joined by single dots, with no braces and no space around them: use " + validPaths)
		}
	}
	p := path{name: name, root: keys[0]}
	hasMetadata := p.root == "user" || p.readsHolder()
	switch {
	case p.root == "resource" && len(keys) > 1:
		p.keys = keys[1:]
	case hasMetadata && len(keys) > 2 && keys[1] == "metadata":
		p.keys = keys[2:]
	case hasMetadata && name == p.root+".id", p.readsHolder() && name == p.root+".name":
	default:
		return path{}, fmt.Errorf("unknown path %q: use %s", shorten(name), validPaths)
	}
	return p, nil
}

func (p path) readsHolder() bool { return p.root == "role" || p.root == "group" }

func (p path) ofHolders(role, group *Holder) any {
	holder := role
	if p.root == "group" {
		holder = group
	}
	if holder == nil {
		return nil
	}
	return p.read(holder.Name, holder.Metadata)
}

func (p path) ofFacts(facts Facts) any {
	if p.root == "user" {
		return p.read(facts.UserID, facts.UserMetadata)
	}
	return p.read("", facts.Resource)
}

// read returns the attribute, or nil if it is missing.
func (p path) read(id string, attributes Attributes) any {
	if len(p.keys) == 0 {
		if id == "" {
			return nil
		}
		return id
	}
	var attribute any = attributes
	for _, key := range p.keys {
		object, _ := attribute.(map[string]any)
		attribute = object[key]
	}
	return attribute
}
