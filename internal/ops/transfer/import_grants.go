package transfer

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/governance"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/internal/text/textfile"
)

type grantKey struct {
	object   store.UID
	subject  subject.Name
	relation string
}

// grant adds an assignment, or changes when it expires. A typed one is made as a
// platform admin's call would make it, and stands in the audit trail by itself.
func (s *step) grant(l line) error {
	r, typed := l.Grant, l.typed
	name, err := governance.ParseSubject("user_or_group", r.Subject)
	if err := cmp.Or(err, governance.ValidateText("relation", r.Relation)); err != nil {
		return err
	}
	node, relation, err := s.target(r, typed)
	if err != nil {
		return err
	}
	if err := s.requireGrantable(l, node, relation); err != nil {
		return err
	}
	expires := store.Expiry(r.ExpiresAt)
	expired := expires <= s.edit.View.Instant()
	switch {
	case r.ExpiresAt != nil && (r.ExpiresAt.After(governance.LastExpiry) || expires <= 0):
		return faultf("expires_at must be between the years 1970 and 9999")
	case r.Swept && expires == store.Never:
		return faultf("a swept grant needs its expires_at")
	case typed && expired:
		s.warn("left out, since expires_at has passed")
		return nil
	case !node.Exists() && textfile.WithoutStrays(node.ID) != node.ID:
		return faultf("resource_id: '%s' has a hidden character, and would start a new tenant: type it again", node.ID)
	case !node.Exists():
		s.warn(node.String() + " is not there yet, and becomes a new tenant")
		node = s.create(node, nil, store.Object{State: store.Live})
	}

	assignment := graph.NewAssignment(node, name, relation, expires)
	assignment.Swept = r.Swept && expired
	key := grantKey{node.UID, name, assignment.Relation}
	if earlier, repeated := s.made.grants[key]; repeated {
		if s.counts.Unchanged++; earlier != expires {
			return faultf("an earlier line grants the same with another expires_at: keep one")
		}
		return nil
	}
	s.made.grants[key] = expires
	old, err := s.edit.View.Assignment(name, assignment.Relation, node)
	// The record of an expired grant must not end one that has been renewed.
	if err != nil || old != nil && (old.Expires == expires && !old.Swept || expired) {
		s.counts.Unchanged++
		return err
	}
	if l.Inherited && s.made.objects[node.Ref] == nil {
		// It may have been revoked, and would reach the tenant's neighbours too.
		s.warn(fmt.Sprintf("left out, since %s is above the exported tenant and is already there", node))
		return nil
	}
	if protected := node.Kind.Protected; typed && protected != nil && protected == relation.Role && expires != store.Never {
		s.warn(fmt.Sprintf("this %s of %s expires: see that another does not", protected.Name, node))
	}
	s.edit.Assign(assignment, old)
	if old != nil && !old.LiveAt(s.edit.View.Instant()) {
		old = nil
	}
	if old != nil {
		s.warn(fmt.Sprintf("this is granted already, and the line changes its expiry from %s to %s", describeExpiry(old.Expires), describeExpiry(expires)))
	}
	s.counts.Grants++
	if typed {
		s.recordGrant(node, old, assignment)
	} else {
		s.touch(node)
	}
	return nil
}

// requireGrantable refuses what grant refuses. What Remit has stored must come back whole, so
// in its own export that is only a warning.
func (s *step) requireGrantable(l line, node *graph.Node, relation *graph.Relation) error {
	_, doubt, err := governance.ParseGrantee("subject", l.Grant.Subject)
	// A rehearsal does not see the resources that the file defines, which only a custom permission can name.
	if err == nil && (l.typed || relation.DefinedIn == 0) {
		err = governance.RequireMeaningful(s.edit.View, relation, node)
	}
	if problem, refused := errors.AsType[*api.Problem](err); refused && l.exported {
		doubt, err = "kept as it was exported, though it gives nothing: "+problem.Detail, nil
	}
	if doubt != "" {
		s.warn(doubt)
	}
	return err
}

func (s *step) target(r *grantRecord, typed bool) (*graph.Node, *graph.Relation, error) {
	node, err := s.find(address{r.Object, r.ProjectID})
	if err != nil {
		return nil, nil, err
	}
	// A row may start a tenant. Any other unknown id is more likely a slip.
	if !node.Exists() && (!typed || node.Kind.Protected == nil) {
		return nil, nil, faultf("%s is not registered: check the id, or register it first", node)
	}
	relation, err := s.edit.View.Relation(node, r.Relation)
	if relation != nil || err != nil {
		return node, relation, err
	}
	var roles []string
	for _, role := range node.Kind.Roles {
		roles = append(roles, role.Name)
	}
	return nil, nil, governance.UnknownName("relation", r.Relation, "a role or a permission that can be held on "+node.String(), roles)
}

func describeExpiry(expires store.Instant) string {
	if expires == store.Never {
		return "none"
	}
	return expires.Time().Format(time.RFC3339)
}

func (s *step) recordGrant(node *graph.Node, old *store.Assignment, a store.Assignment) {
	event := api.Event{
		Operation: "grant", Object: node.Address(), Subject: string(a.Subject), Relation: a.Relation, After: graph.Granting(a),
		Detail: governance.DescribeGrant(node, old, a),
	}
	if old != nil {
		event.Before = graph.Granting(*old)
	}
	s.record(event, node.Trails())
}
