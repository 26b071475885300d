package governance

import (
	"cmp"
	"context"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/store"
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
	if err := cmp.Or(ValidateText("action", req.Action), validateObject(req.Object)); err != nil {
		return api.SubjectsResponse{}, err
	}
	holders, cursor, err := pager[holder]{
		list: "subjects",
		key:  func(h holder) []string { return []string{h.name} },
		round: func(after []string, candidates int) ([]holder, []string, error) {
			return readRound(ctx, s, call, func(r *request) ([]holder, []string, error) {
				return r.holdersAfter(req, subject.Name(after[0]), candidates)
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

func (r *request) holdersAfter(req api.SubjectsRequest, after subject.Name, candidates int) (holders []holder, next []string, err error) {
	node, err := r.inspected(req.Object)
	if err != nil {
		return nil, nil, err
	}
	permission, err := r.permission(node, req.Action)
	if err != nil || r.isInAnotherProject(node) {
		return nil, nil, err
	}
	names, err := r.view.SubjectsAfter(node, after, candidates)
	if err != nil {
		return nil, nil, err
	}
	for _, name := range names {
		q := ask(namedPrincipal(subject.Name(name)), permission, node)
		q.counting = recordedOnly
		allowed, err := r.allows(q)
		var undecided []graph.Holding
		if err == nil && !allowed {
			undecided, err = r.confirmedHoldings(q.who, node, q.awaitsContext)
		}
		if err != nil {
			return nil, nil, err
		}
		if allowed || len(undecided) > 0 {
			holders = append(holders, holder{name, !allowed})
		}
	}
	return holders, resumeAfter(names, candidates), nil
}

func (r *request) inspected(object api.Object) (*graph.Node, error) {
	node, err := r.locate(object)
	if err != nil {
		return nil, err
	}
	return node, r.requireInspector(node, "see who has access to")
}

// Grants lists the live assignments on an object, and if asked those above it.
func (s *Service) Grants(ctx context.Context, call Call, req api.GrantsRequest) (response api.GrantsResponse, err error) {
	if err := validateObject(req.Object); err != nil {
		return response, err
	}
	response.Grants, response.NextCursor, err = pager[api.Grant]{
		list: "grants",
		key:  grantKey,
		round: func(after []string, candidates int) ([]api.Grant, []string, error) {
			from := store.Assignment{Subject: subject.Name(after[0]), Relation: after[1], Ref: store.Ref{Kind: after[2], ID: after[3]}}
			return readRound(ctx, s, call, func(r *request) ([]api.Grant, []string, error) {
				return r.grantsAfter(req, from, candidates)
			})
		},
	}.gather(req.Page, grantKey(api.Grant{}))
	return response, err
}

func grantKey(g api.Grant) []string { return []string{g.Subject, g.Relation, g.Type, g.ID} }

func (r *request) grantsAfter(req api.GrantsRequest, after store.Assignment, candidates int) (grants []api.Grant, next []string, err error) {
	node, err := r.locate(req.Object)
	if err == nil {
		err = r.requireReader(node, node.Kind.ListGrants, "see who has access to")
	}
	if err != nil || !node.Exists() || r.isInAnotherProject(node) {
		return nil, nil, err
	}
	objects := node.UIDs()
	if !req.Inherited {
		objects = objects[:1]
	}
	assignments, err := r.view.AssignmentsAfter(objects, after, candidates)
	for _, a := range assignments {
		if a.LiveAt(r.view.Instant()) {
			grants = append(grants, graph.AsGrant(a))
		}
	}
	if len(assignments) == candidates {
		next = grantKey(graph.AsGrant(assignments[candidates-1]))
	}
	return grants, next, err
}
