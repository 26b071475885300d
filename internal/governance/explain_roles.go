package governance

import (
	"cmp"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/model"
)

// maxSuggestions bounds the roles that an explanation offers.
const maxSuggestions = 10

// offer is a role on an object, with all that it would give there.
type offer struct {
	role  *model.Role
	on    *rules.Object
	gives map[power]bool
}

// power is one of the ways to do or to hand out a permission, with that permission's key.
type power struct {
	way        int
	permission string
}

// isWithin reports whether the other offer gives all that this one does.
func (o offer) isWithin(other offer) bool {
	if len(o.gives) > len(other.gives) || o.on != other.on && !o.on.IsWithin(other.on) {
		return false
	}
	for power := range o.gives {
		if !other.gives[power] {
			return false
		}
	}
	return true
}

// smallestRoles returns the roles that would turn a deny into an allow, less those
// that give all that another does and more.
func (r *request) smallestRoles(q rules.Question) (suggestions []api.RoleSuggestion, _ error) {
	var smallest []offer
	// A role further up opens more objects, however few permissions it has. In this order no
	// offer comes before a smaller one, so each is compared only with those that were taken.
	for on := range q.On.Chain() {
		offers, err := r.offersOn(on, q)
		if err != nil {
			return nil, err
		}
		slices.SortStableFunc(offers, func(a, b offer) int { return cmp.Compare(len(a.gives), len(b.gives)) })
		for _, next := range offers {
			if slices.ContainsFunc(smallest, func(o offer) bool { return o.isWithin(next) && !next.isWithin(o) }) {
				continue
			}
			smallest = append(smallest, next)
			if suggestions = append(suggestions, api.RoleSuggestion{Relation: next.role.Name, Object: on.Address()}); len(suggestions) == maxSuggestions {
				return suggestions, nil
			}
		}
	}
	return suggestions, nil
}

// offersOn returns the roles that would turn a deny into an allow, if they were held on an object.
func (r *request) offersOn(on *rules.Object, q rules.Question) (offers []offer, _ error) {
	roles, err := r.assignableRoles(on)
	if err != nil {
		return nil, err
	}
	answers, err := r.view.Answers(on)
	if err != nil {
		return nil, err
	}
	answers = append(answers, q.Permission)
	for _, role := range roles {
		supposed := rules.Grant{Assignment: rules.Assignment{Expires: rules.Never}, On: on, Role: role}
		if verdict, err := r.view.Evaluate(q, nil, supposed); err != nil {
			return nil, err
		} else if slices.ContainsFunc(verdict.Proofs, isSupposed) {
			offers = append(offers, offer{role, on, powers(role, answers)})
		}
	}
	return offers, nil
}

// isSupposed reports whether a proof rests on a grant that nobody holds.
func isSupposed(proof rules.Proof) bool {
	return proof.Last().Subject == "" || slices.ContainsFunc(proof.Prerequisites, func(p rules.Prerequisite) bool { return isSupposed(p.Proof) })
}

func (r *request) assignableRoles(on *rules.Object) ([]*model.Role, error) {
	custom, err := r.view.Definitions(on, api.Roles)
	if err != nil {
		return nil, err
	}
	roles := slices.Clone(on.Kind.Roles)
	for _, d := range custom {
		relation, err := r.view.Resolver().Relation(on, d.Name)
		if err != nil {
			return nil, err
		}
		if relation != nil {
			roles = append(roles, relation.Role)
		}
	}
	return roles, nil
}

// powers returns what a role lets its holder do and hand out, among the permissions.
func powers(role *model.Role, permissions []model.Permission) map[power]bool {
	gives := map[power]bool{}
	for _, permission := range permissions {
		matches := func(entry model.Entry) bool { return entry.Matches(permission) }
		holds, delegates := role.Holds(permission), slices.ContainsFunc(role.Delegate, matches)
		for way, has := range [...]bool{
			holds != model.NotHeld,
			holds == model.Held,
			role.HoldsBelow(permission) != model.NotHeld,
			delegates || slices.ContainsFunc(role.Grant, matches),
			delegates,
		} {
			if has {
				gives[power{way, permission.Key()}] = true
			}
		}
	}
	return gives
}
