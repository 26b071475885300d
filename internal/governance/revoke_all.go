package governance

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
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
		other := slices.IndexFunc(names, func(name subject.Name) bool { return !w.IsOwnName(name) })
		if other >= 0 {
			if err := w.requireTaker(names[other], scope, doing); err != nil {
				return response, err
			}
		}
		grants, err := w.change.GrantsWithin(names, scope)
		if err != nil {
			return response, err
		}
		live := slices.DeleteFunc(slices.Clone(grants), func(g rules.Grant) bool { return !g.LiveAt(w.view.Now()) })
		if err := w.requireRevocable(live); err != nil {
			return response, err
		}
		if response.Remaining, err = w.heldFromAbove(names, scope, other < 0); err != nil {
			return response, err
		}
		w.change.Revoke(grants)
		response.DeletedCount = w.change.DeletedTuples()
		response.Message = describeDeparture(names[0], scope, len(live), response.Remaining)
		response.Warnings = slipWarnings(slices.DeleteFunc(append([]string{req.Subject}, req.Also...), func(text string) bool {
			name := subject.Parse(text)
			return slices.ContainsFunc(live, func(g rules.Grant) bool { return g.Subject == name })
		})...)
		w.recordDepartures(describeRevoked(names[0], scope), grants)
		return response, nil
	})
}

// requireTaker refuses a caller who could revoke nothing from a name on a scope.
func (w *write) requireTaker(from subject.Name, scope *rules.Object, doing string) error {
	if err := w.requireInsider(scope); err != nil {
		return err
	}
	taker, err := w.authorityToRevoke(from, scope)
	return cmp.Or(err, taker.MayRevokeSomething(from, doing))
}

// heldFromAbove returns what the names hold on a scope from above it. It is nil if they
// are somebody else's, and the caller may not read the scope's grants.
func (w *write) heldFromAbove(names []subject.Name, scope *rules.Object, onlyOwn bool) (*api.List[api.Grant], error) {
	if may, err := w.mayRead(scope, scope.Kind.ListGrants); err != nil || !may && !onlyOwn {
		return nil, err
	}
	held, err := w.held(subject.NamesOf(names...), scope.Parent)
	slices.SortFunc(held, func(a, b rules.Proof) int { return a.Last().Compare(b.Last().Assignment) })
	return new(api.List[api.Grant](rules.Map(held, func(p rules.Proof) api.Grant { return p.Last().AsAPI() }))), err
}

func describeRevoked(name subject.Name, scope *rules.Object) string {
	return fmt.Sprintf("Revoked what %s held within %s", name.Describe(), scope)
}

// describeDeparture says "all" only when it knows that nothing is left.
func describeDeparture(name subject.Name, scope *rules.Object, revoked int, remaining *api.List[api.Grant]) string {
	done := describeRevoked(name, scope)
	if revoked == 0 {
		done = fmt.Sprintf("Nothing is granted to %s within %s", name.Describe(), scope)
	}
	switch {
	case remaining == nil && scope.Parent != nil:
		return done + ". Any access from above it stays"
	case len(remaining.All()) > 0:
		return done + ". Access from above remains: " + rules.SomeOf(rules.Map(remaining.All(), func(g api.Grant) string {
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
	first, err := rules.ParseSubject("user_or_group", req.Subject)
	names := []subject.Name{first}
	for _, text := range req.Also {
		name, nameErr := rules.ParseSubject("each of also", text)
		names, err = append(names, name), cmp.Or(err, nameErr)
	}
	return names, cmp.Or(err, rules.ValidateObject(req.Object))
}

func (w *write) requireRevocable(grants []rules.Grant) error {
	var owners []rules.Grant
	var leaving []rules.Assignment
	for _, g := range grants {
		if err := w.requireRevoker(g.Subject, g.Role, g.On); err != nil {
			return err
		}
		if g.IsProtected() {
			owners, leaving = append(owners, g), append(leaving, g.Assignment)
		}
	}
	for _, g := range owners {
		if err := w.requireOwnerRemains(slices.Collect(g.On.Lineage()), leaving...); err != nil {
			return err
		}
	}
	return nil
}

// recordDepartures records one event for each name and scope, so that a project's
// trail shows what was taken there and nothing of its neighbours.
func (w *write) recordDepartures(detail string, grants []rules.Grant) {
	type departure struct {
		name  subject.Name
		scope rules.UID
	}
	var order []rules.Grant
	taken := map[departure][]rules.Assignment{}
	key := func(g rules.Grant) departure { return departure{g.Subject, g.On.Trails()[0]} }
	for _, g := range grants {
		if taken[key(g)] == nil {
			order = append(order, g)
		}
		taken[key(g)] = append(taken[key(g)], g.Assignment)
	}
	for _, g := range order {
		w.event.Subject = string(g.Subject)
		w.record(detail, state.Granting(taken[key(g)]...), nil, g.On)
	}
}
