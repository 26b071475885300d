package proptest

import (
	"cmp"
	"maps"
	"net/http"
	"slices"

	"github.com/remit-authz/remit/api"
)

func (c setParentCall) leavesTenant(w *world) bool {
	return w.above(c.child) == nowhere || w.tenant(w.above(c.child)) != w.tenant(c.parent)
}

func (c setParentCall) ownsInPlace(w *world, by caller) bool {
	child, until := w.objects[c.child], w.now
	if c.leavesTenant(w) {
		until = never
	}
	return (child.parent == c.parent || w.belongs(c.parent, child.keeper)) && w.owns(by, w.above(c.child), until)
}

// dropRevived takes out of an attached orphan's definitions the names that have got a meaning.
func (c setParentCall) dropRevived(w, after *world) {
	for at, d := range w.defined {
		if !w.within(at.scope, c.child) {
			continue
		}
		stays := func(kind api.DefinitionKind) func(string) bool {
			return func(name string) bool {
				_, had := w.find(at.scope, kind, name)
				_, has := after.find(at.scope, kind, name)
				return had || !has
			}
		}
		d.groups = filter(d.groups, stays(api.Groups))
		for l := range d.entries {
			d.entries[l] = filter(d.entries[l], stays(api.Permissions))
		}
		after.defined[at] = d
	}
}

func (c setParentCall) mayMove(w *world, by caller) bool {
	k, from := w.kindOf(c.child), w.above(c.child)
	switch {
	case c.ownsInPlace(w, by):
		return true
	case !w.may(by, k.register, c.parent):
		return false
	case c.leavesTenant(w):
		return w.owns(by, cmp.Or(from, c.child), never)
	case c.nestsInPlace(w):
		return w.owns(by, from, w.now) || c.mayMoveAsResource(w, by) && c.mayDeleteAllBelow(w, by)
	case k.scope || w.objects[c.child].orphan:
		return w.owns(by, from, w.now)
	default:
		return c.mayMoveAsResource(w, by)
	}
}

// nestsInPlace reports whether the call moves, within its tenant, a scope that nests and is no tenant.
func (c setParentCall) nestsInPlace(w *world) bool {
	return w.nests(c.child.kind) && w.kindOf(c.child).protected == "" && !w.objects[c.child].orphan && !c.leavesTenant(w)
}

func (c setParentCall) mayMoveAsResource(w *world, by caller) bool {
	k := w.kindOf(c.child)
	return w.may(by, k.remove, c.child) && w.may(by, k.register, w.above(c.child)) && w.may(by, k.register, c.parent)
}

func (c setParentCall) mayDeleteAllBelow(w *world, by caller) bool {
	for _, k := range w.kinds {
		if slices.Contains(w.below[c.child.kind], k.resource) && !w.hasOutright(by, k.remove, c.child) {
			return false
		}
	}
	return true
}

// hasOutright reports whether the caller has a permission on all that could be on or below an object.
func (w *world) hasOutright(c caller, permission string, on ref) bool {
	return slices.ContainsFunc(w.rolesOn(on, w.held(c, on)), func(r role) bool { return r[power{allow, permission, always}] })
}

// splitsASet reports whether a move leaves a set holding something in another tenant than its own,
// other than as a platform admin shared it.
func splitsASet(w, after *world) bool {
	moved := func(o ref) bool { return w.tenant(o) != after.tenant(o) }
	for a := range after.grants {
		if after.crossesTenants(a) && (!w.crossesTenants(a) || moved(a.on) || moved(w.setObject(a.subject))) {
			return true
		}
	}
	return false
}

// entersTenant reports whether the call brings into a tenant what is not one itself.
func (c setParentCall) entersTenant(w *world) bool {
	return w.kindOf(c.child).protected == "" && c.leavesTenant(w)
}

// carriesAttributes reports whether the call brings in attributes that the mover could not set there.
func (c setParentCall) carriesAttributes(w *world, by caller) bool {
	return c.entersTenant(w) && slices.ContainsFunc(w.subtree(c.child), func(o ref) bool {
		switch needs := w.kindOf(o).setAttributes; {
		case len(w.attributes[o]) == 0, needs == "$none":
			return false
		case needs == "":
			return !w.owns(by, c.parent, w.now)
		default:
			return !w.hasOutright(by, needs, c.parent)
		}
	})
}

func (c setParentCall) carriesTooMuch(w, after *world, by caller) bool {
	for a, expires := range after.grants {
		if c.entersTenant(w) && after.belongs(a.on, c.child) && !w.suffice(w.rightsBelow(by, c.parent, expires), a, w.needFor(a.subject)) {
			return true
		}
	}
	return false
}

// enriches reports whether the mover or the public would inherit, for however long, what the mover
// neither had nor could give for as long. What was public may stay so.
func (c setParentCall) enriches(w *world, by caller) bool {
	for _, until := range slices.Compact(slices.Sorted(maps.Values(w.grants))) {
		then := w.lasting(until)
		had, givers := then.rolesOn(c.child, then.held(by, c.child)), w.rights(by, c.child, until)
		if w.owns(by, c.child, w.now) {
			givers = w.rightsOver(by, c.child, until)
			for _, keeper := range w.keepers(c.child) {
				had = append(had, then.rolesOn(c.child, then.held(by, keeper))...)
			}
		}
		if w.owns(by, c.child, never) {
			givers = append(givers, w.rightsBelow(by, c.parent, until)...)
		}
		for _, a := range filter(then.open(by, c.parent), func(a assignment) bool { return !w.within(c.child, a.on) }) {
			old := had
			if a.subject == everybody {
				old = slices.Concat(had, then.rolesOn(c.child, then.open(caller{}, c.child)))
			}
			gained := w.relation(a.relation, a.on).inherited().without(func(p power) bool {
				return slices.ContainsFunc(old, func(r role) bool { return r.has(p) })
			})
			if !w.coversAll(givers, gained, c.child.kind, grant) {
				return true
			}
		}
	}
	return false
}

func (c setParentCall) move(w *world, o *outcome) {
	o.after.objects[c.child] = object{parent: c.parent, creator: w.objects[c.child].creator}
	attaches := w.objects[c.child].keeper != nowhere
	if attaches {
		c.dropRevived(w, o.after)
	}
	left := func(scope ref) bool { return w.within(c.child, scope) && !o.after.within(c.child, scope) }
	for at := range w.defined {
		if w.within(at.scope, c.child) {
			stranded := slices.ContainsFunc(w.uses(at), func(used address) bool { return left(used.scope) })
			o.refuseIf(stranded, http.StatusConflict, "strands a definition")
			o.refuseIf(o.after.unknownNames(at) < w.unknownNames(at) && !attaches, http.StatusConflict, "gives a lost name a meaning")
			o.refuseIf(o.after.shadows(at), http.StatusConflict, "shadows")
		}
	}
	maps.DeleteFunc(o.after.grants, func(a assignment, _ instant) bool {
		at, isCustom := w.definitionOf(a)
		return isCustom && w.within(a.on, c.child) && left(at.scope)
	})
}
