package proptest

import (
	"fmt"
	"maps"
	"slices"
)

// effect is what one accepted call did. Nothing here knows which call it was, or any rule for
// accepting one: only what a grant gives, and the exceptions that the manual names.
type effect struct {
	before, after *world
	by            caller
	people        []caller
}

// baseline is what a person had, and the roles by whose rights the caller could have added to it.
type baseline struct{ had, givers []role }

func (b baseline) accountsFor(p power) bool {
	inAny := func(roles []role, levels ...level) bool {
		return slices.ContainsFunc(roles, func(r role) bool {
			return slices.ContainsFunc(levels, func(l level) bool { return r[power{l, p.permission, always}] || r[power{l, p.permission, p.when}] })
		})
	}
	switch p.level {
	case allow:
		return inAny(b.had, allow) || inAny(b.givers, grant, delegate)
	case grant:
		return inAny(b.had, grant, delegate) || inAny(b.givers, delegate)
	default:
		return inAny(b.had, delegate) || inAny(b.givers, delegate)
	}
}

// gains compares everybody's permissions and rights on every object, now and after each expiry.
func (e effect) gains() (found []string) {
	instants := slices.Concat([]instant{e.after.now}, slices.Collect(maps.Values(e.before.grants)), slices.Collect(maps.Values(e.after.grants)))
	slices.Sort(instants)
	for _, now := range filter(slices.Compact(instants), func(i instant) bool { return i != never }) {
		was, is := newReading(e.before.at(now)), newReading(e.after.at(now))
		for o := range is.objects {
			for _, who := range e.people {
				for _, b := range e.baselines(was, who, o) {
					if p, gained := b.firstGain(is, who, o); gained {
						found = append(found, fmt.Sprintf("%q has %v on %v, %d s from now", who.id, p, o, now-e.after.now))
					}
				}
			}
		}
	}
	return found
}

func (b baseline) firstGain(is reading, who caller, o ref) (power, bool) {
	for _, r := range is.roles(who, o) {
		if slices.ContainsFunc(b.had, func(had role) bool { return maps.Equal(had, r) }) {
			continue
		}
		for p := range r {
			if is.applies(p.permission, o.kind) && !b.accountsFor(p) {
				return p, true
			}
		}
	}
	return power{}, false
}

// baselines returns one for the place where an object was, and one for a tenant that it is new to.
func (e effect) baselines(was reading, who caller, o ref) (all []baseline) {
	// The call put this object, which is o or above it, under a parent.
	placed := e.after.nearest(o, func(x ref) bool {
		parent := e.after.objects[x].parent
		return parent != nowhere && parent != e.before.objects[x].parent
	})
	parent := e.after.objects[placed].parent
	there := baseline{had: was.roles(who, parent), givers: was.roles(e.by, parent)}
	isTenant := e.after.kinds[placed.kind].protected != ""
	if !e.before.exists(o) || placed != nowhere && !isTenant && e.before.tenant(placed) != e.after.tenant(placed) {
		all = append(all, there)
	}
	if !e.before.exists(o) {
		return all
	}
	here := baseline{had: was.roles(who, o), givers: was.roles(e.by, o)}
	switch {
	case placed == nowhere:
	case who.id != e.by.id:
		// Others inherit what there is at the new place.
		here.had = slices.Concat(here.had, there.had)
	case len(e.before.ownerships(placed, e.by)) > 0:
		// An orphan is still its owner's, and an owner for good may give an object away.
		for _, above := range e.before.lineage(placed) {
			here.had, here.givers = slices.Concat(here.had, was.roles(who, above)), slices.Concat(here.givers, was.roles(who, above))
		}
		if isAmong(e.by, e.before.controllers(e.people, placed)) {
			here.givers = slices.Concat(here.givers, there.givers)
		}
	}
	return append(all, here)
}

// losses names each object that is still there, and that somebody other than its owners took
// from them. An owner may be replaced while another stays, but no object may leave one.
func (e effect) losses() (found []string) {
	for o := range e.after.objects {
		had, has := e.before.controllers(e.people, o), e.after.controllers(e.people, o)
		if len(had) == 0 || isAmong(e.by, had) {
			continue
		}
		if !slices.ContainsFunc(had, func(owner caller) bool { return isAmong(owner, has) }) {
			found = append(found, fmt.Sprintf("%v has none of its owners left", o))
		}
		for _, tenant := range e.before.lineage(o) {
			if len(e.before.controllers(e.people, tenant)) > 0 && e.before.kinds[tenant.kind].protected != "" && !e.after.belongs(o, tenant) {
				found = append(found, fmt.Sprintf("%v has left %v", o, tenant))
			}
		}
	}
	return found
}

// controllers returns the people who own an object for good.
func (w *world) controllers(people []caller, o ref) []caller {
	return filter(people, func(who caller) bool {
		return slices.ContainsFunc(w.ownerships(o, who), func(a assignment) bool { return w.grants[a] == never })
	})
}

func isAmong(who caller, people []caller) bool {
	return slices.ContainsFunc(people, func(other caller) bool { return other.id == who.id })
}

// reading is a world with each grant spelled out once.
type reading struct {
	*world
	gives map[assignment]role
}

func newReading(w *world) reading { return reading{w, map[assignment]role{}} }

func (r reading) roles(who caller, on ref) (roles []role) {
	for _, a := range r.held(who, on) {
		if _, known := r.gives[a]; !known {
			r.gives[a] = r.relation(a.relation, a.on)
		}
		roles = append(roles, r.gives[a])
	}
	return roles
}
