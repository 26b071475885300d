package rules

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// Authority is what lets one caller hand out roles on one object. Its methods are the one
// rule behind every grant, every revocation and every edit of a definition.
//
// The caller needs "grant" or "delegate" for all that a role allows, and "delegate" for all
// that it grants or delegates. A set or anyone gets nothing without "delegate", since the caller
// does not choose who that is. What they give cannot outlast their right to give it.
type Authority struct {
	Catalog *model.Catalog
	// Admin is a platform admin, who needs no right.
	Admin bool
	// Rights are the confirmed proofs of MayHandOut on the object. For revoking, those on the
	// tenant count too where the object has lost its parent.
	Rights []Proof

	// The rest counts only for revoking.

	// OwnNames are the caller's id and email.
	OwnNames []subject.Name
	// Owner holds the owning, or protected, role of a tenant that the object belongs to.
	Owner bool
}

// JustNow is how long a change lasts that gives nothing, such as a revocation.
const JustNow Instant = 0

// MayGrant refuses unless the caller may grant a role on an object to a name, until an instant.
func (a Authority) MayGrant(to subject.Name, role *model.Role, on *Object, until Instant) error {
	doing := fmt.Sprintf("grant %s on %s", role.Name, on)
	if isOpen(to) {
		doing += " to " + to.Describe()
	}
	return a.mayHandOut(role, on, until, isOpen(to), doing)
}

// isOpen reports whether others than the giver decide who is behind a name.
func isOpen(name subject.Name) bool { return name.IsSet() || name == subject.Anyone }

func (a Authority) mayHandOut(role *model.Role, on *Object, until Instant, byDelegate bool, doing string) error {
	if !byDelegate {
		return cmp.Or(a.Covers(role, on, until, doing), a.hasSomeRight(on, until, "'grant' or 'delegate'", doing))
	}
	a = a.only(func(p Proof) bool { return len(p.rightsOn(on).Delegate) > 0 })
	return cmp.Or(a.Covers(delegating(role), on, until, doing), a.hasSomeRight(on, until, "'delegate'", doing))
}

// delegating returns a role that delegates all that another has.
func delegating(role *model.Role) *model.Role {
	return &model.Role{Delegate: slices.Concat(role.Allow, role.Grant, role.Delegate)}
}

// only returns the authority with just the rights that pass a test.
func (a Authority) only(passes func(Proof) bool) Authority {
	a.Rights = slices.DeleteFunc(slices.Clone(a.Rights), func(p Proof) bool { return !passes(p) })
	return a
}

// MayRevoke refuses unless the caller may take a role on an object from a name. Unless they
// revoke freely, that needs the right to grant it.
func (a Authority) MayRevoke(from subject.Name, role *model.Role, on *Object) error {
	if a.RevokesFreely(from) {
		return nil
	}
	return a.mayHandOut(role, on, JustNow, false, fmt.Sprintf("revoke %s on %s", role.Name, on))
}

// RevokesFreely reports whether the caller needs no right to revoke from a name. Anyone may give
// up their own roles, and an owner may take any, so that a leaver can always be removed. That
// a tenant keeps its last owner is another rule, in governance/owner.go.
func (a Authority) RevokesFreely(from subject.Name) bool {
	return a.Admin || a.Owner || slices.Contains(a.OwnNames, from)
}

// MayRevokeSomething refuses a caller who could take no role at all from a name.
func (a Authority) MayRevokeSomething(from subject.Name, on *Object, doing string) error {
	if a.RevokesFreely(from) {
		return nil
	}
	return a.hasSomeRight(on, JustNow, "'grant' or 'delegate'", doing)
}

// Covers refuses unless the caller's rights reach all of a role, until an instant. An edit of
// a definition needs this for each role that it affects. doing completes "you may not".
func (a Authority) Covers(role *model.Role, on *Object, until Instant, doing string) error {
	if a.Admin || a.Catalog.Shortfall(a.lasting(on, until), role, on.Kind).IsEmpty() {
		return nil
	}
	shortfall := a.Catalog.Shortfall(a.lasting(on, JustNow), role, on.Kind)
	if shortfall.IsEmpty() {
		return a.outlasted(until, doing)
	}
	var lacks []string
	if len(shortfall.Grant) > 0 {
		lacks = append(lacks, "'grant' or 'delegate' for "+SomeOf(shortfall.Grant))
	}
	if len(shortfall.Delegate) > 0 {
		lacks = append(lacks, "'delegate' for "+SomeOf(shortfall.Delegate))
	}
	if slices.ContainsFunc(a.Rights, hasNarrowRight) {
		lacks[len(lacks)-1] += ". A right that you have only as allow_here, or under a prerequisite, covers only the same, and only while that is met"
	}
	return api.CodeForbidden.Problemf("you may not %s: you lack %s", doing, strings.Join(lacks, "; and "))
}

func hasNarrowRight(p Proof) bool {
	role := p.Last().Role
	return slices.ContainsFunc(slices.Concat(role.Grant, role.Delegate), func(e model.Entry) bool { return e.Here || len(e.Requires) > 0 })
}

// CoversAdditions refuses an edit of a role that a set holds until an instant, unless the caller
// may delegate all that the edit adds.
func (a Authority) CoversAdditions(before, after *model.Role, on *Object, until Instant, doing string) error {
	had := &model.Rights{}
	had.Add(&model.Role{Grant: slices.Concat(before.Allow, before.Grant), Delegate: before.Delegate})
	added := after.Only(func(e model.Entry) bool {
		return !a.Catalog.Shortfall(had, &model.Role{Allow: []model.Entry{e}}, on.Kind).IsEmpty()
	})
	return a.Covers(delegating(added), on, until, doing+", which a set holds")
}

// hasSomeRight is needed even for a role that gives nothing today, since it may give more tomorrow.
func (a Authority) hasSomeRight(on *Object, until Instant, right, doing string) error {
	switch {
	case a.Admin, !a.lasting(on, until).IsEmpty():
		return nil
	case a.lasting(on, JustNow).IsEmpty():
		return api.CodeForbidden.Problemf("you may not %s: you hold no %s right there", doing, right)
	}
	return a.outlasted(until, doing)
}

// lasting returns the rights on an object that last until an instant.
func (a Authority) lasting(on *Object, until Instant) *model.Rights {
	rights := &model.Rights{}
	for _, proof := range a.Rights {
		if proof.Expires() >= until {
			rights.Add(proof.rightsOn(on))
		}
	}
	return rights
}

// rightsOn returns the part of a proof's role that counts on an object, given the prerequisites
// that the proof has met.
func (p Proof) rightsOn(o *Object) *model.Role {
	isUnmet := func(required model.Permission) bool {
		return !slices.ContainsFunc(p.Prerequisites, func(met Prerequisite) bool { return met.Permission == required })
	}
	return p.Last().RoleOn(o).Only(func(e model.Entry) bool { return !slices.ContainsFunc(e.Requires, isUnmet) })
}

// lastEndBefore returns when the rights that do not last until an instant have all ended.
func (a Authority) lastEndBefore(until Instant) (ends Instant) {
	for _, proof := range a.Rights {
		if proof.Expires() < until {
			ends = max(ends, proof.Expires())
		}
	}
	return ends
}

func (a Authority) outlasted(until Instant, doing string) error {
	return api.CodeForbidden.Problemf("you may not %s: it would outlast your own right to give it, which expires by %s; "+
		"what you give needs an expires_at no later than your own", doing, a.lastEndBefore(until))
}
