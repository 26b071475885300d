package governance

import (
	"context"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
)

// Effective returns all that a subject may do on an object, and the roles behind it.
func (s *Service) Effective(ctx context.Context, call Call, req api.EffectiveRequest) (api.EffectiveResponse, error) {
	if err := rules.ValidateObject(req.Object); err != nil {
		return api.EffectiveResponse{}, err
	}
	return read(ctx, s, call, func(r *request) (api.EffectiveResponse, error) {
		response := api.EffectiveResponse{Permissions: []string{}, Conditional: []string{}, Roles: []string{}}
		object, err := r.locate(req.Object)
		if err != nil {
			return response, err
		}
		who, err := r.subjectOf(req.OnBehalf, nil, object)
		if err != nil || r.isInAnotherProject(object) {
			return response, err
		}
		held, err := r.decide(rules.Question{Subject: who, Claim: rules.HoldsAny, On: object}, state.EveryProof)
		if err != nil {
			return response, err
		}
		answers, err := r.view.Answers(object)
		if err != nil {
			return response, err
		}
		for _, permission := range answers {
			switch allowed, conditional, err := r.allowsWithoutContext(rules.Question{Subject: who, Permission: permission, On: object}, state.AnyTuples); {
			case err != nil:
				return response, err
			case allowed:
				response.Permissions = append(response.Permissions, permission.String())
			case conditional:
				response.Conditional = append(response.Conditional, permission.String())
			}
		}
		for _, proof := range held.Proofs {
			if g := proof.Last(); g.Form.IsRole() && !slices.Contains(response.Roles, g.Relation) {
				response.Roles = append(response.Roles, g.Relation)
			}
		}
		slices.Sort(response.Permissions)
		slices.Sort(response.Conditional)
		slices.Sort(response.Roles)
		return response, nil
	})
}

// allowsWithoutContext also says of a deny whether a fact that is not stored could make it an allow.
func (r *request) allowsWithoutContext(q rules.Question, extent state.Extent) (allowed, conditional bool, _ error) {
	verdict, err := r.decide(q, extent)
	if verdict.Allowed || err != nil {
		return verdict.Allowed, false, err
	}
	hoped, err := r.view.Confirm(q, verdict.Undecided(), state.OneProof)
	return false, hoped.Allowed, err
}
