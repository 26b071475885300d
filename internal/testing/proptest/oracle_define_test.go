package proptest

import (
	"net/http"
	"slices"

	"github.com/remit-authz/remit/api"
)

type defineCall struct {
	address
	definition
}

func (c defineCall) predict(w *world, by caller) *outcome {
	o := w.expect()
	o.after.defined[c.address] = c.definition
	needed := w.definitions[c.kind].create
	if _, replaces := w.defined[c.address]; replaces {
		needed = w.definitions[c.kind].update
	}
	o.refuseIf(!by.admin && !w.may(by, needed, c.scope), http.StatusForbidden, "may not edit")
	o.refuseIf(o.after.unknownNames(c.address) > 0, http.StatusBadRequest, "unknown name")
	o.refuseIf(o.after.shadows(c.address), http.StatusConflict, "shadows")
	o.refuseIf(c.kind == api.Resources && w.breaksUse(o.after), http.StatusConflict, "in use")
	for at := range o.after.defined {
		if at == c.address || slices.Contains(o.after.uses(at), c.address) {
			o.judgeAffected(w, by, at)
		}
	}
	return o.hideFromOutsider(w, by, c.scope)
}

// judgeAffected needs the right to hand out a definition that an edit touches, before and after.
func (o *outcome) judgeAffected(w *world, by caller, at address) {
	until, assigned := w.lastExpiry(at, false)
	old, entries := union(w.handedOut(at, assigned)), o.after.handedOut(at, assigned)
	// A pattern that adds anything is added whole.
	next, added := union(entries), union(filter(entries, func(entry role) bool { return len(entry.without(old.has)) > 0 }))
	setsUntil, heldBySet := w.lastExpiry(at, true)
	switch {
	case !w.mayHandOut(by, old, at.scope, w.now, grant), !w.mayHandOut(by, next, at.scope, w.now, grant):
		o.refuseIf(true, http.StatusForbidden, "no right")
	case !w.mayHandOut(by, next, at.scope, until, grant):
		o.refuseIf(true, http.StatusForbidden, "outlasts the right")
	case heldBySet:
		o.refuseIf(!w.mayHandOut(by, added, at.scope, setsUntil, delegate), http.StatusForbidden, "adds to what a set holds")
		o.noteIf(!by.admin && len(added) > 0, "adds to what a set holds, with delegate")
	}
}

// handedOut returns the entries of a role, or of a permission that is assigned as one.
func (w *world) handedOut(at address, assigned bool) []role {
	if at.kind == api.Roles {
		return w.entriesOf(at)
	}
	if d := w.defined[at]; assigned {
		return []role{{{allow, d.permission, d.when}: true}}
	}
	return nil
}

type undefineCall struct{ address }

func (c undefineCall) predict(w *world, by caller) *outcome {
	o := w.expect()
	_, exists := w.defined[c.address]
	delete(o.after.defined, c.address)
	unlimited := by.admin || w.owns(by, c.scope, w.now)
	o.refuseIf(!unlimited && !w.may(by, w.definitions[c.kind].remove, c.scope), http.StatusForbidden, "may not edit")
	o.refuseIf(!exists, http.StatusNotFound, "unknown name")
	_, assigned := w.lastExpiry(c.address, false)
	o.refuseIf(assigned || w.breaksUse(o.after), http.StatusConflict, "in use")
	o.refuseIf(!unlimited && !w.mayHandOut(by, union(w.handedOut(c.address, assigned)), c.scope, w.now, grant), http.StatusForbidden, "no right")
	return o.hideFromOutsider(w, by, c.scope)
}
