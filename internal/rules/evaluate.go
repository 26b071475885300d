package rules

import (
	"cmp"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
	"github.com/remit-authz/remit/model/condition"
)

// Evaluate is the one decision behind every check, explanation and list, and behind the right
// to grant. It follows each path from the subject, through any sets, to a role on the object or
// above it. A path is a proof if the role has what is asked for, no hop has expired, any
// condition is true and every prerequisite is met. One proof allows: access only adds up. Every
// other path to what is asked for leaves a reason. Being a platform admin proves nothing, and
// an inactive user has no path at all.
//
// The verdict is Remit's own. An allow counts once OpenFGA has confirmed a proof of it; in a
// shared store, a check also counts the tuples that others wrote. See state/confirm.go.
func Evaluate(q Question, facts Facts) Verdict {
	if q.Subject.Inactive {
		return Verdict{}
	}
	e := evaluation{Question: q, Facts: facts}
	for i := range facts.Grants {
		g := &facts.Grants[i]
		// What is held below the object that is asked on counts only for a prerequisite.
		counts := (q.Public || g.Subject != subject.Anyone) && (q.Named == nil || q.On.IsWithin(g.On))
		if counts && e.follow(facts.Grants[i:i+1:i+1]) {
			break
		}
	}
	return e.verdict
}

// evaluation is one Evaluate in the making.
type evaluation struct {
	Question
	Facts
	verdict Verdict
	// known is what conditions have read so far, and required the verdict on each prerequisite.
	known    *condition.Facts
	required map[model.Permission]Verdict
}

// follow weighs each way in which one grant could meet the claim. It reports whether that is enough.
func (e *evaluation) follow(grant Path) (enough bool) {
	g := grant.Last()
	if e.Claim != MayDo {
		return slices.ContainsFunc(e.Claim.ways(g), func(requires []model.Permission) bool { return e.weigh(Proof{Path: grant}, requires) })
	}
	for i := range g.Role.Allow {
		entry := &g.Role.Allow[i]
		counts := entry.Matches(e.Permission) && (!entry.Here || e.IsAbout(g.On)) && (!e.isPrerequisite || len(entry.Requires) == 0)
		if counts && e.weigh(Proof{Path: grant, Entry: entry}, entry.Requires) {
			return true
		}
	}
	return false
}

// weigh adds a path to the proofs if it holds, and else to the reasons.
func (e *evaluation) weigh(p Proof, requires []model.Permission) (enough bool) {
	if via := e.Sets[p.Last().Subject]; via != nil {
		p.Path = append(via.Path(), p.Path...)
	}
	reason := Reason{Proof: p}
	e.verdict.ReadClock = e.verdict.ReadClock || p.Expires() != Never || p.Entry != nil && p.Entry.Condition != nil
	if p.ExpiredAt(e.Now) != nil {
		reason.Code = api.ReasonExpired
	} else if p.Entry != nil && p.Entry.Condition != nil {
		switch outcome := e.test(p.Entry.Condition); outcome.Truth {
		case condition.True:
		case condition.False:
			reason.Code = api.ReasonConditionFalse
		default:
			reason.Code, reason.Missing = api.ReasonMissingAttribute, outcome.Missing
		}
	}
	for _, permission := range requires {
		if reason.Code == "" || reason.isUndecided() {
			e.require(permission, &reason)
		}
	}
	if reason.Code == "" {
		e.verdict.Allowed, e.verdict.Proofs = true, append(e.verdict.Proofs, reason.Proof)
	} else {
		e.verdict.Reasons = append(e.verdict.Reasons, reason)
	}
	return e.verdict.Allowed && e.FirstProof
}

// require adds the longest-lasting proof of a prerequisite, or else says that it is missing.
func (e *evaluation) require(permission model.Permission, reason *Reason) {
	q := e.Prerequisite(permission)
	verdict, asked := e.required[permission]
	if !asked && q.On != nil {
		facts := e.Facts
		facts.Grants = slices.DeleteFunc(slices.Clone(facts.Grants), func(g Grant) bool { return !q.On.IsWithin(g.On) })
		if verdict = Evaluate(q, facts); e.required == nil {
			e.required = map[model.Permission]Verdict{}
		}
		e.required[permission], e.verdict.Unread = verdict, append(e.verdict.Unread, verdict.Unread...)
		e.verdict.ReadClock = e.verdict.ReadClock || verdict.ReadClock
	}
	if !verdict.Allowed {
		missing := verdict.missing()
		if e.Subject.MayMeet != nil && q.On != nil && e.Subject.MayMeet(permission) {
			missing = append(missing, "user.id")
		}
		if len(missing) > 0 {
			missing = slices.Compact(slices.Sorted(slices.Values(append(missing, reason.Missing...))))
		}
		reason.Code, reason.Prerequisite, reason.Missing, verdict = api.ReasonPrerequisiteMissing, permission, missing, verdict.Undecided()
	}
	if verdict.Allowed {
		longest := slices.MaxFunc(verdict.Proofs, func(a, b Proof) int { return cmp.Compare(a.Expires(), b.Expires()) })
		reason.Prerequisites = append(reason.Prerequisites, Prerequisite{permission, q.On, longest})
	}
}
