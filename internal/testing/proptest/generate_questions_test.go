package proptest

import (
	"cmp"
	"slices"
)

// question leans to the pool's permissions.
func (g *generator) question(on ref) question {
	permission := g.permission(on)
	if g.percent(30) {
		permission = pick(g, g.askable(on))
	}
	return question{permission, on, g.context(permission, pick(g, g.people)), on.project}
}

// context has values on both sides of each condition, and leaves some out.
func (g *generator) context(permission string, who caller) facts {
	someone := pick(g, []caller{who, pick(g, g.people)}).id
	registered := pick(g, g.objectsOf(resourceOf(permission))).id
	context := facts{}
	for _, fact := range [][2]string{
		{"amount", pick(g, []string{"99", "100"})}, {"state", pick(g, []string{"open", "frozen"})}, {"tier", pick(g, tiers)},
		{"createdBy", someone}, {"userId", someone}, {"id", cmp.Or(registered, someone)},
	} {
		if g.percent(65) {
			context[fact[0]] = fact[1]
		}
	}
	return context
}

// guarded returns the permissions that the caller has only under a condition, by condition.
func (w *world) guarded(who caller, on ref) map[condition][]string {
	guarded, askable, roles := map[condition][]string{}, w.askable(on), w.rights(who, on, w.now)
	for _, held := range roles {
		for p := range held {
			outright := func(r role) bool { return r[power{allow, p.permission, always}] }
			if p.level == allow && p.when != always && slices.Contains(askable, p.permission) && !slices.ContainsFunc(roles, outright) {
				guarded[p.when] = sortedSet(append(guarded[p.when], p.permission))
			}
		}
	}
	return guarded
}
