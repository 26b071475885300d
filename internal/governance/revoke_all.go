package governance

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/internal/subject"
)

// RevokeAll takes back all that a subject holds on a scope and below it, or nothing
// if any one of those revocations would be refused.
func (s *Service) RevokeAll(ctx context.Context, call Call, req api.RevokeAllRequest) (api.DeleteResponse, error) {
	names, err := parseLeaver(req)
	if err != nil {
		return api.DeleteResponse{}, err
	}
	event := api.Event{Operation: "revoke-all", Subject: string(names[0])}
	return change(ctx, s, call, event, func(w *write) (response api.DeleteResponse, err error) {
		scope, err := w.locateScope("resource_type", req.Object)
		if err != nil {
			return response, err
		}
		w.event.Object = scope.Address()
		doing := fmt.Sprintf("revoke all that %s holds within %s", names[0].Describe(), scope)
		if slices.ContainsFunc(names, func(name subject.Name) bool { return !w.IsOwnName(name) }) {
			if err := w.requireInsider(scope); err != nil {
				return response, err
			}
			if err := w.requireSomeRight(scope, justNow, doing); err != nil {
				return response, err
			}
		}
		assignments, err := w.view.Tables().AssignmentsWithin(w.view.Context(), names, scope.UID)
		if err != nil {
			return response, err
		}
		holdings, err := w.view.Resolve(assignments)
		if err != nil {
			return response, err
		}
		if err := w.requireRevocable(holdings); err != nil {
			return response, err
		}
		w.edit.Unassign(assignments...)
		response.DeletedCount = w.edit.Change.DeletedTupleCount()
		response.Message = fmt.Sprintf("Revoked all permissions from %s within %s", names[0].Describe(), scope)
		w.recordDepartures(response.Message, holdings)
		return response, nil
	})
}

func parseLeaver(req api.RevokeAllRequest) ([]subject.Name, error) {
	if len(req.Also) > api.MaxOtherNames {
		return nil, api.CodeTooLarge.Problemf("also has %d entries: send at most %d", len(req.Also), api.MaxOtherNames)
	}
	first, err := ParseSubject("user_or_group", req.Subject)
	names := []subject.Name{first}
	for _, text := range req.Also {
		name, nameErr := ParseSubject("each of also", text)
		names, err = append(names, name), cmp.Or(err, nameErr)
	}
	return names, cmp.Or(err, validateObject(req.Object))
}

func (w *write) requireRevocable(holdings []graph.Holding) error {
	var owners []graph.Holding
	var leaving []store.Assignment
	for _, h := range holdings {
		if !h.LiveAt(w.view.Instant()) {
			continue
		}
		if !w.IsOwnName(h.Subject) {
			if err := w.requireEntitled(h.Role, h.On, justNow, fmt.Sprintf("revoke %s on %s", h.Relation, h.On)); err != nil {
				return err
			}
		}
		if isProtected(h.Assignment, h.On) {
			owners, leaving = append(owners, h), append(leaving, h.Assignment)
		}
	}
	for _, h := range owners {
		if err := w.requireOwnerRemains(slices.Collect(h.On.Chain()), leaving...); err != nil {
			return err
		}
	}
	return nil
}

// recordDepartures records one event for each name and scope, so that a project's
// trail shows what was taken there and nothing of its neighbours.
func (w *write) recordDepartures(detail string, holdings []graph.Holding) {
	type departure struct {
		name  subject.Name
		scope store.UID
	}
	var order []graph.Holding
	taken := map[departure][]store.Assignment{}
	key := func(h graph.Holding) departure { return departure{h.Subject, h.On.Trails()[0]} }
	for _, h := range holdings {
		if taken[key(h)] == nil {
			order = append(order, h)
		}
		taken[key(h)] = append(taken[key(h)], h.Assignment)
	}
	for _, h := range order {
		w.event.Subject = string(h.Subject)
		w.record(detail, graph.Granting(taken[key(h)]...), nil, h.On)
	}
}
