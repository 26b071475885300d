package rules

import (
	"maps"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
	"github.com/remit-authz/remit/model/condition"
)

// Evaluate is the one decision behind every check, explanation and list, and behind the right
// to grant. It follows each path from the subject to a role on the object or above it. A path
// is a proof if the role has what is asked for, no hop has expired, and any condition is true.
// One proof allows: access only adds up. Every other path to what is asked for leaves a reason,
// which explanations and CouldGive rely on. Being a platform admin proves nothing.
//
// The verdict is Remit's own. An allow counts once OpenFGA has confirmed a proof of it; in a
// shared store, a check also counts the tuples that others wrote. See state/confirm.go.
func Evaluate(q Question, facts Facts) (verdict Verdict) {
	for i := range facts.Grants {
		// Each grant is to one of the subject's own names, so it is a path of one hop.
		path := Path(facts.Grants[i : i+1 : i+1])
		if q.Claim != MayDo {
			if q.Claim.isMetBy(path.Last()) && verdict.weigh(Proof{Path: path}, &q, facts.Now) {
				return verdict
			}
			continue
		}
		entries := path.Last().Role.Allow
		for e := range entries {
			if entries[e].Matches(q.Permission) && verdict.weigh(Proof{Path: path, Entry: &entries[e]}, &q, facts.Now) {
				return verdict
			}
		}
	}
	return verdict
}

// weigh adds a path to the proofs if it holds, and else to the reasons. It reports whether that is enough.
func (v *Verdict) weigh(p Proof, q *Question, now Instant) (enough bool) {
	reason := Reason{Proof: p}
	if p.ExpiredAt(now) != nil {
		reason.Code = api.ReasonExpired
	} else if p.Entry != nil && p.Entry.Condition != nil {
		switch outcome := p.Entry.Condition.Eval(q.attributes()); outcome.Truth {
		case condition.True:
		case condition.False:
			reason.Code = api.ReasonConditionFalse
		default:
			reason.Code, reason.Missing = api.ReasonMissingAttribute, outcome.Missing
		}
	}
	if reason.Code == "" {
		v.Allowed, v.Proofs = true, append(v.Proofs, p)
	} else {
		v.Reasons = append(v.Reasons, reason)
	}
	return v.Allowed && q.FirstProof
}

// CouldGive reports whether a grant could prove a permission on some object at or below its
// own. A list looks only under such grants.
func (g *Grant) CouldGive(permission model.Permission) bool {
	verdict := Evaluate(Question{Permission: permission, On: g.On, FirstProof: true}, Facts{Grants: []Grant{*g}})
	return verdict.Allowed || len(verdict.Reasons) > 0
}

// Question asks whether a claim is true of a subject on an object.
type Question struct {
	Subject    Subject
	Claim      Claim
	Permission model.Permission
	On         *Object
	// Context is what the caller says of the resource, and Named the registered object that
	// its id names within a scope, if any.
	Context api.Attributes
	Named   *Object
	// FirstProof spares the search for more.
	FirstProof bool

	known *condition.Facts
}

// Subject is whom a question is about.
type Subject struct {
	// Names are their id, their email and their groups.
	Names subject.Names
	// ID is empty if the subject is known only by an email or as a group.
	ID       string
	Metadata api.Attributes
}

// Claim is what a question asks for.
type Claim int

// The claims.
const (
	// MayDo asks for the question's permission. Nobody has the zero one.
	MayDo Claim = iota
	// MayHandOut asks for a role with a grant or a delegate right.
	MayHandOut
	// Owns asks for a tenant's protected role.
	Owns
	// HoldsAny asks for any role or direct grant.
	HoldsAny
)

func (c Claim) isMetBy(g *Grant) bool {
	return c == HoldsAny || c == Owns && g.IsProtected() || c == MayHandOut && len(g.Role.Grant)+len(g.Role.Delegate) > 0
}

// The attributes of a resource that Remit knows itself.
const (
	IDAttribute      = "id"
	creatorAttribute = "createdBy"
)

// attributes returns what conditions may read. What is stored wins over the context.
func (q *Question) attributes() condition.Facts {
	if q.known != nil {
		return *q.known
	}
	known := &condition.Facts{UserID: q.Subject.ID, UserMetadata: q.Subject.Metadata, Resource: q.Context}
	resource := q.Named
	if q.Permission.Resource == q.On.Kind.Resource {
		resource = q.On
	}
	if resource != nil {
		known.Resource = make(api.Attributes, len(q.Context)+2)
		maps.Copy(known.Resource, q.Context)
		known.Resource[IDAttribute] = resource.ID
		if resource.Creator != "" {
			known.Resource[creatorAttribute] = resource.Creator
		}
	}
	q.known = known
	return *known
}

// Facts are what is stored that bears on a question.
type Facts struct {
	// Grants are the subject's on the object's chain, nearest first, the expired ones included.
	Grants []Grant
	Now    Instant
}
