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
// that it grants or delegates. What they give cannot outlast their right to give it.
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

// MayGrant refuses unless the caller may grant a role on an object, until an instant.
func (a Authority) MayGrant(role *model.Role, on *Object, until Instant) error {
	doing := fmt.Sprintf("grant %s on %s", role.Name, on)
	return cmp.Or(a.Covers(role, on, until, doing), a.hasSomeRight(until, doing))
}

// MayRevoke refuses unless the caller may take a role on an object from a name. Unless they
// revoke freely, that needs the right to grant it.
func (a Authority) MayRevoke(from subject.Name, role *model.Role, on *Object) error {
	if a.RevokesFreely(from) {
		return nil
	}
	doing := fmt.Sprintf("revoke %s on %s", role.Name, on)
	return cmp.Or(a.Covers(role, on, JustNow, doing), a.hasSomeRight(JustNow, doing))
}

// RevokesFreely reports whether the caller needs no right to revoke from a name. Anyone may give
// up their own roles, and an owner may take any, so that a leaver can always be removed. That
// a tenant keeps its last owner is another rule, in governance/owner.go.
func (a Authority) RevokesFreely(from subject.Name) bool {
	return a.Admin || a.Owner || slices.Contains(a.OwnNames, from)
}

// MayRevokeSomething refuses a caller who could take no role at all from a name.
func (a Authority) MayRevokeSomething(from subject.Name, doing string) error {
	if a.RevokesFreely(from) {
		return nil
	}
	return a.hasSomeRight(JustNow, doing)
}

// Covers refuses unless the caller's rights reach all of a role, until an instant. An edit of
// a definition needs this for each role that it affects. doing completes "you may not".
func (a Authority) Covers(role *model.Role, on *Object, until Instant, doing string) error {
	if a.Admin || a.Catalog.Shortfall(a.lasting(until), role, on.Kind).IsEmpty() {
		return nil
	}
	shortfall := a.Catalog.Shortfall(a.lasting(JustNow), role, on.Kind)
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
	return api.CodeForbidden.Problemf("you may not %s: you lack %s", doing, strings.Join(lacks, "; and "))
}

// hasSomeRight is needed even for a role that gives nothing today, since it may give more tomorrow.
func (a Authority) hasSomeRight(until Instant, doing string) error {
	switch {
	case a.Admin:
	case len(a.Rights) == 0:
		return api.CodeForbidden.Problemf("you may not %s: you hold no 'grant' or 'delegate' right there", doing)
	case a.lasting(until).IsEmpty():
		return a.outlasted(until, doing)
	}
	return nil
}

// lasting returns the rights that last until an instant.
func (a Authority) lasting(until Instant) *model.Rights {
	rights := &model.Rights{}
	for _, proof := range a.Rights {
		if proof.Expires() >= until {
			rights.Add(proof.Last().Role)
		}
	}
	return rights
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
