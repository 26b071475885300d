package rules

import (
	"github.com/remit-authz/remit/internal/rules/subject"
)

// Whoever fills a set hands out all that it holds. So beside the right to grant a role that makes
// somebody a member, or able to appoint members, the caller must either maintain the set, or be
// able to hand out all that it leads to.

// Maintains reports whether the caller's right to make a grant comes from built-in roles that are
// held on the grant's own object.
func (a Authority) Maintains(g Grant) bool {
	own := a.only(func(p Proof) bool { return p.Last().Form == BuiltinRole && p.Last().On.UID == g.On.UID })
	return own.MayGrant(g.Subject, g.Role, g.On, g.Expires) == nil
}

// Lead is a set whose grants somebody would come by.
type Lead struct {
	Set subject.Name
	// Onward says that others could then come by them too, without the caller.
	Onward bool
}

// Leads returns the sets that a new grant opens to its holder.
func (g *Grant) Leads() []Lead { return Lead{Onward: isOpen(g.Subject)}.Through(g) }

// Through returns the sets that one of the lead's grants opens in turn.
func (l Lead) Through(g *Grant) (leads []Lead) {
	for _, set := range g.Fills() {
		leads = append(leads, Lead{set, l.Onward})
	}
	for _, set := range SetsOf(g.Ref, g.Role.Appoints) {
		leads = append(leads, Lead{set, true})
	}
	return leads
}

// MayOpen refuses unless the caller could hand out one of a lead's grants, until an instant.
func (a Authority) MayOpen(l Lead, held Grant, until Instant) error {
	return a.mayHandOut(held.Role, held.On, until, l.Onward, "hand out "+held.Relation+" on "+held.On.String())
}
