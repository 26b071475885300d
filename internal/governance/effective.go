package governance

import (
	"context"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/model"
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
		q := rules.Question{Subject: who, On: object, Public: true}
		answers, err := r.view.Answers(object)
		if err != nil {
			return response, err
		}
		for _, q.Permission = range answers {
			switch outlook, err := r.outlookOfCheck(q); {
			case err != nil:
				return response, err
			case outlook == allowed:
				response.Permissions = append(response.Permissions, q.Permission.String())
			case outlook == undecided:
				response.Conditional = append(response.Conditional, q.Permission.String())
			}
		}
		slices.Sort(response.Permissions)
		slices.Sort(response.Conditional)
		// A link that gives nothing must not tell an outsider that the object exists.
		q.Public = len(response.Permissions)+len(response.Conditional) > 0
		response.Roles, err = r.rolesHeld(q)
		return response, err
	})
}

// rolesHeld leaves out a role whose prerequisite is missing in every context.
func (r *request) rolesHeld(q rules.Question) ([]string, error) {
	q.Claim, q.Permission = rules.HoldsAny, model.Permission{}
	held, err := r.view.Decide(q, state.EveryProof)
	if err != nil {
		return nil, err
	}
	hoped, err := r.view.Confirm(q, held.Undecided(), state.EveryProof)
	roles := []string{}
	for _, proof := range slices.Concat(held.Proofs, hoped.Proofs) {
		if g := proof.Last(); g.Form.IsRole() {
			roles = append(roles, g.Relation)
		}
	}
	slices.Sort(roles)
	return slices.Compact(roles), err
}

// outlook is a verdict that also says of a deny whether more facts could make it an allow.
type outlook int

// The outlooks, worst first.
const (
	denied outlook = iota
	undecided
	allowed
)

func (r *request) outlookOf(q rules.Question, extent state.Extent) (outlook, error) {
	verdict, err := r.view.Decide(q, extent)
	if err != nil {
		return denied, err
	} else if verdict.Allowed {
		return allowed, nil
	}
	if hoped, err := r.view.Confirm(q, verdict.Undecided(), state.OneProof); !hoped.Allowed {
		return denied, err
	}
	return undecided, nil
}

// outlookOfCheck is allowed exactly if a check with an empty context is.
func (r *request) outlookOfCheck(q rules.Question) (outlook, error) {
	if outlook, err := r.outlookOf(q, state.AnyTuples); outlook != undecided {
		return outlook, err
	}
	q.HasContext = true
	outlook, err := r.outlookOf(q, state.OneProof)
	return max(outlook, undecided), err
}
