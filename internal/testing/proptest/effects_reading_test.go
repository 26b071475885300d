package proptest

import (
	"maps"
	"slices"
)

// reading is a world at one instant, which works each thing out once.
type reading struct {
	*world
	holdings map[[2]string][]assignment
	gives    map[assignment][2]role
	usable   map[[2]ref][]role
}

func newReading(w *world, now instant) reading {
	return reading{w.at(now), map[[2]string][]assignment{}, map[assignment][2]role{}, map[[2]ref][]role{}}
}

// grantsOf leaves out what is public, which has a holder of its own.
func (r reading) grantsOf(who caller) []assignment {
	key := [2]string{who.id, who.set}
	if _, known := r.holdings[key]; !known {
		names := r.namesOf(who)
		r.holdings[key] = filter(slices.Collect(maps.Keys(r.grants)), func(a assignment) bool { return slices.Contains(names, a.subject) })
	}
	return r.holdings[key]
}

// role returns what an assignment gives on its own object, or else on one below it.
func (r reading) role(a assignment, on ref) role {
	if _, known := r.gives[a]; !known {
		whole := r.relation(a.relation, a.on)
		r.gives[a] = [2]role{whole, whole.inherited()}
	}
	if on == a.on {
		return r.gives[a][0]
	}
	return r.gives[a][1]
}

// roles returns what a holder has at a place, as it counts on an object that is or will be there or below.
func (r reading) roles(who caller, at, on ref) (roles []role) {
	chain := r.chain(at)
	for _, a := range filter(r.grantsOf(who), func(a assignment) bool { return slices.Contains(chain, a.on) }) {
		roles = append(roles, r.role(a, on))
	}
	return roles
}

// rights is roles, less what has a prerequisite that the caller meets neither at the place nor above
// it. A reading is asked about the rights of one caller only.
func (r reading) rights(by caller, at, on ref) []role {
	key := [2]ref{at, on}
	if _, known := r.usable[key]; known || at == nowhere {
		return r.usable[key]
	}
	if at == on {
		r.usable[key] = r.world.rights(by, at, r.now)
	} else {
		r.usable[key] = r.rightsBelow(by, at, r.now)
	}
	r.usable[key] = append(r.usable[key], r.rights(by, r.objects[at].parent, nowhere)...)
	return r.usable[key]
}
