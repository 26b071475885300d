package proptest

import (
	"maps"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
)

// address says where a definition is.
type address struct {
	scope ref
	kind  api.DefinitionKind
	name  string
}

func (a address) String() string { return string(a.kind) + "/" + a.name + " on " + a.scope.String() }

// definition is never changed in place.
type definition struct {
	// A resource has actions.
	actions []string
	// A permission has a "resource:action" and a condition.
	permission string
	when       condition
	// A role has all of these, and a group only entries[allow].
	entries [delegate + 1][]string
	groups  []string
	tier    string
}

// find looks a name up on an object and above it.
func (w *world) find(from ref, kind api.DefinitionKind, name string) (address, bool) {
	for _, scope := range w.chain(from) {
		if _, found := w.defined[address{scope, kind, name}]; found {
			return address{scope, kind, name}, true
		}
	}
	return address{}, false
}

// definitionOf returns the custom role or permission that an assignment names.
func (w *world) definitionOf(a assignment) (address, bool) {
	if at, found := w.find(a.on, api.Roles, a.relation); found {
		return at, true
	}
	return w.find(a.on, api.Permissions, a.relation)
}

// entry returns the pattern and the condition that an entry stands for.
func (w *world) entry(from ref, entry string) (string, condition) {
	if at, found := w.find(from, api.Permissions, entry); found {
		return w.defined[at].permission, w.defined[at].when
	}
	if builtIn, found := w.named[entry]; found {
		return builtIn.permission, builtIn.when
	}
	return entry, always
}

func (w *world) customRole(at address) role { return union(w.entriesOf(at)) }

func union(roles []role) role {
	all := role{}
	for _, r := range roles {
		maps.Copy(all, r)
	}
	return all
}

// entriesOf returns what each entry of a custom role gives, those of its groups included.
func (w *world) entriesOf(at address) (all []role) {
	d := w.defined[at]
	add := func(l level, from ref, entries []string) {
		for _, entry := range entries {
			pattern, when := w.entry(from, entry)
			if when == sameTier {
				when.tier = d.tier
			}
			r := role{}
			for _, permission := range w.matching(pattern) {
				r[power{l, permission, when}] = true
			}
			all = append(all, r)
		}
	}
	for l, entries := range d.entries {
		add(level(l), at.scope, entries)
	}
	for _, name := range d.groups {
		group, _ := w.find(at.scope, api.Groups, name)
		add(allow, group.scope, w.defined[group].entries[allow])
	}
	return all
}

// mentions returns a definition's entries, and its permission if it is one.
func (d definition) mentions() []string {
	return filter(append(slices.Concat(d.entries[:]...), d.permission), func(entry string) bool { return entry != "" })
}

// uses returns the groups and permissions that a definition names, at any remove.
func (w *world) uses(at address) (used []address) {
	d := w.defined[at]
	for kind, names := range map[api.DefinitionKind][]string{api.Groups: d.groups, api.Permissions: d.mentions()} {
		for _, name := range names {
			if found, ok := w.find(at.scope, kind, name); ok {
				used = append(append(used, found), w.uses(found)...)
			}
		}
	}
	return used
}

// unknownNames counts what a definition names that does not exist, as when the scope
// that defined it was deleted. Such a name gives nothing.
func (w *world) unknownNames(at address) (count int) {
	for _, name := range w.defined[at].groups {
		if _, found := w.find(at.scope, api.Groups, name); !found {
			count++
		}
	}
	for _, entry := range w.defined[at].mentions() {
		pattern, _ := w.entry(at.scope, entry)
		if pattern == entry && !strings.Contains(pattern, "*") && !slices.Contains(w.askable(at.scope), pattern) {
			count++
		}
	}
	return count
}

// shadows reports whether another definition has the name here, above or below.
func (w *world) shadows(at address) bool {
	grantable := func(a address) bool { return a.kind == api.Roles || a.kind == api.Permissions }
	for other := range w.defined {
		if other != at && other.name == at.name && (other.kind == at.kind || grantable(other) && grantable(at)) &&
			(w.within(at.scope, other.scope) || w.within(other.scope, at.scope)) {
			return true
		}
	}
	return false
}

// lastExpiry returns when the last assignment of a definition ends, and whether it has one.
func (w *world) lastExpiry(at address, onlyToSets bool) (last instant, assigned bool) {
	last = w.now
	for a, expires := range w.grants {
		if named, _ := w.definitionOf(a); named == at && (!onlyToSets || w.isSet(a.subject)) {
			last, assigned = max(last, expires), true
		}
	}
	return last, assigned
}

// breaksUse reports whether a change leaves something naming what no longer exists.
func (w *world) breaksUse(after *world) bool {
	for at := range after.defined {
		if after.unknownNames(at) > w.unknownNames(at) {
			return true
		}
	}
	for a := range w.grants {
		if w.relation(a.relation, a.on) != nil && after.relation(a.relation, a.on) == nil {
			return true
		}
	}
	for o := range w.objects {
		if len(after.kindOf(o).actions) == 0 {
			return true
		}
	}
	return false
}
