package rules

import (
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// This file judges a move by what it gives: to those whose grants come along, and to the
// mover. What others inherit at the new place is the purpose of a move, and is not judged.

// LeavesTenant reports whether a move takes an object from one tenant, or from none, to
// another. For a tenant, it is about the tenant above it.
func LeavesTenant(object, parent *Object) bool {
	return object.Above() == nil || object.Above().Tenant().Ref != parent.Tenant().Ref
}

// MovesAsResource reports whether a kind is a scope that nests and is no tenant.
func MovesAsResource(kind *model.Kind) bool { return kind.Nests() && kind.Protected == nil }

// MovesInOneStep reports whether a move leaves all that is below the object as it is stored.
func MovesInOneStep(object, parent *Object) bool {
	return MovesAsResource(object.Kind) && !LeavesTenant(object, parent)
}

// PutsAcrossTenants reports whether a move leaves a grant with a set that only a platform admin
// could have given it to. One that was so before stays, if neither end changes its tenant.
func PutsAcrossTenants(on, setObject, moved, parent *Object) bool {
	onAfter, setAfter := on.After(moved, parent), setObject.After(moved, parent)
	staysPut := on.Tenant().Ref == onAfter.Tenant().Ref && setObject.Tenant().Ref == setAfter.Tenant().Ref
	return IsAcrossTenants(onAfter, setAfter) && (!IsAcrossTenants(on, setObject) || !staysPut)
}

// MayBringIn refuses to carry grants into a tenant that the mover could not have made there.
// The authority is that on the parent: rights on the object do not count, as they come along too.
func (a Authority) MayBringIn(carried []Grant, object, parent *Object) error {
	// Grants of one role on one kind share a verdict, if the same rights outlast them.
	type alike struct {
		definedIn      UID
		relation, kind string
		outlasts       Instant
		open           bool
	}
	grantable := map[alike]bool{}
	var beyond []string
	for _, g := range carried {
		like := alike{g.DefinedIn, g.Relation, g.Type, a.lastEndBefore(g.Expires), isOpen(g.Subject)}
		if _, judged := grantable[like]; !judged {
			grantable[like] = a.MayGrant(g.Subject, g.Role, g.On, g.Expires) == nil
		}
		if !grantable[like] {
			beyond = append(beyond, fmt.Sprintf("%s of %s on %s", g.Relation, g.Subject.Describe(), g.On))
		}
	}
	if len(beyond) == 0 {
		return nil
	}
	return api.CodeConflict.Problemf("moving %s to %s would bring in grants that you could not give there, or not for as long: %s. Revoke them first",
		object, parent, SomeOf(beyond))
}

// MayInherit refuses a move by which the mover would inherit a permission or a right that they
// neither had on the object, nor could give themselves, for as long. The proofs are of all
// that is granted to the mover or to anyone: on the object, and on the parent.
func MayInherit(catalog *model.Catalog, object, parent *Object, had, onParent []Proof) error {
	inherited := slices.DeleteFunc(slices.Clone(onParent), func(p Proof) bool { return object.IsWithin(p.Last().On) })
	// An owner for good may give the object away, so what they may delegate at the new place counts too.
	ownsForGood := slices.ContainsFunc(had, func(p Proof) bool { return p.Last().IsProtected() && p.Expires() == Never })
	var gains []string
	for _, next := range inherited {
		var rights, rightsOrUse model.Rights
		for _, old := range had {
			// A link can be revoked, so it must not turn into access in person.
			isOnlyALink := old.Last().Subject == subject.Anyone && next.Last().Subject != subject.Anyone
			if role := old.Last().RoleOn(object); old.Expires() >= next.Expires() && !isOnlyALink {
				rights.Add(role)
				rightsOrUse.Add(&model.Role{Grant: slices.Concat(role.Allow, role.Grant), Delegate: role.Delegate})
			}
		}
		for _, there := range inherited {
			if delegated := (&model.Role{Delegate: there.Last().RoleOn(object).Delegate}); ownsForGood && there.Expires() >= next.Expires() {
				rights.Add(delegated)
				rightsOrUse.Add(delegated)
			}
		}
		role := next.Last().RoleOn(object)
		for _, entry := range catalog.Shortfall(&rightsOrUse, &model.Role{Allow: role.Allow}, object.Kind).Grant {
			if next.Last().Subject == subject.Anyone {
				entry += " (as would anyone)"
			}
			gains = append(gains, entry)
		}
		// A right to grant is had, or could be given, exactly if it could be used.
		handedOut := catalog.Shortfall(&rights, &model.Role{Allow: role.Grant, Delegate: role.Delegate}, object.Kind)
		for _, entry := range slices.Concat(handedOut.Grant, handedOut.Delegate) {
			gains = append(gains, "the right to hand out "+entry)
		}
	}
	if len(gains) == 0 {
		return nil
	}
	return api.CodeForbidden.Problemf("you may not move %s to %s: there you would gain what you neither have on it nor could grant, or not for as long: %s",
		object, parent, SomeOf(slices.Compact(slices.Sorted(slices.Values(gains)))))
}
