package rules

import (
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/model"
)

// Verdict answers a question. The zero value is a deny.
type Verdict struct {
	Allowed bool
	Proofs  []Proof
	// Reasons are the paths that reach what was asked for, and do not hold.
	Reasons []Reason
	// Unread are the objects whose attributes the facts lack. With them, there may be more proofs.
	Unread []*Object
	// ReadClock is false if the same facts give this verdict at any time.
	ReadClock bool
}

// Undecided returns the verdict that there would be if each missing attribute were favourable.
func (v Verdict) Undecided() (hoped Verdict) {
	for _, reason := range v.Reasons {
		if reason.isUndecided() {
			hoped.Allowed, hoped.Proofs = true, append(hoped.Proofs, reason.Proof)
		}
	}
	return hoped
}

// missing returns the attributes that could turn a deny.
func (v Verdict) missing() (attributes []string) {
	for _, reason := range v.Reasons {
		attributes = append(attributes, reason.Missing...)
	}
	return attributes
}

// Proof shows how a subject comes by what was asked for.
type Proof struct {
	Path
	// Entry is the line of the last hop's role that has the permission, or nil if none was asked for.
	Entry         *model.Entry
	Prerequisites []Prerequisite
}

// Prerequisite is a proof that another rests on.
type Prerequisite struct {
	Permission model.Permission
	On         *Object
	Proof
}

// Expires returns the earliest expiry on the path and on those of its prerequisites.
func (p Proof) Expires() Instant {
	earliest := Never
	for i := range p.Path {
		earliest = min(earliest, p.Path[i].Expires)
	}
	for _, required := range p.Prerequisites {
		earliest = min(earliest, required.Expires())
	}
	return earliest
}

// Reason is a proof that fails, and why.
type Reason struct {
	Proof
	Code api.ReasonCode
	// Missing are the attributes that could make it hold.
	Missing []string
	// Prerequisite is the one that is not met.
	Prerequisite model.Permission
}

func (r Reason) isUndecided() bool { return len(r.Missing) > 0 }

// Path is the hops from a subject to a role. The first is a grant to one of the subject's
// names, and each later one a grant to a set that the one before fills. It is never empty.
type Path []Grant

// Last returns the grant of the role that the path leads to.
func (p Path) Last() *Grant { return &p[len(p)-1] }

// ExpiredAt returns the first hop that no longer counts at an instant, or nil.
func (p Path) ExpiredAt(now Instant) *Grant {
	for i := range p {
		if !p[i].LiveAt(now) {
			return &p[i]
		}
	}
	return nil
}

// Straight returns the path as if the subject were directly a member of the set that holds a hop.
func (p Path) Straight(hop int) Path {
	into := p[hop-1]
	into.Subject, into.Relation, into.Expires = p[0].Subject, p[hop].Subject.Set().Role, Proof{Path: p[:hop]}.Expires()
	into.Swept = slices.ContainsFunc(p[:hop], func(g Grant) bool { return g.Swept })
	return append(Path{into}, p[hop:]...)
}
