package governance

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/model"
)

// Check says whether a subject may do an action on an object.
func (s *Service) Check(ctx context.Context, call Call, req api.CheckRequest) (api.CheckResponse, error) {
	allowed, err := read(ctx, s, call, func(r *request) (bool, error) { return r.check(req) })
	if err == nil {
		s.options.Decided(call, req, allowed)
	}
	return api.CheckResponse{Allowed: allowed}, err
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

func (r *request) check(req api.CheckRequest) (bool, error) { return r.checkAs(req, anyTuples) }

func (r *request) checkAs(req api.CheckRequest, counting tuplesCounted) (bool, error) {
	q, outside, err := r.resolveCheck(req)
	if errors.Is(err, errConcealed) {
		return false, nil
	}
	if outside != "" || err != nil {
		return false, err
	}
	q.counting = counting
	return r.allows(q)
}

// resolveCheck resolves a check's names. If the question reaches outside its scope or
// its project, which is a deny, it also says how.
func (r *request) resolveCheck(req api.CheckRequest) (q question, outside string, err error) {
	if err := cmp.Or(ValidateText("action", req.Action), validateObject(req.Object)); err != nil {
		return q, "", err
	}
	if q.on, err = r.locate(req.Object); err != nil {
		return q, "", err
	}
	if q.who, err = r.subjectOf(req.OnBehalf, req.Context.User.Metadata, q.on); err != nil {
		return q, "", err
	}
	id, err := contextID(req.Context.Resource)
	if err != nil {
		return q, "", err
	}
	permission, err := r.permission(q.on, req.Action)
	if err != nil {
		return q, "", err
	}
	q = ask(q.who, permission, q.on)
	q.context = req.Context.Resource

	named, err := r.objectsNamed(id, q)
	if err != nil {
		return q, "", err
	}
	// Two kinds can share their actions, and so an id. The one that is in reach wins.
	inside := slices.DeleteFunc(slices.Clone(named), func(node *graph.Node) bool { return !node.IsWithin(q.on) })
	inProject := slices.DeleteFunc(slices.Clone(inside), r.isInAnotherProject)
	switch {
	case len(named) > 0 && len(inside) == 0:
		return q, fmt.Sprintf("context.resource.id names an object that is not within %s", q.on), nil
	case len(inside) > 0 && len(inProject) == 0:
		return q, notInProject(inside[0]), nil
	case r.isInAnotherProject(q.on):
		return q, notInProject(q.on), nil
	case len(inProject) > 0:
		q.resource = cmp.Or(q.resource, inProject[0])
	}
	return q, "", nil
}

func notInProject(node *graph.Node) string {
	return fmt.Sprintf("%s is not in the project that X-Project-ID names", node)
}

func (r *request) isInAnotherProject(node *graph.Node) bool {
	if r.ProjectID == "" {
		return false
	}
	project := r.view.Project(node)
	if project == nil {
		return r.OnlyInProject
	}
	return project.ID != r.ProjectID
}

// contextID returns context.resource.id as conditions compare it, or "" for none.
func contextID(resource api.Attributes) (string, error) {
	var id string
	switch value := resource[idAttribute].(type) {
	case nil:
		return "", nil
	case string:
		id = value
	case json.Number:
		if _, err := strconv.ParseInt(value.String(), 10, 64); err == nil {
			id = value.String()
		}
	}
	if id == "" {
		return "", api.CodeInvalid.Problemf("context.resource.id: send the id as a string that is not empty")
	}
	return id, ValidateText("context.resource.id", id)
}

// objectsNamed returns the registered objects with an id that a question on a scope
// could be about.
func (r *request) objectsNamed(id string, q question) ([]*graph.Node, error) {
	if id == "" || !q.on.Kind.Scope {
		return nil, nil
	}
	custom, err := r.view.CustomKinds(q.on)
	if err != nil {
		return nil, err
	}
	var named []*graph.Node
	for _, kinds := range [][]*model.Kind{r.view.Catalog().Kinds, custom} {
		for _, kind := range kinds {
			if kind.Resource != q.permission.Resource {
				continue
			}
			node, err := r.view.NodeIn(q.on, kind, id)
			if err != nil {
				return nil, err
			}
			if node.Exists() {
				named = append(named, node)
			}
		}
	}
	return named, nil
}
