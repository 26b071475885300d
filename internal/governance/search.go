package governance

import (
	"cmp"
	"context"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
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
	if err := cmp.Or(rules.ValidateText("action", check.Action), rules.ValidateText("resource_type", check.Type)); err != nil {
		return Found{}, err
	}
	return s.search(ctx, call, check, page, func(r *request, after string, candidates int) (allowed, next []string, err error) {
		who, project, listings, err := r.parseList(api.ObjectsRequest{Action: check.Action, Type: check.Type, OnBehalf: check.OnBehalf})
		if err != nil || len(listings) == 0 {
			return nil, nil, err
		}
		found, err := r.view.NextWithinReach(who.Names, project, listings[0].kind, listings[0].permission, after, candidates)
		if err != nil {
			return nil, nil, err
		}
		for _, object := range found.Objects {
			check.ID = object.ID
			if ok, err := r.check(check, state.OneProof); err != nil {
				return nil, nil, err
			} else if ok {
				allowed = append(allowed, object.ID)
			}
		}
		return allowed, resumeAfter(found.IDs, candidates), nil
	})
}

// SearchSubjects returns the names that complete a check's user, among those that are
// wanted. Each is judged by what is assigned to that one name, whoever asks.
func (s *Service) SearchSubjects(
	ctx context.Context, call Call, check api.CheckRequest, wanted func(subject.Name) bool, page api.Page,
) (Found, error) {
	if err := cmp.Or(rules.ValidateText("action", check.Action), rules.ValidateObject(check.Object)); err != nil {
		return Found{}, err
	}
	return s.search(ctx, call, check, page, func(r *request, after string, candidates int) (allowed, next []string, err error) {
		object, err := r.inspected(check.Object)
		if err != nil {
			return nil, nil, err
		}
		if _, err := r.permission(object, check.Action); err != nil || r.isInAnotherProject(object) {
			return nil, nil, err
		}
		names, err := r.view.NextSubjects(object, after, candidates)
		if err != nil {
			return nil, nil, err
		}
		for _, name := range names {
			if !wanted(subject.Name(name)) {
				continue
			}
			check.OnBehalf = api.OnBehalf{User: name}
			if ok, err := r.check(check, state.OneProof); err != nil {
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
	if err := rules.ValidateObject(check.Object); err != nil {
		return Found{}, err
	}
	return s.search(ctx, call, check, page, func(r *request, after string, _ int) (allowed, _ []string, err error) {
		object, err := r.locate(check.Object)
		if err != nil {
			return nil, nil, err
		}
		if _, err := r.subjectOf(check.OnBehalf, nil, object); err != nil {
			return nil, nil, err
		}
		answers, err := r.view.Answers(object)
		if err != nil {
			return nil, nil, err
		}
		for _, permission := range answers {
			if check.Action = permission.String(); permission.Resource == object.Kind.Resource {
				check.Action = permission.Action
			}
			if check.Action <= after {
				continue
			}
			if ok, err := r.check(check, state.AnyTuples); err != nil {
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
