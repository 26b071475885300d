package proptest

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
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
	o.refuseIf(!privileged && !w.may(by, k.register, c.parent), http.StatusForbidden, "no create")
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
	}
	return o
}

func (c setParentCall) mayMove(w *world, by caller) bool {
	k, from := w.kindOf(c.child), w.objects[c.child].parent
	switch {
	case w.objects[c.child].orphan, !w.may(by, k.register, c.parent):
		return false
	case k.scope || w.tenant(c.child) != w.tenant(c.parent):
		return w.owns(by, cmp.Or(from, c.child))
	default:
		return w.may(by, k.remove, c.child) && w.may(by, k.register, from)
	}
}

func (c setParentCall) move(w *world, o *outcome) {
	o.after.objects[c.child] = object{parent: c.parent, creator: w.objects[c.child].creator}
	left := func(scope ref) bool { return w.within(c.child, scope) && !o.after.within(c.child, scope) }
	for at := range w.defined {
		if w.within(at.scope, c.child) {
			stranded := slices.ContainsFunc(w.uses(at), func(used address) bool { return left(used.scope) })
			o.refuseIf(stranded, http.StatusConflict, "strands a definition")
			o.refuseIf(o.after.unknownNames(at) < w.unknownNames(at), http.StatusConflict, "gives a lost name a meaning")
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
		return by.admin || by.registrar && !w.kindOf(c.object).scope || w.may(by, w.kindOf(x).remove, x)
	}
	o.refuseIf(!mayDelete(c.object), http.StatusForbidden, "no delete")
	gone := filter(w.subtree(c.object), func(x ref) bool {
		return c.cascade || x == c.object || x.project != "" && w.objects[x].parent == c.object
	})
	for _, x := range gone {
		o.refuseIf(c.cascade && mayDelete(c.object) && !mayDelete(x), http.StatusForbidden, "no delete below")
		delete(o.after.objects, x)
		if x.project == "" {
			o.after.reserved[x] = w.tenant(w.objects[x].parent)
		}
	}
	for x, stays := range o.after.objects {
		if slices.Contains(gone, stays.parent) {
			o.after.objects[x] = object{creator: stays.creator, orphan: true}
		}
	}
	maps.DeleteFunc(o.after.grants, func(a assignment, _ instant) bool {
		at, isCustom := w.definitionOf(a)
		return slices.Contains(gone, a.on) || isCustom && !o.after.within(a.on, at.scope)
	})
	maps.DeleteFunc(o.after.defined, func(at address, _ definition) bool { return slices.Contains(gone, at.scope) })
	return o.hideFromOutsider(w, by, c.object)
}
