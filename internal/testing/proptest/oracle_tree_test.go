package proptest

import (
	"cmp"
	"maps"
	"net/http"
	"slices"

	"github.com/remit-authz/remit/api"
)

type setParentCall struct {
	child, parent ref
	createdBy     string
}

func (c setParentCall) predict(w *world, by caller) *outcome {
	o := w.expect()
	k := w.kindOf(c.child)
	privileged := by.admin || by.registrar && !k.scope
	o.refuseIf(len(k.actions) == 0, http.StatusBadRequest, "unknown type")
	o.refuseIf(!privileged && !c.ownsInPlace(w, by) && !w.may(by, k.register, c.parent), http.StatusForbidden, "no create")
	o.refuseIf(!privileged && c.createdBy != "" && c.createdBy != by.id, http.StatusForbidden, "names a creator")
	o.refuseIf(privileged && !by.admin && !w.exists(c.parent), http.StatusNotFound, "unknown parent")
	if !o.accepted() {
		return o.hideFromOutsider(w, by, c.parent)
	}
	if !w.exists(c.parent) {
		o.after.objects[c.parent] = object{}
		delete(o.after.reserved, c.parent)
	}
	switch {
	case !w.exists(c.child):
		tenant, isReserved := w.reserved[c.child]
		o.refuseIf(isReserved && !by.admin && tenant != w.tenant(c.parent), http.StatusConflict, "reserved id")
		o.after.objects[c.child] = object{parent: c.parent, creator: cmp.Or(c.createdBy, by.id)}
		delete(o.after.reserved, c.child)
	case w.objects[c.child].parent != c.parent:
		o.refuseIf(!by.admin && !c.mayMove(w, by), http.StatusConflict, "may not move")
		c.move(w, o)
		o.keepOwner(w, by)
		if !by.admin && c.mayMove(w, by) {
			o.refuseIf(c.carriesTooMuch(w, o.after, by), http.StatusConflict, "carries grants")
			o.refuseIf(c.enriches(w, by), http.StatusForbidden, "mover gains")
		}
	}
	return o
}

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
	case k.scope || w.objects[c.child].orphan:
		return w.owns(by, from, w.now)
	default:
		return w.may(by, k.remove, c.child) && w.may(by, k.register, from)
	}
}

func (c setParentCall) carriesTooMuch(w, after *world, by caller) bool {
	if w.kindOf(c.child).protected != "" || !c.leavesTenant(w) {
		return false
	}
	for a, expires := range after.grants {
		if !after.belongs(a.on, c.child) {
			continue
		}
		rights := w.rights(by, c.parent, expires)
		for p := range w.relation(a.relation, a.on) {
			if w.applies(p.permission, a.on.kind) && !covers(rights, p) {
				return true
			}
		}
		if !w.hasSomeRight(by, c.parent, expires) {
			return true
		}
	}
	return false
}

func (c setParentCall) enriches(w *world, by caller) bool {
	for _, a := range filter(w.held(by, c.parent), func(a assignment) bool { return !w.within(c.child, a.on) }) {
		until := w.grants[a]
		had := w.rights(by, c.child, until)
		if w.owns(by, c.child, w.now) {
			for _, above := range w.lineage(c.child) {
				had = append(had, w.rights(by, above, until)...)
			}
		}
		givers := had
		if w.owns(by, c.child, never) {
			givers = slices.Concat(had, w.rights(by, c.parent, until))
		}
		for p := range w.relation(a.relation, a.on) {
			holds := func(r role) bool { return r[p] || r[power{p.level, p.permission, always}] }
			if w.applies(p.permission, c.child.kind) && !slices.ContainsFunc(had, holds) && !covers(givers, p) {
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

type deleteCall struct {
	object  ref
	cascade bool
}

func (c deleteCall) predict(w *world, by caller) *outcome {
	o := w.expect()
	o.refuseIf(len(w.kindOf(c.object).actions) == 0, http.StatusBadRequest, "unknown type")
	mayDelete := func(x ref) bool {
		return by.admin || by.registrar && !w.kindOf(c.object).scope || w.owns(by, x, w.now) || w.may(by, w.kindOf(x).remove, x)
	}
	o.refuseIf(!mayDelete(c.object), http.StatusForbidden, "no delete")
	gone := filter(w.subtree(c.object), func(x ref) bool {
		return c.cascade || x == c.object || x.project != "" && w.objects[x].parent == c.object
	})
	for _, x := range gone {
		o.refuseIf(c.cascade && mayDelete(c.object) && !mayDelete(x), http.StatusForbidden, "no delete below")
		delete(o.after.objects, x)
		if x.project == "" {
			o.after.reserved[x] = w.tenant(w.above(x))
		}
	}
	keeper := w.tenant(w.above(c.object))
	if w.kinds[keeper.kind].protected == "" {
		keeper = nowhere
	}
	for x, stays := range o.after.objects {
		if slices.Contains(gone, w.above(x)) {
			o.after.objects[x] = object{creator: stays.creator, orphan: true, keeper: keeper}
			o.refuseIf(w.kindOf(c.object).protected != "" && !by.admin && !w.owns(by, c.object, never), http.StatusForbidden, "frees a tenant's children")
		}
	}
	maps.DeleteFunc(o.after.grants, func(a assignment, _ instant) bool {
		at, isCustom := w.definitionOf(a)
		return slices.Contains(gone, a.on) || isCustom && !o.after.within(a.on, at.scope)
	})
	maps.DeleteFunc(o.after.defined, func(at address, _ definition) bool { return slices.Contains(gone, at.scope) })
	return o.hideFromOutsider(w, by, c.object)
}
