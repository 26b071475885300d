package proptest

import (
	"fmt"
	"strings"
)

// claim is a question about one name: an id, an email or a group.
type claim struct {
	subject string
	question
}

// newClaim has a context that meets every condition it can, which no stock check may follow.
func newClaim(subject, permission string, on ref) claim {
	c := claim{subject, question{permission: permission, on: on}}
	id := c.caller().id
	c.context = facts{"createdBy": id, "userId": id, "amount": "1", "state": "open", "tier": tiers[0]}
	return c
}

func (c claim) String() string { return fmt.Sprintf("%q, %s on %v", c.subject, c.permission, c.on) }

// caller has no other name that holds anything.
func (c claim) caller() caller {
	switch subjectType, id := splitSubject(c.subject); subjectType {
	case "email":
		return caller{id: "nobody", email: id}
	case "group":
		return caller{id: "nobody", groups: []string{id}}
	default:
		return caller{id: id}
	}
}

// plainGrants returns the built-in roles that give the permission with no condition or prerequisite.
// What is public is given to user:*, and so to ids alone.
func (w *world) plainGrants(c claim) []assignment {
	held := w.held
	if strings.HasPrefix(c.subject, "user:") {
		held = w.open
	}
	return filter(held(c.caller(), c.on), func(a assignment) bool {
		return w.kindOf(a.on).roles[a.relation].has(power{allow, c.permission, condition{here: a.on == c.on}})
	})
}

// behind returns the ids, emails and groups that each set of a world stands for, at any depth.
func (w *world) behind() map[string][]string {
	names := map[string][]string{}
	for _, name := range sortedSet(subjectsOf(keysOf(w.grants))) {
		if w.needFor(name) == grant {
			for _, holder := range w.withSets([]string{name}) {
				names[holder] = append(names[holder], name)
			}
		}
	}
	return names
}

// claimsIn returns, for each grant, each name behind it and each object that it might reach, a permission
// that it gives outright and one that it gives under a condition. Custom objects have no can_ relations.
func (r comparison) claimsIn(w *world) (claims []claim) {
	objects := filter(keysOf(w.objects), func(o ref) bool { return o.project == "" })
	behind, isPlain := w.behind(), func(c condition) bool { return c == condition{here: c.here} }
	behind[everybody] = []string{"user:" + stranger.id}
	for _, a := range keysOf(w.grants) {
		outright, guarded := map[string]bool{}, map[string]bool{}
		for p := range w.relation(a.relation, a.on) {
			outright[p.permission] = outright[p.permission] || p.level == allow && isPlain(p.when)
			guarded[p.permission] = guarded[p.permission] || p.level == allow && !isPlain(p.when)
		}
		for _, o := range filter(objects, func(o ref) bool { return r.mightReach(w, a, o) }) {
			for _, given := range []map[string]bool{outright, guarded} {
				if permission := pick(r.generator, filter(r.permissions[o.kind], func(p string) bool { return given[p] })); permission != "" {
					for _, name := range behind[a.subject] {
						claims = append(claims, newClaim(name, permission, o))
					}
					if a.subject == everybody {
						claims = append(claims, newClaim(r.subject(), permission, o))
					}
				}
			}
		}
	}
	return claims
}

// mightReach also follows former parents. A tuple left behind by a deleted one gives nothing
// until its id is used again.
func (r comparison) mightReach(w *world, a assignment, o ref) bool {
	for link := range r.everBelow {
		if link[0] == o && w.within(link[1], a.on) {
			return true
		}
	}
	return w.within(o, a.on)
}
