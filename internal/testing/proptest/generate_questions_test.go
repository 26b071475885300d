package proptest

import (
	"cmp"
	"maps"
	"slices"
)

// question leans to the pool's permissions.
func (g *generator) question(on ref) question {
	permission := g.permission(on)
	if g.percent(30) {
		permission = pick(g, g.askable(on))
	}
	return question{permission: permission, on: on, context: g.context(permission, pick(g, g.people)), project: on.project, bare: g.isBare(on)}
}

// isBare chooses how to spell an action, where the spelling counts.
func (g *generator) isBare(on ref) bool { return g.nests(on.kind) && g.percent(40) }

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
	if len(g.profile.conditions) > 0 {
		maps.Copy(context, g.someAttributes())
		maps.Copy(context, g.requestFacts())
	}
	return context
}

// listing leans to a permission of the object's.
func (g *generator) listing(who caller, near ref) listing {
	permission := pick(g, g.kindOf(near).actions)
	l := listing{
		action:  pick(g, []string{"", actionOf(permission)}),
		project: pick(g, []string{near.project, g.projectOf(near).id}), includePublic: g.percent(40),
	}
	if near.project == "" && g.percent(30) {
		permission = pick(g, g.askable(ref{kind: near.kind}))
		l.action, l.kind = permission, near.kind
	}
	if g.percent(40) {
		l.context = g.context(permission, who)
	}
	return l
}

// guarded returns the permissions that the caller has only under a condition, by condition. What
// counts only further up is among them.
func (w *world) guarded(who caller, on ref) map[condition][]string {
	var roles []role
	for _, a := range w.open(who, on) {
		roles = append(roles, w.relation(a.relation, a.on))
	}
	guarded, askable := map[condition][]string{}, w.askable(on)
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

// telling returns a permission that the caller is likely to have only by a condition, by a set or
// as anyone, or "".
func (g *generator) telling(who caller, on ref) string {
	guarded := g.guarded(who, on)
	choices := []string{pick(g, guarded[pick(g, keysOf(guarded))])}
	for _, a := range filter(keysOf(g.grants), func(a assignment) bool { return g.needFor(a.subject) == delegate && g.within(on, a.on) }) {
		gives := map[string]bool{}
		for p := range g.relation(a.relation, a.on) {
			gives[p.permission] = true
		}
		choices = append(choices, pick(g, filter(g.askable(on), func(permission string) bool { return gives[permission] })))
	}
	return pick(g, filter(choices, func(permission string) bool { return permission != "" }))
}
