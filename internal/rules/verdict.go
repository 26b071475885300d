package rules

import (
	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/model"
)

// Verdict answers a question. The zero value is a deny.
type Verdict struct {
	Allowed bool
	Proofs  []Proof
	// Reasons are the paths that reach what was asked for, and do not hold.
	Reasons []Reason
}

// Undecided returns the verdict that there would be if each missing attribute were favourable.
func (v Verdict) Undecided() (hoped Verdict) {
	for _, reason := range v.Reasons {
		if reason.Code == api.ReasonMissingAttribute {
			hoped.Allowed, hoped.Proofs = true, append(hoped.Proofs, reason.Proof)
		}
	}
	return hoped
}

// Proof shows how a subject comes by what was asked for.
type Proof struct {
	Path
	// Entry is the line of the last hop's role that has the permission, or nil if none was asked for.
	Entry *model.Entry
}

// Reason is a proof that fails, and why.
type Reason struct {
	Proof
	Code api.ReasonCode
	// Missing are the attributes that a condition lacks.
	Missing []string
}

// Path is the hops from a subject to a role. The first is a grant to one of the subject's
// names, and each later one a grant to those who hold the one before. It is never empty.
type Path []Grant

// Last returns the grant of the role that the path leads to.
func (p Path) Last() *Grant { return &p[len(p)-1] }

// Expires returns the earliest expiry on the path.
func (p Path) Expires() Instant {
	earliest := Never
	for i := range p {
		earliest = min(earliest, p[i].Expires)
	}
	return earliest
}

// ExpiredAt returns the first hop that no longer counts at an instant, or nil.
func (p Path) ExpiredAt(now Instant) *Grant {
	for i := range p {
		if !p[i].LiveAt(now) {
			return &p[i]
		}
	}
	return nil
}
