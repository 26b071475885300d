package governance

import (
	"cmp"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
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
		if may, err := w.mayOnAllBelow(kind.Delete, scope); !may {
			return false, kind.Delete.String() + " on it and on all below it, with no condition or prerequisite", err
		}
	}
	return true, "", nil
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
