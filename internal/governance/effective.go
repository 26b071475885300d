package governance

import (
	"context"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
	"github.com/remit-authz/remit/model/condition"
)

// Effective returns all that a subject may do on an object, and the roles behind it.
func (s *Service) Effective(ctx context.Context, call Call, req api.EffectiveRequest) (api.EffectiveResponse, error) {
	if err := validateObject(req.Object); err != nil {
		return api.EffectiveResponse{}, err
	}
	return read(ctx, s, call, func(r *request) (api.EffectiveResponse, error) {
		response := api.EffectiveResponse{Permissions: []string{}, Conditional: []string{}, Roles: []string{}}
		node, err := r.locate(req.Object)
		if err != nil {
			return response, err
		}
		who, err := r.subjectOf(req.OnBehalf, nil, node)
		if err != nil || r.isInAnotherProject(node) {
			return response, err
		}
		held, err := r.confirmedHoldings(who, node, func(graph.Holding) bool { return true })
		if err != nil {
			return response, err
		}
		answers, err := r.view.Answers(node)
		if err != nil {
			return response, err
		}
		for _, permission := range answers {
			q := ask(who, permission, node)
			switch allowed, err := r.allows(q); {
			case err != nil:
				return response, err
			case allowed:
				response.Permissions = append(response.Permissions, permission.String())
			case slices.ContainsFunc(held, q.awaitsContext):
				response.Conditional = append(response.Conditional, permission.String())
			}
		}
		for _, h := range held {
			isRole := h.Form == store.BuiltinRole || h.Form == store.CustomRole
			if isRole && !slices.Contains(response.Roles, h.Relation) {
				response.Roles = append(response.Roles, h.Relation)
			}
		}
		slices.Sort(response.Permissions)
		slices.Sort(response.Conditional)
		slices.Sort(response.Roles)
		return response, nil
	})
}

// awaitsContext reports whether a holding gives the permission under a condition that
// the known facts leave open.
func (q question) awaitsContext(h graph.Holding) bool {
	return slices.ContainsFunc(h.Role.Allow, func(entry model.Entry) bool {
		return entry.Condition != nil && entry.Matches(q.permission) && entry.Condition.Eval(q.facts()).Truth == condition.Unknown
	})
}
