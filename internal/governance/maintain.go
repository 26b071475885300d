package governance

import (
	"context"
	"fmt"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/journal"
	"github.com/remit-authz/remit/internal/store"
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
	finish, sweep := time.NewTicker(finishInterval), time.NewTicker(sweepInterval)
	defer finish.Stop()
	defer sweep.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-finish.C:
			s.chore(ctx, "compare the store with the database", s.journal.Verify)
			s.chore(ctx, "finish an interrupted change", s.journal.Finish)
		case <-sweep.C:
			s.chore(ctx, "sweep", s.Sweep)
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

// Sweep removes the tuples of expired assignments, and what has been kept long enough.
func (s *Service) Sweep(ctx context.Context) error {
	now := s.options.Now()
	if err := s.sweepAssignments(ctx, false, now, expire); err != nil {
		return err
	}
	forget := func(w *write, old []store.Assignment) error {
		w.edit.Unassign(old...)
		return nil
	}
	if err := s.sweepAssignments(ctx, true, now.Add(-expiredKept), forget); err != nil {
		return err
	}
	for more := s.options.AuditRetention > 0; more; {
		err := s.journal.Read(ctx, now, func(view *journal.View) error {
			count, err := view.Tables().ForgetEvents(ctx, store.At(now.Add(-s.options.AuditRetention)), sweepSize)
			more = count == sweepSize
			return err
		})
		if err != nil {
			return err
		}
	}
	return s.journal.Trim(ctx)
}

func (s *Service) sweepAssignments(ctx context.Context, swept bool, by time.Time, sweep func(*write, []store.Assignment) error) error {
	system := Call{Caller: &auth.Caller{ID: SystemActor, Admin: true}}
	due := func(r *request) ([]store.Assignment, error) {
		return r.view.Tables().ExpiredAssignments(ctx, swept, store.At(by), sweepSize)
	}
	for {
		// Most sweeps find nothing, and need not wait their turn to learn it.
		if found, err := read(ctx, s, system, due); err != nil || len(found) == 0 {
			return err
		}
		_, err := change(ctx, s, system, api.Event{Operation: "expire"}, func(w *write) (struct{}, error) {
			found, err := due(w.request)
			if err == nil {
				err = sweep(w, found)
			}
			return struct{}{}, err
		})
		if err != nil {
			return err
		}
	}
}

func expire(w *write, expired []store.Assignment) error {
	holdings, err := w.view.Resolve(expired)
	if err == nil && len(holdings) != len(expired) {
		err = fmt.Errorf("%d expired assignments are on objects that do not exist", len(expired)-len(holdings))
	}
	for _, h := range holdings {
		w.edit.Sweep(h.Assignment)
		w.event.Object, w.event.Subject, w.event.Relation = h.On.Address(), string(h.Subject), h.Relation
		w.record(fmt.Sprintf("The %s permission of %s on %s expired", h.Relation, h.Subject.Describe(), h.On), graph.Granting(h.Assignment), nil, h.On)
	}
	return err
}
