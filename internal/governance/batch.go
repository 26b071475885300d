package governance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
)

// Changes makes all the changes of a batch, or none. Each is judged on what the earlier ones left.
func (s *Service) Changes(ctx context.Context, call Call, req api.ChangesRequest) (api.ChangesResponse, error) {
	b, err := s.parseBatch(call, req)
	if err != nil {
		return api.ChangesResponse{}, err
	}
	if req.DryRun {
		err = b.rehearse(ctx)
	} else {
		err = s.commit(ctx, b.actors[0], len(b.edits), b.judge)
	}
	if err != nil {
		return api.ChangesResponse{}, err
	}
	return api.ChangesResponse{Results: b.results}, nil
}

// batch is a request for many changes, none of them malformed.
type batch struct {
	service *Service
	changes []api.Change
	edits   []edit[api.ChangeResult]
	actors  []actor
	// results are those of the last call of judge.
	results []api.ChangeResult
}

func (s *Service) parseBatch(call Call, req api.ChangesRequest) (*batch, error) {
	count := len(req.Changes)
	switch {
	case count == 0:
		return nil, api.CodeInvalid.Problemf("changes is empty: send at least one")
	case count > api.MaxChanges:
		return nil, api.CodeTooLarge.Problemf("changes has %d entries: send at most %d", count, api.MaxChanges)
	}
	shared, err := call.For(req.As).actor()
	if err := cmp.Or(call.validate(), err); err != nil {
		return nil, err
	}
	b := &batch{service: s, changes: req.Changes, edits: make([]edit[api.ChangeResult], 0, count), actors: make([]actor, 0, count)}
	for index, c := range req.Changes {
		e, by := editOf(c), shared
		if c.As != nil {
			by, err = call.For(c.As).actor()
			by.refusal = cmp.Or(shared.refusal, by.refusal)
		}
		if err := cmp.Or(e.invalid, err); err != nil {
			return nil, atIndex(index, err)
		}
		b.edits, b.actors = append(b.edits, e), append(b.actors, by)
	}
	return b, nil
}

// atIndex says which change a problem is about. Any other error is the store's, and about none.
func atIndex(index int, err error) error {
	if problem, ok := errors.AsType[*api.Problem](err); ok {
		return problem.At(index)
	}
	return err
}

// errTooSlow keeps one batch from holding up every other change. It goes by time, since no count
// of rows foretells the cost of every rule.
var errTooSlow = api.CodeTooLarge.Problemf(
	"the changes before this one took more than %v to judge, and nothing was stored: send them in smaller batches", api.MaxBatchTime)

// judge adds every change, or returns the write that failed.
func (b *batch) judge(c *state.Change) (*write, error) {
	b.results = make([]api.ChangeResult, len(b.edits))
	// suspects has the last change that may have left each tenant without an owner.
	suspects := map[rules.UID]suspect{}
	if err := c.Prefetch(b.named(c.View)); err != nil {
		return nil, err
	}
	var deadline time.Time
	for index, e := range b.edits {
		switch now := b.service.options.Now(); {
		case index == 1:
			deadline = now.Add(api.MaxBatchTime)
		case index > 1 && now.After(deadline):
			return nil, atIndex(index, errTooSlow)
		}
		if index > 0 {
			c.Next()
		}
		w, err := b.service.newWrite(b.actors[index], c, e.event)
		var tenants []*rules.Object
		if err == nil {
			w.ownerless = &tenants
			b.results[index], err = e.judge(w)
		}
		if err != nil {
			return w, atIndex(index, err)
		}
		for _, tenant := range tenants {
			suspects[tenant.UID] = suspect{index, w, tenant}
		}
	}
	for _, s := range slices.SortedFunc(maps.Values(suspects), suspect.compare) {
		if err := s.requireOwner(); err != nil {
			return s.write, atIndex(s.index, err)
		}
	}
	return nil, nil //nolint:nilnil // no write failed
}

// suspect is a change that may have left a tenant without an owner.
type suspect struct {
	index  int
	write  *write
	tenant *rules.Object
}

func (s suspect) compare(other suspect) int {
	return cmp.Or(cmp.Compare(s.index, other.index), cmp.Compare(s.tenant.UID, other.tenant.UID))
}

// requireOwner judges the tenant as the whole batch leaves it, unless that has deleted it.
func (s suspect) requireOwner() error {
	w := s.write
	w.see()
	tenant, err := w.view.Object(s.tenant.Kind, s.tenant.ID)
	if err != nil || !tenant.Exists() || tenant.UID != s.tenant.UID {
		return err
	}
	w.ownerless = nil
	return w.requireOwnerRemains(slices.Collect(tenant.Lineage()))
}

// maxRehearsals leaves most of the snapshots to lists and imports.
const maxRehearsals = 4

// rehearse judges the batch in a snapshot. Only a refusal takes a turn among the changes, for its event.
func (b *batch) rehearse(ctx context.Context) error {
	refused, err := b.judgeInSnapshot(ctx)
	if !isRefusal(err) {
		return err
	}
	refused.isDryRun = true
	return b.service.commit(ctx, b.actors[0], 1, func(*state.Change) (*write, error) { return refused, err })
}

func (b *batch) judgeInSnapshot(ctx context.Context) (refused *write, _ error) {
	s := b.service
	done, err := s.rehearsals.take(ctx, b.actors[0].Caller.ID, 1)
	if err != nil {
		return nil, err
	}
	defer done()
	err = s.journal.ReadLong(ctx, s.options.Now(), func(view *state.View) (err error) {
		refused, err = b.judge(view.NewChange())
		return err
	})
	return refused, err
}

// named returns what the changes will look up, as far as that can be told beforehand. It leaves out
// what is malformed, which the database may reject and the change itself will report.
func (b *batch) named(view *state.View) (wanted []state.Wanted) {
	catalog := view.Catalog()
	for i, c := range b.changes {
		var by subject.Names
		if !b.actors[i].Caller.Admin {
			by = b.actors[i].self.Names
		}
		if kind := catalog.Kind(c.Type); kind != nil && rules.ValidateObject(c.Object) == nil {
			holder, err := rules.ParseHolder(catalog, "user_or_group", c.Subject, c.Anyone)
			if err != nil {
				holder = ""
			}
			wanted = append(wanted, state.Wanted{
				Kind: kind, ID: c.ID, Holder: holder, By: by, Attributes: c.Attributes != nil, Everywhere: c.Op == api.OpRevokeAll,
			})
		}
		if kind := catalog.Kind(c.ParentType); kind != nil && rules.ValidateText("parent_id", c.ParentID) == nil {
			wanted = append(wanted, state.Wanted{Kind: kind, ID: c.ParentID, By: by})
		}
	}
	return wanted
}

// describeRefusal says of a change of a batch which one it was.
func (w *write) describeRefusal(refusal error) string {
	problem, ok := errors.AsType[*api.Problem](refusal)
	switch {
	case !ok || problem.Index == nil:
		return refusal.Error()
	case w.isDryRun:
		return fmt.Sprintf("%s (changes[%d] of a dry run)", problem.Detail, *problem.Index)
	}
	return fmt.Sprintf("%s (changes[%d] of a batch)", problem.Detail, *problem.Index)
}
