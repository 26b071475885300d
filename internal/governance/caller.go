package governance

import (
	"cmp"
	"slices"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/model"
)

// This file asks about the caller, for the rules that guard a call.

// may reports whether the caller has a permission on an object, by stored and signed facts alone,
// and not as anyone.
func (r *request) may(permission model.Permission, object *rules.Object) (bool, error) {
	if permission.IsZero() || !object.Exists() {
		return false, nil
	}
	verdict, err := r.view.Decide(rules.Question{Subject: r.self, Permission: permission, On: object}, state.AnyTuples)
	return verdict.Allowed, err
}

// mayOnNearest asks on the nearest object that answers for the permission.
func (r *request) mayOnNearest(permission model.Permission, object *rules.Object) (bool, error) {
	nearest := object.Answering(permission)
	if nearest == nil {
		return false, nil
	}
	return r.may(permission, nearest)
}

// mayOnAllBelow reports whether the caller has a permission on a scope in a way that holds for
// whatever is below it: with no condition or prerequisite, and not only there.
func (r *request) mayOnAllBelow(permission model.Permission, scope *rules.Object) (bool, error) {
	verdict, err := r.view.Decide(rules.Question{Subject: r.self, Permission: permission, On: cmp.Or(scope.Answering(permission), scope)}, state.EveryProof)
	return slices.ContainsFunc(verdict.Proofs, func(p rules.Proof) bool { return !p.Entry.IsConditional() && !p.Entry.Here }), err
}

// proofs returns every confirmed proof of a claim of the caller's, on an object or above it. What
// is public counts only for IsGrantedAny, which authorizes nothing.
func (r *request) proofs(claim rules.Claim, on *rules.Object) ([]rules.Proof, error) {
	verdict, err := r.view.Decide(rules.Question{Subject: r.self, Claim: claim, On: on, Public: claim == rules.IsGrantedAny}, state.EveryProof)
	return verdict.Proofs, err
}

// proofsOver is proofs on every scope that an object belongs to, even one that it no longer
// inherits from.
func (r *request) proofsOver(claim rules.Claim, object *rules.Object) (all []rules.Proof, _ error) {
	for at := object; at != nil; at = at.KeptBy() {
		proofs, err := r.proofs(claim, at)
		if err != nil {
			return nil, err
		}
		all = append(all, proofs...)
	}
	return all, nil
}

// owns reports whether the caller holds a protected role over an object, until an instant at least.
func (r *request) owns(object *rules.Object, until rules.Instant) (bool, error) {
	proofs, err := r.proofsOver(rules.Owns, object)
	return slices.ContainsFunc(proofs, func(p rules.Proof) bool { return p.Expires() >= until }), err
}

// ownsOrphan reports whether the object is or is below an orphan, and the caller owns the
// tenant that keeps it.
func (r *request) ownsOrphan(object *rules.Object) (bool, error) {
	return r.owns(object.KeptBy(), rules.JustNow)
}

// authority loads what lets the caller grant on an object.
func (r *request) authority(on *rules.Object) (a rules.Authority, err error) {
	if a = (rules.Authority{Catalog: r.view.Catalog(), Admin: r.Caller.Admin}); !a.Admin {
		a.Rights, err = r.proofs(rules.MayHandOut, on)
	}
	return a, err
}

// authorityOver is authority, but an owner's rights on a tenant count for its orphans, which they could attach.
func (r *request) authorityOver(on *rules.Object) (rules.Authority, error) {
	a, err := r.authority(on)
	if err != nil || a.Admin {
		return a, err
	}
	owns, err := r.ownsOrphan(on)
	if owns {
		a.Rights, err = r.proofsOver(rules.MayHandOut, on)
	}
	return a, err
}

// authorityToRevoke loads no more than it takes, so that a grant whose tuple is lost stands in
// the way of as few revocations as it can.
func (r *request) authorityToRevoke(from subject.Name, on *rules.Object) (a rules.Authority, err error) {
	if a = (rules.Authority{Catalog: r.view.Catalog(), Admin: r.Caller.Admin, OwnNames: r.ownNames()}); !a.RevokesFreely(from) {
		a.Owner, err = r.owns(on, rules.JustNow)
	}
	if !a.RevokesFreely(from) && err == nil {
		a.Rights, err = r.proofsOver(rules.MayHandOut, on)
	}
	return a, err
}
