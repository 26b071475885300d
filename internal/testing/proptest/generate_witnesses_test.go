package proptest

import (
	"slices"
	"strings"
)

// plantWitnesses adds two people, and makes grants to those who have little else. Otherwise few
// answers would rest on a deep set, a condition or a stored attribute alone.
func (g *generator) plantWitnesses(do func(call)) {
	g.people = append(g.people, caller{id: g.prefix + "cy"})
	g.plantLimited(do, g.builtInRoles)
	g.people = append(g.people, caller{id: g.prefix + "di"})
	g.plantInnerMember(do)
	g.plantLimited(do, func(ref) []string { return namesIn(g.named) })
	for _, o := range keysOf(g.objects) {
		// These attributes meet the conditions, and the top of the larger tree always has them.
		if len(g.profile.conditions) > 0 && (2*len(g.subtree(o)) > len(g.objects) || g.percent(30)) {
			do(setAttributesCall{o, facts{"amount": "99", "state": "open", "status": "published", "plan": "pro"}})
		}
	}
}

// plantLimited gives each of some relations that has a condition of any sort to
// somebody who has little else, as high in a tree as it can be held.
func (g *generator) plantLimited(do func(call), relations func(ref) []string) {
	objects, planted := keysOf(g.objects), map[string]bool{}
	slices.SortStableFunc(objects, func(a, b ref) int { return len(g.subtree(b)) - len(g.subtree(a)) })
	for _, on := range objects {
		for _, name := range relations(on) {
			limited := g.relation(name, on).without(func(p power) bool { return p.when == always })
			if len(limited) > 0 && !planted[name] && name != g.kindOf(on).protected {
				planted[name] = true
				do(grantCall{assignment{pick(g, g.poorest(on).names()), name, on}, never})
			}
		}
	}
}

// plantInnerMember puts somebody in the set that is a member of the most others.
func (g *generator) plantInnerMember(do func(call)) {
	if held := g.grantsToSets(); len(held) > 0 {
		depth := func(a assignment) int { return len(g.withSets([]string{a.subject})) }
		set := slices.MaxFunc(held, func(a, b assignment) int { return depth(a) - depth(b) }).subject
		on := g.setObject(set)
		member := "user:" + g.poorest(g.root(on)).id
		do(grantCall{assignment{member, set[strings.LastIndex(set, "#")+1:], on}, never})
		// Leaving a scope that the set is not in takes nothing that the set gives.
		if scope := g.near(on, filter(g.objectsOf(g.profile.scopes...), func(o ref) bool { return !g.belongs(on, o) })); scope != nowhere {
			do(revokeAllCall{[]string{member}, scope})
		}
	}
}

// poorest returns whoever holds the least with no condition, on an object, above it or below it.
func (g *generator) poorest(o ref) caller {
	wealth := func(who caller) (count int) {
		names := g.namesOf(who)
		for a := range g.grants {
			if slices.Contains(names, a.subject) && (g.within(a.on, o) || g.within(o, a.on)) {
				count += len(g.relation(a.relation, a.on).without(func(p power) bool { return p.when != always }))
			}
		}
		return count
	}
	return slices.MinFunc(g.people, func(a, b caller) int { return wealth(a) - wealth(b) })
}
