package governance

import (
	"context"
	"errors"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
)

// Check says whether a subject may do an action on an object.
func (s *Service) Check(ctx context.Context, call Call, req api.CheckRequest) (api.CheckResponse, error) {
	if err := call.validate(); err != nil {
		return api.CheckResponse{}, err
	}
	allowed, err := s.journal.Answer(ctx, s.options.Now(), spellOut(call, req), func(view *state.View) (bool, error) {
		r, err := newRequest(call, callerAsSubject(call.Caller), view)
		if err != nil {
			return false, err
		}
		return r.check(req)
	})
	if err == nil {
		s.options.Decided(call, req, allowed)
	}
	return api.CheckResponse{Allowed: allowed}, err
}

func (r *request) check(req api.CheckRequest) (bool, error) {
	q, outside, err := r.parseCheck(req)
	if errors.Is(err, errConcealed) {
		return false, nil
	}
	if outside != "" || err != nil {
		return false, err
	}
	verdict, err := r.view.Decide(q, state.AnyTuples)
	return verdict.Allowed, err
}

// held returns a proof of each live role or direct grant that counts for the caller on an object.
// OpenFGA is not asked, so these may show something to the caller, and never allow anything.
func (r *request) held(on *rules.Object) ([]rules.Proof, error) {
	verdict, err := r.view.Evaluate(rules.Question{Subject: r.self, Claim: rules.HoldsAny, On: on}, nil)
	return verdict.Proofs, err
}

// granted is held for any names, and whether or not they meet a prerequisite.
func (r *request) granted(names subject.Names, on *rules.Object, without state.Without) ([]rules.Proof, error) {
	q := rules.Question{Subject: rules.Subject{Names: names}, Claim: rules.IsGrantedAny, On: on, Public: names.Has(subject.Anyone)}
	verdict, err := r.view.Evaluate(q, without)
	return verdict.Proofs, err
}

// BatchCheck answers many checks from one state. A check that is malformed or
// forbidden gets an error of its own.
func (s *Service) BatchCheck(ctx context.Context, call Call, req api.BatchCheckRequest) (api.BatchCheckResponse, error) {
	switch count := len(req.Checks); {
	case count == 0:
		return api.BatchCheckResponse{}, api.CodeInvalid.Problemf("checks is empty: send at least one")
	case count > api.MaxBatchChecks:
		return api.BatchCheckResponse{}, api.CodeTooLarge.Problemf("checks has %d entries: send at most %d", count, api.MaxBatchChecks)
	}
	checks := slices.Clone(req.Checks)
	for i, check := range checks {
		if check.User == "" && check.UserID == "" && check.Email == "" && len(check.Groups) == 0 {
			checks[i].OnBehalf = req.OnBehalf
		}
	}
	response, err := read(ctx, s, call, func(r *request) (api.BatchCheckResponse, error) { return r.checkAll(checks) })
	for i, result := range response.Results {
		if result.Allowed != nil {
			s.options.Decided(call, checks[i], *result.Allowed)
		}
	}
	return response, err
}

func (r *request) checkAll(checks []api.CheckRequest) (api.BatchCheckResponse, error) {
	response := api.BatchCheckResponse{Results: make([]api.BatchResult, len(checks)), All: true}
	for i, check := range checks {
		allowed, err := r.check(check)
		if err == nil {
			response.Results[i].Allowed = &allowed
		} else if !errors.As(err, &response.Results[i].Error) {
			return response, err
		}
		response.All, response.Any = response.All && allowed, response.Any || allowed
	}
	return response, nil
}
