package authzen

import (
	"context"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/governance"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// SearchSubjects lists the users, or the groups, that may do an action on a resource.
func (p DecisionPoint) SearchSubjects(ctx context.Context, call governance.Call, req Search) (Results[Entity], error) {
	ofType := func(name subject.Name) bool { return !name.IsSet() && name.IsGroup() == req.Subject.isGroup() }
	find := func(ctx context.Context, call governance.Call, check api.CheckRequest, page api.Page) (governance.Found, error) {
		return p.Service.SearchSubjects(ctx, call, check, ofType, page)
	}
	return search(ctx, call, req, subjectID, find, func(name string) Entity { return subjectEntity(subject.Name(name)) })
}

// SearchResources lists the resources of a type on which a subject may do an action.
func (p DecisionPoint) SearchResources(ctx context.Context, call governance.Call, req Search) (Results[Entity], error) {
	return search(ctx, call, req, resourceID, p.Service.SearchObjects, func(id string) Entity {
		return Entity{Type: req.Resource.Type, ID: id}
	})
}

// SearchActions lists what a subject may do on a resource.
func (p DecisionPoint) SearchActions(ctx context.Context, call governance.Call, req Search) (Results[Action], error) {
	return search(ctx, call, req, actionName, p.Service.SearchActions, func(name string) Action { return Action{Name: name} })
}

type finder func(context.Context, governance.Call, api.CheckRequest, api.Page) (governance.Found, error)

func search[Result Entity | Action](
	ctx context.Context, call governance.Call, req Search, open part, find finder, result func(string) Result,
) (none Results[Result], _ error) {
	check, err := req.check(call, open)
	if err != nil {
		return none, err
	}
	at, err := req.position(call, open)
	if err != nil {
		return none, err
	}
	found, err := find(ctx, call, check, at.page)
	if err != nil {
		return none, err
	}
	results := make([]Result, len(found.Items))
	for i, item := range found.Items {
		results[i] = result(item)
	}
	return Results[Result]{Page: NextPage{NextToken: at.token(found.NextCursor), Count: len(results)}, Results: results}, nil
}
