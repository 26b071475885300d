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
	role *model.Role
	on   *rules.Object
	// height counts the steps up from the object that was asked about.
	height int
	gives  map[string]bool
}

// isWithin reports whether the other offer gives all that this one does.
func (o offer) isWithin(other offer) bool {
	if o.on != other.on && !o.on.IsWithin(other.on) {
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
func (r *request) smallestRoles(q rules.Question) ([]api.RoleSuggestion, error) {
	var smallest []offer
	for height, on := range slices.Collect(q.On.Chain()) {
		roles, err := r.assignableRoles(on)
		if err != nil {
			return nil, err
		}
		answers, err := r.view.Answers(on)
		if err != nil {
			return nil, err
		}
		for _, role := range roles {
			supposed := rules.Grant{Assignment: rules.Assignment{Expires: rules.Never}, On: on, Role: role}
			if verdict, err := r.view.Evaluate(q, nil, supposed); err != nil {
				return nil, err
			} else if !slices.ContainsFunc(verdict.Proofs, isSupposed) {
				continue
			}
			next := offer{role, on, height, powers(role, append(answers, q.Permission))}
			if !slices.ContainsFunc(smallest, func(o offer) bool { return o.isWithin(next) && !next.isWithin(o) }) {
				smallest = slices.DeleteFunc(smallest, func(o offer) bool { return next.isWithin(o) && !o.isWithin(next) })
				smallest = append(smallest, next)
			}
		}
	}
	// A role further up opens more objects, however few permissions it has.
	slices.SortStableFunc(smallest, func(a, b offer) int {
		return cmp.Or(cmp.Compare(a.height, b.height), cmp.Compare(len(a.gives), len(b.gives)))
	})
	var suggestions []api.RoleSuggestion
	for _, o := range smallest[:min(len(smallest), maxSuggestions)] {
		suggestions = append(suggestions, api.RoleSuggestion{Relation: o.role.Name, Object: o.on.Address()})
	}
	return suggestions, nil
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
func powers(role *model.Role, permissions []model.Permission) map[string]bool {
	gives := map[string]bool{}
	for _, permission := range permissions {
		matches := func(entry model.Entry) bool { return entry.Matches(permission) }
		holds, delegates := role.Holds(permission), slices.ContainsFunc(role.Delegate, matches)
		for power, has := range map[string]bool{
			"maybe ":    holds != model.NotHeld,
			"allow ":    holds == model.Held,
			"below ":    role.HoldsBelow(permission) != model.NotHeld,
			"grant ":    delegates || slices.ContainsFunc(role.Grant, matches),
			"delegate ": delegates,
		} {
			if has {
				gives[power+permission.Key()] = true
			}
		}
	}
	return gives
}
