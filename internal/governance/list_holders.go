package governance

import (
	"cmp"
	"context"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
)

// holder is a name that has a permission, or may have it in some context.
type holder struct {
	name        string
	conditional bool
}

// AccessibleSubjects lists the users, emails and groups whom a check with no context
// would allow, each by what is assigned to that one name, and apart from them those for
// whom it would depend on a fact that is not stored.
func (s *Service) AccessibleSubjects(ctx context.Context, call Call, req api.SubjectsRequest) (api.SubjectsResponse, error) {
	if err := cmp.Or(rules.ValidateText("action", req.Action), rules.ValidateObject(req.Object)); err != nil {
		return api.SubjectsResponse{}, err
	}
	holders, cursor, err := pager[holder]{
		list: "subjects",
		key:  func(h holder) []string { return []string{h.name} },
		round: func(after []string, candidates int) ([]holder, []string, error) {
			return readRound(ctx, s, call, func(r *request) ([]holder, []string, error) {
				return r.holdersAfter(req, after[0], candidates)
			})
		},
	}.gather(req.Page, []string{""})
	response := api.SubjectsResponse{Subjects: []string{}, Conditional: []string{}, NextCursor: cursor}
	for _, h := range holders {
		if h.conditional {
			response.Conditional = append(response.Conditional, h.name)
		} else {
			response.Subjects = append(response.Subjects, h.name)
		}
	}
	return response, err
}

func (r *request) holdersAfter(req api.SubjectsRequest, after string, candidates int) (holders []holder, next []string, err error) {
	object, err := r.inspected(req.Object)
	if err != nil {
		return nil, nil, err
	}
	permission, err := r.permission(object, req.Action)
	if err != nil || r.isInAnotherProject(object) {
		return nil, nil, err
	}
	names, err := r.view.NextSubjects(object, after, candidates)
	if err != nil {
		return nil, nil, err
	}
	for _, name := range names {
		q := rules.Question{Subject: namedSubject(subject.Name(name)), Permission: permission, On: object}
		allowed, conditional, err := r.allowsWithoutContext(q, state.OneProof)
		if err != nil {
			return nil, nil, err
		}
		if allowed || conditional {
			holders = append(holders, holder{name, conditional})
		}
	}
	return holders, resumeAfter(names, candidates), nil
}

func (r *request) inspected(address api.Object) (*rules.Object, error) {
	object, err := r.locate(address)
	if err != nil {
		return nil, err
	}
	return object, r.requireInspector(object, "see who has access to")
}

// Grants lists the live assignments on an object, and if asked those above it.
func (s *Service) Grants(ctx context.Context, call Call, req api.GrantsRequest) (response api.GrantsResponse, err error) {
	if err := rules.ValidateObject(req.Object); err != nil {
		return response, err
	}
	response.Grants, response.NextCursor, err = pager[api.Grant]{
		list: "grants",
		key:  grantKey,
		round: func(after []string, candidates int) ([]api.Grant, []string, error) {
			from := rules.Assignment{Subject: subject.Name(after[0]), Relation: after[1], Ref: rules.Ref{Type: after[2], ID: after[3]}}
			return readRound(ctx, s, call, func(r *request) ([]api.Grant, []string, error) {
				return r.grantsAfter(req, from, candidates)
			})
		},
	}.gather(req.Page, grantKey(api.Grant{}))
	return response, err
}

func grantKey(g api.Grant) []string { return []string{g.Subject, g.Relation, g.Type, g.ID} }

func (r *request) grantsAfter(req api.GrantsRequest, after rules.Assignment, candidates int) (grants []api.Grant, next []string, err error) {
	object, err := r.locate(req.Object)
	if err == nil {
		err = r.requireReader(object, object.Kind.ListGrants, "see who has access to")
	}
	if err != nil || !object.Exists() || r.isInAnotherProject(object) {
		return nil, nil, err
	}
	objects := object.ChainUIDs()
	if !req.Inherited {
		objects = objects[:1]
	}
	assignments, err := r.view.NextAssignments(objects, after, candidates)
	for _, a := range assignments {
		if a.LiveAt(r.view.Now()) {
			grants = append(grants, a.AsAPI())
		}
	}
	if len(assignments) == candidates {
		next = grantKey(assignments[candidates-1].AsAPI())
	}
	return grants, next, err
}
