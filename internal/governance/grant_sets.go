package governance

import (
	"cmp"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// This file guards the grants that a set is given, and those that fill one.

// requireUsableSet refuses a set that the caller cannot see, or that is another tenant's.
func (w *write) requireUsableSet(set subject.Name, on *rules.Object) error {
	object, err := w.view.SetObject(set)
	switch {
	case err != nil, w.Caller.Admin && object.Exists():
		return err
	case w.Caller.Admin:
		return api.CodeNotFound.Problemf("user_or_group: %s is not registered: register it before granting to its set", object)
	}
	switch listed, err := w.mayList(object); {
	case err != nil:
		return err
	case !listed:
		return api.CodeForbidden.Problemf("user_or_group: you may not list %s, or it does not exist: grant to a set that you can see", object)
	case rules.IsAcrossTenants(on, object):
		return api.CodeForbidden.Problemf("%s is of another tenant than %s: only a platform admin shares across tenants", set.Describe(), on)
	}
	return nil
}

// mayList leaves an object of a kind that no permission lists to its inspectors.
func (r *request) mayList(object *rules.Object) (bool, error) {
	switch {
	case !object.Exists():
		return false, nil
	case r.isChecker(), object.Kind.List.IsZero():
		return r.mayInspect(object)
	}
	return r.may(object.Kind.List, object)
}

// requireMayFill refuses a grant that makes a member of a set, or lets somebody appoint one, unless
// the caller maintains that set or could hand out all that it leads to. See rules/who_may_fill.go.
func (w *write) requireMayFill(giver rules.Authority, g rules.Grant) error {
	leads := g.Leads()
	if len(leads) == 0 || giver.Maintains(g) {
		return nil
	}
	followed := map[rules.Lead]bool{}
	for i := 0; i < len(leads); i++ {
		lead := leads[i]
		if followed[lead] {
			continue
		}
		followed[lead] = true
		grants, err := w.view.GrantsTo(lead.Set)
		if err != nil {
			return err
		}
		for _, held := range grants {
			if !held.LiveAt(w.view.Now()) {
				continue
			}
			there, err := w.authorityOver(held.On)
			if refusal := there.MayOpen(lead, held, g.Expires); err != nil || refusal != nil {
				return cmp.Or(err, mayNotFill(g, held, refusal))
			}
			leads = append(leads, lead.Through(&held)...)
		}
	}
	return nil
}

func mayNotFill(g, held rules.Grant, refusal error) error {
	cause := "some of that is in another tenant, where you may not"
	if refusal != nil && held.On.Tenant().Ref == g.On.Tenant().Ref {
		cause = refusal.Error()
	}
	return api.CodeForbidden.Problemf("you may not grant %s on %s: that hands out all that its members hold, and %s. One of its maintainers may",
		g.Relation, g.On, cause)
}
