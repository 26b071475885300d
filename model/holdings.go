package model

import (
	"slices"
	"strings"
)

// holding is how a role has a permission on the object where it is held, and below that.
type holding struct{ here, below Holding }

// holdings returns how a role has each of the kind's Answers. A role may list them all, so each is
// looked for only among the entries for its resource.
func (k *Kind) holdings(role *Role) []holding {
	all := make([]holding, len(k.Answers))
	var part Role
	for i, permission := range k.Answers {
		if i == 0 || permission.Resource != k.Answers[i-1].Resource {
			part.Allow = entriesFor(role.Allow, permission.Resource)
		}
		all[i] = holding{part.Holds(permission), part.HoldsBelow(permission)}
	}
	return all
}

// entriesFor leaves out the entries and the exceptions that name another resource.
func entriesFor(entries []Entry, resource string) (kept []Entry) {
	prefix := Fold(resource) + ":"
	concerns := func(p *Pattern) bool { return strings.HasPrefix(p.key, prefix) || strings.HasPrefix(p.key, wildcard) }
	for i := range entries {
		if concerns(&entries[i].Pattern) {
			entry := entries[i]
			entry.Except = slices.DeleteFunc(slices.Clone(entry.Except), func(p Pattern) bool { return !concerns(&p) })
			kept = append(kept, entry)
		}
	}
	return kept
}
