package governance

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/model"
)

// Revoke takes back an assignment. Anyone may give up their own.
func (s *Service) Revoke(ctx context.Context, call Call, req api.RevokeRequest) (api.ChangeResponse, error) {
	name, err := rules.ParseSubject("user_or_group", req.Subject)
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
	object, err := w.target(req.Object)
	if err != nil {
		return response, err
	}
	message := func(relation string) string {
		return fmt.Sprintf("Revoked %s permission from %s on %s", relation, name.Describe(), object)
	}
	// Whoever has given up their last role is an outsider when they repeat the call.
	if outsider, err := w.isOutsider(object); err != nil || outsider && w.IsOwnName(name) {
		if role := object.Kind.Role(req.Relation); role != nil {
			return api.ChangeResponse{Message: message(role.Name)}, err
		}
		if model.Fold(req.Relation) == model.ParentRelation && err == nil {
			return response, rules.UnknownName("relation", req.Relation, "a role", rules.RoleNames(object.Kind.Roles))
		}
		return api.ChangeResponse{Message: message(req.Relation)}, err
	}
	relation, old, err := w.assignment(name, req.Relation, object)
	if err != nil {
		return response, err
	}
	if err := w.requireRevoker(name, relation.Role, object); err != nil {
		return response, err
	}
	if response.Message = message(relation.Role.Name); old == nil {
		return response, nil
	}
	response.Changed = old.LiveAt(w.view.Now())
	if response.Changed && relation.Role == object.Kind.Protected {
		if err := w.requireOwnerRemains(slices.Collect(object.Lineage()), *old); err != nil {
			return response, err
		}
	}
	w.change.Unassign(*old)
	w.record(response.Message, state.Granting(*old), nil, object)
	return response, nil
}

func (w *write) requireRevoker(from subject.Name, role *model.Role, on *rules.Object) error {
	taker, err := w.authorityToRevoke(from, on)
	return cmp.Or(err, taker.MayRevoke(from, role, on))
}
