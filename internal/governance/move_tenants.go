package governance

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/model"
)

// This file judges what a move carries from one tenant to another.

// requireSetsStayInTenant refuses a move that would leave a set with a grant in another tenant.
// A platform admin may share across tenants, and gets a warning.
func (w *write) requireSetsStayInTenant(object *rules.Object, below []*rules.Object, parent *rules.Object) (warnings *api.List[string], _ error) {
	if len(w.view.Catalog().SetKinds) == 0 || !rules.LeavesTenant(object, parent) {
		return nil, nil //nolint:nilnil // none is an answer
	}
	grants, err := w.change.SetGrantsAround(append([]*rules.Object{object}, below...))
	if err != nil {
		return nil, err
	}
	var across []string
	for _, g := range grants {
		setObject, err := w.view.SetObject(g.Subject)
		switch {
		case err != nil:
			return nil, err
		case !g.LiveAt(w.view.Now()), g.DefinedIn != 0 && g.On.After(object, parent).Find(g.DefinedIn) == nil: // It gives nothing afterwards.
		case !rules.PutsAcrossTenants(g.On, setObject, object, parent):
		case w.Caller.Admin || g.On.BelongsTo(cmp.Or(object.Above(), object).Tenant()):
			across = append(across, fmt.Sprintf("%s of %s on %s", g.Relation, g.Subject.Describe(), g.On))
		default:
			across = append(across, "a grant of "+g.Subject.Describe()+" in another tenant")
		}
	}
	switch named := rules.SomeOf(slices.Compact(slices.Sorted(slices.Values(across)))); {
	case named == "":
		return nil, nil //nolint:nilnil // none is an answer
	case w.Caller.Admin:
		return api.ListOf("these grants are now shared across tenants: " + named), nil
	default:
		return nil, api.CodeConflict.Problemf("moving %s to %s would leave sets with grants in another tenant than their own: %s. Revoke them first", object, parent, named)
	}
}

// requireMayBringIn refuses to carry into a tenant grants or attributes that the mover could not
// have put there.
func (w *write) requireMayBringIn(object *rules.Object, below []*rules.Object, parent *rules.Object) error {
	if object.Kind.Protected != nil || !rules.LeavesTenant(object, parent) {
		return nil
	}
	carried, err := w.change.Carried(object, below, parent)
	if err != nil {
		return err
	}
	giver, err := w.authority(parent)
	return cmp.Or(err, giver.MayBringIn(carried, object, parent), w.requireAttributesSettable(append([]*rules.Object{object}, below...), parent))
}

// requireAttributesSettable lets those pass that only a registrar can have set.
func (w *write) requireAttributesSettable(moved []*rules.Object, parent *rules.Object) error {
	attributed, err := w.change.WithAttributes(moved)
	settable := map[*model.Kind]bool{}
	var beyond []string
	for i := 0; i < len(attributed) && err == nil; i++ {
		kind := attributed[i].Kind
		switch _, judged := settable[kind]; {
		case judged:
		case w.Caller.Registrar || !kind.OwnersSetAttributes && kind.SetAttributes.IsZero():
			settable[kind] = true
		case kind.OwnersSetAttributes:
			settable[kind], err = w.owns(parent, rules.JustNow)
		default:
			settable[kind], err = w.mayOnAllBelow(kind.SetAttributes, parent)
		}
		if !settable[kind] {
			beyond = append(beyond, attributed[i].String())
		}
	}
	if len(beyond) == 0 || err != nil {
		return err
	}
	return api.CodeConflict.Problemf("moving %s to %s would bring in attributes that you could not set there, on %s. Remove them first",
		moved[0], parent, rules.SomeOf(beyond))
}
