package governance

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
)

// This file says who may move what, and where to.

func (w *write) requireMover(object, parent *rules.Object) error {
	if w.Caller.Admin {
		return nil
	}
	may, needs, err := w.mayMove(object, parent)
	if may || err != nil {
		return err
	}
	if outsider, err := w.isOutsider(object); outsider || err != nil {
		return cmp.Or(err, taken(object))
	}
	return api.CodeConflict.Problemf("%s is already registered, and moving it to %s needs %s", object, parent, needs)
}

// mayMove also says what the move needs.
func (w *write) mayMove(object, parent *rules.Object) (may bool, needs string, err error) {
	if may, err = w.ownsInPlace(object, parent); may || err != nil {
		return may, "", err
	}
	kind, from, leaves := object.Kind, cmp.Or(object.Above(), object), rules.LeavesTenant(object, parent)
	ownerOnly := kind.Scope && !rules.MovesAsResource(kind) || leaves || object.Keeper != nil
	if kind.Register.IsZero() || ownerOnly && from.Tenant().Kind.Protected == nil || !kind.Scope && !ownerOnly && kind.Delete.IsZero() {
		return false, "a platform admin", nil
	}
	// A registrar has come this far without the permission.
	if may, err = w.may(kind.Register, parent); !may {
		return false, kind.Register.String() + " there", err
	}
	ownership := "the owning role of " + from.Tenant().String()
	if leaves {
		may, err = w.owns(from, rules.Never)
		return may, ownership + ", with no expiry", err
	}
	if kind.Scope || ownerOnly {
		if may, err = w.owns(from, rules.JustNow); may || ownerOnly || err != nil {
			return may, ownership, err
		}
		if may, needs, err = w.mayDeleteAllBelow(object); !may {
			return false, cmp.Or(needs, ownership), err
		}
	}
	if may, err = w.may(kind.Delete, object); may {
		may, err = w.may(kind.Register, object.Parent)
	}
	return may, kind.Delete.String() + " on it and " + kind.Register.String() + " on both parents", err
}

// mayDeleteAllBelow judges by kinds, and looks at nothing below the scope. If no permission would
// do, it names none.
func (w *write) mayDeleteAllBelow(scope *rules.Object) (may bool, needs string, _ error) {
	for _, kind := range w.view.Catalog().Kinds {
		if !slices.Contains(kind.Above(), scope.Kind) {
			continue
		} else if kind.Delete.IsZero() {
			return false, "", nil
		}
		verdict, err := w.view.Decide(rules.Question{Subject: w.self, Permission: kind.Delete, On: scope}, state.EveryProof)
		if !slices.ContainsFunc(verdict.Proofs, func(p rules.Proof) bool { return !p.Entry.IsConditional() && !p.Entry.Here }) {
			return false, kind.Delete.String() + " on it and on all below it, with no condition or prerequisite", err
		}
	}
	return true, "", nil
}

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

func (w *write) requireCarriedGrantable(object *rules.Object, below []*rules.Object, parent *rules.Object) error {
	if object.Kind.Protected != nil || !rules.LeavesTenant(object, parent) {
		return nil
	}
	carried, err := w.change.Carried(object, below, parent)
	if err != nil {
		return err
	}
	giver, err := w.authority(parent)
	return cmp.Or(err, giver.MayBringIn(carried, object, parent))
}

func (w *write) requireNoGain(object, parent *rules.Object) error {
	owns, err := w.owns(object, rules.JustNow)
	if err != nil {
		return err
	}
	// An owner's roles on a tenant count for its orphans.
	proofs := w.proofs
	if owns {
		proofs = w.proofsOver
	}
	had, err := proofs(rules.IsGrantedAny, object)
	if err != nil {
		return err
	}
	onParent, err := w.proofs(rules.IsGrantedAny, parent)
	return cmp.Or(err, rules.MayInherit(w.view.Catalog(), object, parent, had, onParent))
}
