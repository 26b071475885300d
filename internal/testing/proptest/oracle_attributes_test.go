package proptest

import (
	"net/http"

	"github.com/remit-authz/remit/api"
)

type setAttributesCall struct {
	object     ref
	attributes facts
}

func (c setAttributesCall) predict(w *world, by caller) *outcome {
	o := w.expect()
	o.refuseIf(!w.maySetAttributes(by, c.object), http.StatusForbidden, "may not set attributes")
	o.refuseIf((by.admin || by.registrar) && !w.exists(c.object), http.StatusNotFound, "unknown object")
	o.refuseIf(c.attributes == nil || c.attributes["id"]+c.attributes["createdBy"] != "", http.StatusBadRequest, "malformed attributes")
	o.refuseIf(len(c.attributes) > api.MaxAttributes, http.StatusRequestEntityTooLarge, "too many attributes")
	o.after.attributes[c.object] = c.attributes
	named := w.kindOf(c.object).setAttributes
	o.noteIf(!by.admin && !by.registrar && named == "", "sets attributes as an owner")
	o.noteIf(!by.admin && !by.registrar && named != "", "sets attributes by a permission")
	if _, refused := o.refusals["may not set attributes"]; refused && named != "" && w.owns(by, c.object, w.now) {
		o.refusals["attributes keep an owner out"] = http.StatusForbidden
		delete(o.refusals, "may not set attributes")
	}
	return o
}

func (w *world) maySetAttributes(c caller, o ref) bool {
	switch needs := w.kindOf(o).setAttributes; {
	case c.admin, c.registrar:
		return true
	case needs == "":
		return w.owns(c, o, w.now)
	default:
		return w.mayOnNearest(c, needs, o)
	}
}

// attributesStatus returns the status of GET attributes.
func (w *world) attributesStatus(c caller, o ref) int {
	switch {
	case !w.maySetAttributes(c, o) && !w.mayInspect(c, o):
		return http.StatusForbidden
	case !w.exists(o):
		return http.StatusNotFound
	}
	return http.StatusOK
}
