package transfer

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
)

func (s *step) findUser(name subject.Name) *rules.User {
	return cmp.Or(s.made.users[name], s.storedUsers[name])
}

// user adds a record. One that is there already may be newer, so it loses nothing.
func (s *step) user(r rules.Record) error {
	tenants, err := rules.ParseTenants(s.change.Catalog(), "tenants", r.Tenants)
	if err == nil {
		r.Tenants = tenants
	}
	u, fault := rules.ParseUser(r)
	if fault != nil {
		return fault
	} else if err != nil { // A record can outlive a type of tenant.
		s.warn("kept as it is, though it shows the record to nobody: " + err.Error())
	}
	if old := s.findUser(subject.User(u.ID)); old != nil {
		return s.mergeUsers(old, u)
	}
	if err := rules.ValidateEmailOwner(u, s.findUser(subject.Name(u.Email))); err != nil {
		return err
	}
	s.replaceUser(nil, u)
	return nil
}

func (s *step) replaceUser(old, u *rules.User) {
	if old != nil && old.Says(u.Record) {
		s.counts.Unchanged++
		return
	}
	for _, name := range u.OwnNames() {
		s.made.users[name] = u
	}
	s.change.ReplaceUser(old, u)
	s.counts.Users++
}

// mergeUsers lets two tenants' exports share a person, and a whole export follow a tenant's.
func (s *step) mergeUsers(old, u *rules.User) error {
	switch {
	case old.Says(u.Record):
	case s.made.users[subject.User(u.ID)] != nil:
		return faultf("an earlier line has another record of %s: keep one", u)
	case old.Active && !u.Active:
		s.warn(fmt.Sprintf("%s is inactive in the file, and stays active in the store", u))
	case isStubOf(u, old):
	case isStubOf(old, u):
		return s.fillStub(old, u)
	case old.AsTenantsSee().Says(u.AsTenantsSee()):
		return s.addNewTenants(old, u)
	default:
		s.warnOfDifference(old, u)
	}
	s.counts.Unchanged++
	return nil
}

// isStubOf reports whether a record says only that a user is inactive, with their email or without it.
func isStubOf(stub, u *rules.User) bool {
	return (stub.Email == "" || stub.Email == u.Email) && stub.Says(*stubOf(stub))
}

func (s *step) warnOfDifference(kept, u *rules.User) {
	if u.Active && !kept.Active {
		s.warn(fmt.Sprintf("%s has been deactivated, and stays so", u))
	} else {
		s.warn(fmt.Sprintf("the record of %s differs from the file's, and is not replaced", u))
	}
}

// withHidden fills in what no tenant's export has. It gives no access. Without it, SCIM could not
// tell a leaver from a newcomer, and revoke-all would miss a former email.
func withHidden(r rules.Record, from *rules.User) rules.Record {
	if r.SCIM == (api.SCIMUser{}) {
		r.SCIM, r.Profile = from.SCIM, from.Profile
	} else if subject.Fold(r.SCIM.UserName) == subject.Fold(from.SCIM.UserName) {
		r.SCIM.ExternalID = cmp.Or(r.SCIM.ExternalID, from.SCIM.ExternalID)
	}
	lacked := slices.DeleteFunc(slices.Clone(from.FormerEmails), func(email string) bool { return slices.Contains(r.FormerEmails, email) })
	r.FormerEmails = append(lacked, r.FormerEmails...)
	r.FormerEmails = rules.FormerEmails(r, r.Email) // Within their limit.
	return r
}

// fillStub takes the email, or what is granted to it would count again. It takes what tenants see
// only if the file lists just new ones, since an admin may have emptied the record.
func (s *step) fillStub(old, u *rules.User) error {
	fresh, err := s.newAmong(u.Tenants)
	if err := cmp.Or(err, rules.ValidateEmailOwner(u, s.findUser(subject.Name(u.Email)))); err != nil {
		return err
	}
	filled := withHidden(*stubOf(u), u)
	if len(fresh) > 0 && len(fresh) == len(u.Tenants) {
		filled = u.Record
		filled.Active = false
	}
	next := rules.UserOf(filled)
	if !next.Says(u.Record) {
		s.warnOfDifference(next, u)
	}
	s.replaceUser(old, next)
	return nil
}

// addNewTenants leaves out those that are here already, since they may have been taken out of the record.
func (s *step) addNewTenants(old, u *rules.User) error {
	missing := slices.DeleteFunc(slices.Clone(u.Tenants), func(name string) bool {
		return slices.Contains(old.Tenants, name) || slices.Contains(old.Tenants, api.EveryTenant)
	})
	fresh, err := s.newAmong(missing)
	if err != nil {
		return err
	} else if len(fresh) < len(missing) {
		s.warnOfDifference(old, u)
	}
	merged := withHidden(old.Record, u)
	merged.Tenants = slices.Concat(old.Tenants, fresh)
	next, err := rules.ParseUser(merged)
	if err == nil {
		s.replaceUser(old, next)
	}
	return err
}

// newAmong returns the tenants that the store does not have yet.
func (s *step) newAmong(tenants []string) (fresh []string, _ error) {
	for _, name := range tenants {
		if tenant, err := s.change.ListedTenant(name); err != nil {
			return nil, err
		} else if tenant == nil && name != api.EveryTenant {
			fresh = append(fresh, name)
		}
	}
	return fresh, nil
}

func (s *step) scimGroup(g api.SCIMGroup) error {
	if err := rules.ValidateSCIMGroup(g); err != nil {
		return err
	}
	old, err := s.change.SCIMGroup(g.Name)
	if old != nil && *old != g {
		s.warn(fmt.Sprintf("group '%s' has changed since the export, and stays as it is", g.Name))
	}
	if old != nil || s.made.scimGroups[g.Name] || err != nil {
		s.counts.Unchanged++
		return err
	}
	s.made.scimGroups[g.Name] = true
	s.change.PutSCIMGroup(g)
	s.counts.SCIMGroups++
	return nil
}
