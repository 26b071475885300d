package governance

import (
	"cmp"
	"context"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// A search is a check with one part left open. It finds the candidates for that part
// as a list does, and keeps those that the completed check allows, context included.

// Found is one page of a search, sorted.
type Found struct {
	Items      []string
	NextCursor string
}

// SearchObjects returns the ids that complete a check's object.
func (s *Service) SearchObjects(ctx context.Context, call Call, check api.CheckRequest, page api.Page) (Found, error) {
	if err := cmp.Or(ValidateText("action", check.Action), ValidateText("resource_type", check.Type)); err != nil {
		return Found{}, err
	}
	return s.search(ctx, call, check, page, func(r *request, after string, candidates int) (allowed, next []string, err error) {
		project, err := r.headerProject()
		if err != nil {
			return nil, nil, err
		}
		who, err := r.subjectOf(check.OnBehalf, nil, project)
		if err != nil {
			return nil, nil, err
		}
		listings, err := r.listings(api.ObjectsRequest{Action: check.Action, Type: check.Type}, project)
		if err != nil || len(listings) == 0 || r.ProjectID != "" && (project == nil || !project.Exists()) {
			return nil, nil, err
		}
		nodes, ids, err := r.view.Reach(who.names, project).Next(listings[0].kind, listings[0].permission, after, candidates)
		if err != nil {
			return nil, nil, err
		}
		for _, node := range nodes {
			check.ID = node.ID
			if ok, err := r.checkAs(check, recordedOnly); err != nil {
				return nil, nil, err
			} else if ok {
				allowed = append(allowed, node.ID)
			}
		}
		return allowed, resumeAfter(ids, candidates), nil
	})
}

// SearchSubjects returns the names that complete a check's user, among those that are
// wanted. Each is judged by what is assigned to that one name, whoever asks.
func (s *Service) SearchSubjects(
	ctx context.Context, call Call, check api.CheckRequest, wanted func(subject.Name) bool, page api.Page,
) (Found, error) {
	if err := cmp.Or(ValidateText("action", check.Action), validateObject(check.Object)); err != nil {
		return Found{}, err
	}
	return s.search(ctx, call, check, page, func(r *request, after string, candidates int) (allowed, next []string, err error) {
		node, err := r.inspected(check.Object)
		if err != nil {
			return nil, nil, err
		}
		if _, err := r.permission(node, check.Action); err != nil || r.isInAnotherProject(node) {
			return nil, nil, err
		}
		names, err := r.view.SubjectsAfter(node, subject.Name(after), candidates)
		if err != nil {
			return nil, nil, err
		}
		for _, name := range names {
			if !wanted(subject.Name(name)) {
				continue
			}
			check.OnBehalf = api.OnBehalf{User: name}
			if ok, err := r.checkAs(check, recordedOnly); err != nil {
				return nil, nil, err
			} else if ok {
				allowed = append(allowed, name)
			}
		}
		return allowed, resumeAfter(names, candidates), nil
	})
}

// SearchActions returns the actions that complete a check: the object's own by their
// bare names, and those on what it holds as "resource:action".
func (s *Service) SearchActions(ctx context.Context, call Call, check api.CheckRequest, page api.Page) (Found, error) {
	if err := validateObject(check.Object); err != nil {
		return Found{}, err
	}
	return s.search(ctx, call, check, page, func(r *request, after string, _ int) (allowed, _ []string, err error) {
		node, err := r.locate(check.Object)
		if err != nil {
			return nil, nil, err
		}
		if _, err := r.subjectOf(check.OnBehalf, nil, node); err != nil {
			return nil, nil, err
		}
		answers, err := r.view.Answers(node)
		if err != nil {
			return nil, nil, err
		}
		for _, permission := range answers {
			if check.Action = permission.String(); permission.Resource == node.Kind.Resource {
				check.Action = permission.Action
			}
			if check.Action <= after {
				continue
			}
			if ok, err := r.check(check); err != nil {
				return nil, nil, err
			} else if ok {
				allowed = append(allowed, check.Action)
			}
		}
		slices.Sort(allowed)
		return allowed, nil, nil
	})
}

// searchRound is a pager's round, for items that are their own keys.
type searchRound func(r *request, after string, candidates int) (allowed, next []string, err error)

func (s *Service) search(ctx context.Context, call Call, check api.CheckRequest, page api.Page, round searchRound) (found Found, err error) {
	// A bad context is an error even if there is no candidate to try it on.
	if _, err := contextID(check.Context.Resource); err != nil {
		return found, err
	}
	found.Items, found.NextCursor, err = pager[string]{
		list: "search",
		key:  func(item string) []string { return []string{item} },
		round: func(after []string, candidates int) ([]string, []string, error) {
			return readRound(ctx, s, call, func(r *request) ([]string, []string, error) { return round(r, after[0], candidates) })
		},
	}.gather(page, []string{""})
	return found, err
}
