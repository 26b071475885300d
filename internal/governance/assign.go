package governance

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/internal/subject"
	"github.com/remit-authz/remit/model"
)

// LastExpiry is the last instant that RFC 3339, and so OpenFGA, can write.
var LastExpiry = time.Date(9999, 12, 31, 23, 59, 59, 999999999, time.UTC)

// Grant assigns a role or a permission, or changes when its assignment expires.
func (s *Service) Grant(ctx context.Context, call Call, req api.GrantRequest) (api.ChangeResponse, error) {
	name, event, err := parseAssignment("grant", req)
	if err != nil {
		return api.ChangeResponse{}, err
	}
	return change(ctx, s, call, event, func(w *write) (response api.ChangeResponse, err error) {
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
		role := relation.Role
		if err := w.requireAssigner(role, node, expires, fmt.Sprintf("grant %s on %s", role.Name, node)); err != nil {
			return response, err
		}
		response.Message = fmt.Sprintf("Granted %s permission to %s on %s", role.Name, name.Describe(), node)
		if old != nil && old.Expires == expires && !old.Swept {
			return response, nil
		}
		var before *api.State
		if old != nil && old.LiveAt(w.view.Instant()) {
			before = graph.Granting(*old)
			if isProtected(*old, node) && old.Expires == store.Never {
				if err := w.requireOwnerRemains(slices.Collect(node.Chain()), *old); err != nil {
					return response, err
				}
			}
		}
		if !node.Exists() && node.Kind.IsCustom() {
			return response, api.CodeNotFound.Problemf("%s is not registered: call set-parent first", node)
		}
		node = w.edit.Ensure(node)
		assignment := graph.NewAssignment(node, name, relation, expires)
		w.edit.Assign(assignment, old)
		w.record(response.Message, before, graph.Granting(assignment), node)
		response.Changed = true
		return response, nil
	})
}

// Revoke takes back an assignment. Anyone may give up their own.
func (s *Service) Revoke(ctx context.Context, call Call, req api.RevokeRequest) (api.ChangeResponse, error) {
	name, event, err := parseAssignment("revoke", req)
	if err != nil {
		return api.ChangeResponse{}, err
	}
	return change(ctx, s, call, event, func(w *write) (response api.ChangeResponse, err error) {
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
		role := relation.Role
		if !w.IsOwnName(name) {
			if err := w.requireAssigner(role, node, justNow, fmt.Sprintf("revoke %s on %s", role.Name, node)); err != nil {
				return response, err
			}
		}
		if response.Message = message(role.Name); old == nil {
			return response, nil
		}
		response.Changed = old.LiveAt(w.view.Instant())
		if response.Changed && isProtected(*old, node) {
			if err := w.requireOwnerRemains(slices.Collect(node.Chain()), *old); err != nil {
				return response, err
			}
		}
		w.edit.Unassign(*old)
		w.record(response.Message, graph.Granting(*old), nil, node)
		return response, nil
	})
}

func parseAssignment(operation string, req api.GrantRequest) (subject.Name, api.Event, error) {
	name, err := ParseSubject("user_or_group", req.Subject)
	event := api.Event{Operation: operation, Subject: string(name), Relation: req.Relation}
	return name, event, cmp.Or(err, ValidateText("relation", req.Relation), validateObject(req.Object))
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
