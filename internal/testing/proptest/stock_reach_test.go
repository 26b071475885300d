package proptest

import (
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
)

// record notes what kind of case an agreement was.
func (r comparison) record(c claim, plain, others []assignment) {
	if len(plain) == 0 {
		for _, a := range others {
			r.reach("only Remit: " + r.groundOf(a, c))
		}
		if len(others) == 0 {
			r.reach("deny")
			r.reachIf(map[string]bool{"deny below allow_here": slices.ContainsFunc(r.held(c.caller(), c.on), func(a assignment) bool { return r.givesOnlyHere(a, c) })})
		}
		return
	}
	subjectType, name := splitSubject(c.subject)
	only := func(wanted func(assignment) bool) bool { return every(plain, wanted) }
	r.reachIf(map[string]bool{
		"allow": true, "allow for " + subjectType: true,
		"inherited allow":           !slices.ContainsFunc(plain, func(a assignment) bool { return a.on == c.on }),
		"allow on an orphan":        r.objects[c.on].orphan,
		"allow for an escaped name": strings.Contains(encodeID(name), "%"),
		"allow for a long name":     strings.HasPrefix(encodeID(name), "~"),
		"allow on an escaped id":    strings.Contains(encodeID(c.on.id), "%"),
		"allow on a long id":        strings.HasPrefix(encodeID(c.on.id), "~"),

		"allow through a set for " + subjectType: only(func(a assignment) bool { return r.isSet(a.subject) }),
		"allow through two sets": only(func(a assignment) bool {
			return r.isSet(a.subject) && !slices.Contains(r.joined([]string{c.subject}), a.subject)
		}),
		"allow through a scope's set":            only(func(a assignment) bool { return r.kindOf(r.setObject(a.subject)).scope }),
		"allow through a set with an escaped id": only(func(a assignment) bool { return strings.Contains(encodeID(r.setObject(a.subject).id), "%") }),
		"allow through a role that extends a set's": only(func(a assignment) bool {
			return r.isSet(a.subject) && slices.ContainsFunc(r.reaching([]string{c.subject}, r.setObject(a.subject)), func(m assignment) bool {
				return slices.Contains(r.fills(m), a.subject) && setName(m.on, m.relation) != a.subject
			})
		}),
		"allow as anyone":             only(func(a assignment) bool { return a.subject == everybody }),
		"allow through nested scopes": only(func(a assignment) bool { return r.passesNesting(c.on, a.on) }),
		"allow only here":             only(func(a assignment) bool { return r.givesOnlyHere(a, c) }),
	})
}

func (w *world) givesOnlyHere(a assignment, c claim) bool {
	builtIn := w.kindOf(a.on).roles[a.relation]
	return builtIn[power{allow, c.permission, condition{here: true}}] && !builtIn[power{allow, c.permission, always}]
}

func (w *world) groundOf(a assignment, c claim) string {
	if builtIn, found := w.kindOf(a.on).roles[a.relation]; found {
		switch {
		case builtIn.has(power{allow, c.permission, condition{here: true}}) && a.subject == everybody:
			return "anyone, for an email or a group"
		case builtIn[power{allow, c.permission, always.requiring(w.traitsOf(a).requires...)}]:
			return "prerequisite"
		}
		return "condition"
	}
	if _, custom := w.find(a.on, api.Roles, a.relation); custom {
		return "custom role"
	}
	return "direct grant"
}
