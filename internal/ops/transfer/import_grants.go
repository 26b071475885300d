package transfer

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/governance"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/internal/text/textfile"
)

type grantKey struct {
	on       rules.UID
	subject  subject.Name
	relation string
}

// grantLine is the line that stands for a grant, with the names that it used.
type grantLine struct {
	number  int
	names   [2]string
	expires rules.Instant
}

// isRepeated reports whether another line stands for a grant. An export from before two roles were
// merged may have it under both names, and the line that lasts longer then counts.
func (s *step) isRepeated(l line, a rules.Assignment) (bool, error) {
	key, this := grantKey{a.Object, a.Subject, a.Relation}, grantLine{l.number, [2]string{l.Grant.Subject, l.Grant.Relation}, a.Expires}
	earlier, repeated := s.made.grants[key]
	switch {
	case s.outlasted[l.number]:
	case !repeated:
		s.made.grants[key] = this
		return false, nil
	case earlier.expires == this.expires:
	case !l.exported || earlier.names == this.names:
		return true, faultf("an earlier line grants the same with another expires_at: keep one")
	case earlier.expires < this.expires:
		s.outlasted[earlier.number], s.made.grants[key] = true, this
	default:
		s.outlasted[l.number] = true
	}
	return true, nil
}

// grant adds an assignment, or changes when it expires. A typed one is made as a
// platform admin's call would make it, and stands in the audit trail by itself.
func (s *step) grant(l line) error {
	r, typed := l.Grant, l.typed
	name, err := rules.ParseHolder(s.change.Catalog(), "user_or_group", r.Subject, r.Anyone)
	if err := cmp.Or(err, rules.ValidateText("relation", r.Relation)); err != nil {
		return err
	}
	object, relation, err := s.target(r, typed)
	if err != nil {
		return err
	}
	if err := s.requireHolder(l, name, object, relation); err != nil {
		return err
	}
	if err := s.requireGrantable(l, object, relation); err != nil {
		return err
	}
	expires := rules.Expiry(r.ExpiresAt)
	expired := expires <= s.change.Now()
	switch {
	case !rules.MayExpireAt(r.ExpiresAt, 0):
		return faultf("expires_at must be between the years 1970 and 9999")
	case r.Swept && expires == rules.Never:
		return faultf("a swept grant needs its expires_at")
	case typed && expired:
		s.warn("left out, since expires_at has passed")
		return nil
	case !object.Exists() && textfile.WithoutStrays(object.ID) != object.ID:
		return faultf("resource_id: '%s' has a hidden character, and would start a new tenant: type it again", object.ID)
	case !object.Exists():
		s.warn(object.String() + " is not there yet, and becomes a new tenant")
		var err error
		if object, err = s.create(object, rules.Object{State: rules.Live}); err != nil {
			return err
		}
	}

	assignment := rules.NewAssignment(object, name, relation, expires)
	assignment.Swept = r.Swept && expired
	if assignment.Source, err = s.sourceOf(l); err != nil {
		return err
	}
	if repeated, err := s.isRepeated(l, assignment); repeated {
		s.counts.Unchanged++
		return err
	}
	old, err := s.change.Assignment(name, assignment.Relation, object)
	// The record of an expired grant must not end one that has been renewed.
	if err != nil || old != nil && (old.Expires == expires && !old.Swept || expired) {
		s.counts.Unchanged++
		return err
	}
	if l.Inherited && s.made.objects[object.Ref] == nil && !s.brought[object.Ref] {
		// It may have been revoked, and would reach the tenant's neighbours too.
		s.warn(fmt.Sprintf("left out, since %s is above the exported tenant and is already there", object))
		return nil
	}
	if protected := object.Kind.Protected; typed && protected == relation.Role && expires != rules.Never {
		s.warn(fmt.Sprintf("this %s of %s expires: see that another does not", protected.Name, object))
	}
	granted := rules.Grant{Assignment: assignment, On: object, Role: relation.Role}
	if err := s.change.ValidateMembership(granted); err != nil {
		return err
	}
	s.change.AssignAndSee(granted, old)
	if old != nil && !old.LiveAt(s.change.Now()) {
		old = nil
	}
	if old != nil {
		s.warn(fmt.Sprintf("this is granted already, and the line changes its expiry from %s to %s", describeExpiry(old.Expires), describeExpiry(expires)))
	}
	s.counts.Grants++
	if typed {
		s.recordGrant(object, old, assignment)
	} else {
		s.touch(object)
	}
	return nil
}

// sourceOf says who made a line's grant. A typed one is the import's own.
func (s *step) sourceOf(l line) (source rules.Source, _ error) {
	switch at := l.Grant.GrantedAt; {
	case l.typed:
		return rules.Source{By: cmp.Or(s.via, importActor), At: s.change.Now()}, nil
	case at.IsZero():
	case !rules.MayExpireAt(&at, 0):
		return source, faultf("granted_at must be between the years 1970 and 9999")
	default:
		source.At = rules.At(at)
	}
	source.By = l.Grant.GrantedBy
	return source, rules.ValidateOptional("granted_by", source.By)
}

// requireHolder refuses a set that is not there, and a role that the holder can never have.
func (s *step) requireHolder(l line, name subject.Name, object *rules.Object, relation *rules.Relation) error {
	// An export writes each id with its prefix.
	if l.exported && !name.IsSet() && subject.Name(l.Grant.Subject).IsSet() {
		return faultf("'%s' was exported as a set, and catalogue %s has no such set", l.Grant.Subject, s.change.Catalog().Name)
	}
	// slipIn could not judge what looks like a set. In a catalogue with none, that was always an id.
	if catalog := s.change.Catalog(); l.typed && !name.IsSet() {
		doubt := subject.Doubt(l.Grant.Subject)
		if rules.HasOtherHolders(catalog) {
			doubt = cmp.Or(doubt, rules.DoubtAboutSet(catalog, l.Grant.Subject))
		}
		if doubt != "" {
			return faultf("user_or_group: %s", doubt)
		}
	}
	if set := name.Set(); name.IsSet() {
		if _, err := s.findExisting(api.Object{Type: set.Type, ID: set.ID}); err != nil {
			return err
		}
	}
	return rules.ValidateHolder(name, relation.Role, object.Kind)
}

// requireGrantable refuses what grant refuses. What Remit has stored must come back whole, so
// in its own export that is only a warning.
func (s *step) requireGrantable(l line, object *rules.Object, relation *rules.Relation) error {
	_, doubt, err := rules.ParseGrantee(s.change.Catalog(), "subject", l.Grant.Subject, l.Grant.Anyone)
	// A permission whose resource is unknown has had its warning, and a later line may define that.
	if err == nil && (l.typed || len(relation.Role.Allow) > 0) {
		err = s.change.ValidateRelation(relation, object)
	}
	if problem, refused := errors.AsType[*api.Problem](err); refused && l.exported {
		doubt, err = "kept as it was exported, though it gives nothing: "+problem.Detail, nil
	}
	if doubt != "" {
		s.warn(doubt)
	}
	return err
}

func (s *step) target(r *grantRecord, typed bool) (*rules.Object, *rules.Relation, error) {
	object, err := s.find(address{r.Object, r.ProjectID})
	if err != nil {
		return nil, nil, err
	}
	// A row may start a tenant. Any other unknown id is more likely a slip.
	if !object.Exists() && (!typed || object.Kind.Protected == nil) {
		return nil, nil, faultf("%s is not registered: check the id, or register it first", object)
	}
	relation, err := s.change.Resolver().Relation(object, r.Relation)
	if err != nil {
		return nil, nil, err
	}
	if relation != nil {
		return object, relation, s.pinRelation(object, relation)
	}
	return nil, nil, rules.UnknownName("relation", r.Relation, "a role or a permission that can be held on "+object.String(), rules.RoleNames(object.Kind.Roles))
}

func describeExpiry(expires rules.Instant) string {
	if expires == rules.Never {
		return "none"
	}
	return expires.Time().Format(time.RFC3339)
}

func (s *step) recordGrant(object *rules.Object, old *rules.Assignment, a rules.Assignment) {
	event := api.Event{
		Operation: "grant", Object: object.Address(), Subject: string(a.Subject), Relation: a.Relation, After: state.Granting(a),
		Detail: governance.DescribeGrant(object, old, a),
	}
	if old != nil {
		event.Before = state.Granting(*old)
	}
	s.record(event, object.Trails())
}
