package governance

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// LastExpiry is the last instant that RFC 3339, and so OpenFGA, can write.
var LastExpiry = time.Date(9999, 12, 31, 23, 59, 59, 999999999, time.UTC)

// Grant assigns a role or a permission, or changes when its assignment expires.
func (s *Service) Grant(ctx context.Context, call Call, req api.GrantRequest) (api.ChangeResponse, error) {
	name, doubt, err := ParseGrantee("user_or_group", req.Subject)
	if err := cmp.Or(err, validateAssignment(req)); err != nil {
		return api.ChangeResponse{}, err
	}
	event := api.Event{Operation: "grant", Subject: string(name), Relation: req.Relation}
	response, err := change(ctx, s, call, event, func(w *write) (api.ChangeResponse, error) { return w.grant(name, req) })
	if doubt != "" && err == nil {
		response.Warnings = api.ListOf(doubt)
	}
	return response, err
}

func (w *write) grant(name subject.Name, req api.GrantRequest) (response api.ChangeResponse, err error) {
	expires := store.Expiry(req.ExpiresAt)
	if expires <= w.view.Instant() || req.ExpiresAt != nil && req.ExpiresAt.After(LastExpiry) {
		return response, api.CodeInvalid.Problemf("expires_at must be after the server's time, %s, and before the year 10000",
			w.view.Now().UTC().Format(time.RFC3339))
	}
	node, err := w.target(req.Object)
	if err != nil {
		return response, err
	}
	relation, old, err := w.assignment(name, req.Relation, node)
	if err != nil {
		return response, err
	}
	if err := RequireMeaningful(w.view, relation, node); err != nil {
		return response, err
	}
	role := relation.Role
	giver, err := w.authorityToGive(node)
	if err != nil {
		return response, err
	}
	if err := giver.requireAssigner(role, node.Kind, expires, fmt.Sprintf("grant %s on %s", role.Name, node)); err != nil {
		return response, err
	}
	assignment := graph.NewAssignment(node, name, relation, expires)
	var live *store.Assignment
	if old != nil && old.LiveAt(w.view.Instant()) {
		live = old
	}
	if response.Message = DescribeGrant(node, live, assignment); live != nil && live.Expires == expires {
		return response, nil
	}
	var before *api.State
	if live != nil {
		before = graph.Granting(*live)
		if isProtected(*live, node) && live.Expires == store.Never {
			if err := w.requireOwnerRemains(slices.Collect(node.Lineage()), *live); err != nil {
				return response, err
			}
		}
	}
	if !node.Exists() {
		if node.Kind.IsCustom() {
			return response, api.CodeNotFound.Problemf("%s is not registered: call set-parent first", node)
		}
		node = w.edit.Ensure(node)
		assignment.Object, response.Created = node.UID, api.ListOf(node.Address())
	}
	w.edit.Assign(assignment, old)
	w.record(response.Message, before, graph.Granting(assignment), node)
	response.Changed = true
	return response, nil
}

// DescribeGrant words an assignment, and what it does to the expiry of the live one that
// it replaces, if any.
func DescribeGrant(on *graph.Node, old *store.Assignment, a store.Assignment) string {
	message := fmt.Sprintf("Granted %s permission to %s on %s", a.Relation, a.Subject.Describe(), on)
	unaltered := old == nil || old.Expires == a.Expires
	switch {
	case unaltered && a.Expires == store.Never:
		return message
	case unaltered:
		return message + ". It expires at " + describeInstant(a.Expires)
	case a.Expires == store.Never:
		return message + ". Its expiry, " + describeInstant(old.Expires) + ", is removed: it no longer expires"
	case old.Expires == store.Never:
		return message + ". It had no expiry, and now expires at " + describeInstant(a.Expires)
	}
	return message + ". Its expiry is moved from " + describeInstant(old.Expires) + ": it now expires at " + describeInstant(a.Expires)
}

// RequireMeaningful refuses the grant of a named permission that no question on the node
// could ask for.
func RequireMeaningful(view *graph.View, relation *graph.Relation, node *graph.Node) error {
	if relation.Form != store.NamedPermission {
		return nil
	}
	answers, err := view.Answers(node)
	if err != nil || slices.ContainsFunc(answers, func(p model.Permission) bool { return relation.Role.Holds(p) != model.NotHeld }) {
		return err
	}
	return api.CodeInvalid.Problemf("relation: '%s' is a permission that cannot be asked on type %s: grant it on a scope above its resource",
		relation.Role.Name, node.Kind.Name)
}

// Revoke takes back an assignment. Anyone may give up their own.
func (s *Service) Revoke(ctx context.Context, call Call, req api.RevokeRequest) (api.ChangeResponse, error) {
	name, err := ParseSubject("user_or_group", req.Subject)
	if err := cmp.Or(err, validateAssignment(req)); err != nil {
		return api.ChangeResponse{}, err
	}
	event := api.Event{Operation: "revoke", Subject: string(name), Relation: req.Relation}
	response, err := change(ctx, s, call, event, func(w *write) (api.ChangeResponse, error) { return w.revoke(name, req) })
	if !response.Changed && err == nil {
		response.Warnings = slipWarnings(req.Subject)
	}
	return response, err
}

func (w *write) revoke(name subject.Name, req api.RevokeRequest) (response api.ChangeResponse, err error) {
	node, err := w.target(req.Object)
	if err != nil {
		return response, err
	}
	message := func(relation string) string {
		return fmt.Sprintf("Revoked %s permission from %s on %s", relation, name.Describe(), node)
	}
	// Whoever has given up their last role is an outsider when they repeat the call.
	if outsider, err := w.isOutsider(node); err != nil || outsider && w.IsOwnName(name) {
		if role := node.Kind.Role(req.Relation); role != nil {
			return api.ChangeResponse{Message: message(role.Name)}, err
		}
		if model.Fold(req.Relation) == model.ParentRelation && err == nil {
			return response, UnknownName("relation", req.Relation, "a role", mapped(node.Kind.Roles, roleName))
		}
		return api.ChangeResponse{Message: message(req.Relation)}, err
	}
	relation, old, err := w.assignment(name, req.Relation, node)
	if err != nil {
		return response, err
	}
	if err := w.requireRevoker(name, relation.Role, node); err != nil {
		return response, err
	}
	if response.Message = message(relation.Role.Name); old == nil {
		return response, nil
	}
	response.Changed = old.LiveAt(w.view.Instant())
	if response.Changed && isProtected(*old, node) {
		if err := w.requireOwnerRemains(slices.Collect(node.Lineage()), *old); err != nil {
			return response, err
		}
	}
	w.edit.Unassign(*old)
	w.record(response.Message, graph.Granting(*old), nil, node)
	return response, nil
}

func validateAssignment(req api.GrantRequest) error {
	return cmp.Or(ValidateText("relation", req.Relation), validateObject(req.Object))
}

// target locates the object of a change, and names it in the event.
func (w *write) target(object api.Object) (*graph.Node, error) {
	node, err := w.locate(object)
	if err == nil {
		w.event.Object = node.Address()
	}
	return node, err
}

// assignment resolves a relation for an insider, and returns the name's present
// assignment of it, if any.
func (w *write) assignment(name subject.Name, relationName string, node *graph.Node) (*graph.Relation, *store.Assignment, error) {
	if err := w.requireInsider(node); err != nil {
		return nil, nil, err
	}
	relation, err := w.relation(node, relationName)
	if err != nil {
		return nil, nil, err
	}
	w.event.Relation = relation.Role.Name
	old, err := w.view.Assignment(name, relation.Role.Name, node)
	return relation, old, err
}
