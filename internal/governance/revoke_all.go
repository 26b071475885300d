package governance

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/store"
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
		onlyOwn := !slices.ContainsFunc(names, func(name subject.Name) bool { return !w.IsOwnName(name) })
		if !onlyOwn {
			if err := w.requireTaker(scope, doing); err != nil {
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
		live := slices.DeleteFunc(slices.Clone(holdings), func(h graph.Holding) bool { return !h.LiveAt(w.view.Instant()) })
		if err := w.requireRevocable(live); err != nil {
			return response, err
		}
		if response.Remaining, err = w.heldFromAbove(names, scope, onlyOwn); err != nil {
			return response, err
		}
		w.edit.Unassign(assignments...)
		response.DeletedCount = w.edit.Change.DeletedTupleCount()
		response.Message = describeDeparture(names[0], scope, len(live), response.Remaining)
		response.Warnings = slipWarnings(slices.DeleteFunc(append([]string{req.Subject}, req.Also...), func(text string) bool {
			name := subject.Parse(text)
			return slices.ContainsFunc(live, func(h graph.Holding) bool { return h.Subject == name })
		})...)
		w.recordDepartures(describeRevoked(names[0], scope), holdings)
		return response, nil
	})
}

// requireTaker refuses a caller who could revoke nothing on a scope.
func (w *write) requireTaker(scope *graph.Node, doing string) error {
	if err := w.requireInsider(scope); err != nil {
		return err
	}
	taker, err := w.authorityToTake(scope)
	if err != nil {
		return err
	}
	return taker.requireSomeRight(justNow, doing)
}

// heldFromAbove returns what the names hold on a scope from above it. It is nil if they
// are somebody else's, and the caller may not read the scope's grants.
func (w *write) heldFromAbove(names []subject.Name, scope *graph.Node, onlyOwn bool) (*api.List[api.Grant], error) {
	if may, err := w.mayRead(scope, scope.Kind.ListGrants); err != nil || !may && !onlyOwn {
		return nil, err
	}
	held, err := w.liveHoldings(principal{names: subject.NamesOf(names...)}, scope.Parent)
	slices.SortFunc(held, func(a, b graph.Holding) int { return graph.CompareAssignments(a.Assignment, b.Assignment) })
	return new(api.List[api.Grant](mapped(held, func(h graph.Holding) api.Grant { return graph.AsGrant(h.Assignment) }))), err
}

func describeRevoked(name subject.Name, scope *graph.Node) string {
	return fmt.Sprintf("Revoked what %s held within %s", name.Describe(), scope)
}

// describeDeparture says "all" only when it knows that nothing is left.
func describeDeparture(name subject.Name, scope *graph.Node, revoked int, remaining *api.List[api.Grant]) string {
	done := describeRevoked(name, scope)
	if revoked == 0 {
		done = fmt.Sprintf("Nothing is granted to %s within %s", name.Describe(), scope)
	}
	switch {
	case remaining == nil && scope.Parent != nil:
		return done + ". Any access from above it stays"
	case len(remaining.All()) > 0:
		return done + ". Access from above remains: " + someOf(mapped(remaining.All(), func(g api.Grant) string {
			return fmt.Sprintf("%s on %s '%s'", g.Relation, g.Type, g.ID)
		}))
	case revoked == 0:
		return done
	}
	return fmt.Sprintf("Revoked all permissions from %s within %s", name.Describe(), scope)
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
		if err := w.requireRevoker(h.Subject, h.Role, h.On); err != nil {
			return err
		}
		if isProtected(h.Assignment, h.On) {
			owners, leaving = append(owners, h), append(leaving, h.Assignment)
		}
	}
	for _, h := range owners {
		if err := w.requireOwnerRemains(slices.Collect(h.On.Lineage()), leaving...); err != nil {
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
