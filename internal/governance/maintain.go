package governance

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
)

const (
	finishInterval = time.Second
	sweepInterval  = 10 * time.Second
	// choreTimeout frees the journal from a chore whose connection hangs. The chore
	// goes on from where it was the next time.
	choreTimeout = 30 * time.Second
	sweepSize    = 500

	// expiredKept is how long explain can still say that a grant expired.
	expiredKept = 30 * 24 * time.Hour
)

// SystemActor is the actor of the changes that Remit makes of itself.
const SystemActor = "remit:system"

// Maintain does the background work until the context ends. Every replica may run it.
func (s *Service) Maintain(ctx context.Context) {
	var preloading sync.WaitGroup
	defer preloading.Wait()
	preloading.Go(func() { s.keepPreloaded(ctx) })
	finish, sweep := time.NewTicker(finishInterval), time.NewTicker(sweepInterval)
	defer finish.Stop()
	defer sweep.Stop()
	for losses := int64(0); ; {
		if stats := s.journal.Stats(); stats.Losses > losses {
			losses = stats.Losses
			s.options.Logger.WarnContext(ctx, "the database has lost changes, by a restore or a failover; grants that they revoked count again", "commit", stats.Change)
		}
		select {
		case <-ctx.Done():
			return
		case <-finish.C:
			s.chore(ctx, "catch up with every change", s.journal.Finish)
			s.chore(ctx, "confirm that the store and the database are in step", s.journal.Verify)
		case <-sweep.C:
			s.chore(ctx, "sweep", s.Sweep)
		}
	}
}

func (s *Service) keepPreloaded(ctx context.Context) {
	for tried := int64(-1); ctx.Err() == nil; {
		if epoch := s.journal.CacheEpoch(); epoch != tried {
			tried = epoch
			if err := s.journal.Preload(ctx, s.options.Now); err != nil && ctx.Err() == nil {
				s.options.Logger.WarnContext(ctx, "the cache could not be filled ahead, so it fills as it is used", "error", err)
			}
		}
		select {
		case <-ctx.Done():
		case <-time.After(finishInterval):
		}
	}
}

func (s *Service) chore(ctx context.Context, name string, do func(context.Context) error) {
	bounded, cancel := context.WithTimeout(ctx, choreTimeout)
	defer cancel()
	if err := do(bounded); err != nil && ctx.Err() == nil {
		s.options.Logger.WarnContext(ctx, "background work failed and will be tried again", "work", name, "error", err)
	}
}

// Sweep removes the tuples of expired grants, and what has been kept long enough.
func (s *Service) Sweep(ctx context.Context) error {
	now := s.options.Now()
	if err := s.sweepGrants(ctx, false, now, (*write).expire); err != nil {
		return err
	}
	if err := s.sweepGrants(ctx, true, now.Add(-expiredKept), func(w *write, g rules.Grant) { w.change.Unassign(g.Assignment) }); err != nil {
		return err
	}
	for count := sweepSize; s.options.AuditRetention > 0 && count == sweepSize; {
		var err error
		if count, err = s.journal.ForgetEvents(ctx, rules.At(now.Add(-s.options.AuditRetention)), sweepSize); err != nil {
			return err
		}
	}
	return s.journal.Trim(ctx)
}

func (s *Service) sweepGrants(ctx context.Context, swept bool, by time.Time, sweep func(*write, rules.Grant)) error {
	system := ownCall(SystemActor, "")
	due := func(r *request) (bool, error) { return r.view.AnyExpired(swept, rules.At(by)) }
	for {
		// Most sweeps find nothing, and need not wait their turn to learn it.
		if found, err := read(ctx, s, system, due); err != nil || !found {
			return err
		}
		_, err := change(ctx, s, system, edit[struct{}]{event: api.Event{Operation: "expire"}, decide: func(w *write) (struct{}, error) {
			found, err := w.change.Expired(swept, rules.At(by), sweepSize)
			for _, g := range found {
				sweep(w, g)
			}
			return struct{}{}, err
		}})
		if err != nil {
			return err
		}
	}
}

func (w *write) expire(g rules.Grant) {
	w.change.Sweep(g.Assignment)
	w.event.Object, w.event.Subject, w.event.Relation = g.Address(), string(g.Subject), g.Relation
	w.record(fmt.Sprintf("The %s permission of %s on %s expired", g.Relation, g.Subject.Describe(), g.On), state.Granting(g.Assignment), nil, g.On)
}
