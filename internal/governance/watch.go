package governance

import (
	"cmp"
	"context"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
)

const (
	// defaultWatchLimit is the most events in a reply, unless the request says.
	defaultWatchLimit = 1000
	// watchBytes ends a reply early, since an event can be large.
	watchBytes = 1 << 20
)

// Watch returns the events of the changes that were made within a scope after a cursor. If there
// are none, it waits for one as long as the request says.
func (s *Service) Watch(ctx context.Context, call Call, req api.WatchRequest) (api.WatchResponse, error) {
	from, err := parseWatch(req)
	if err != nil {
		return api.WatchResponse{}, err
	}
	waiting, leave, err := s.watches.enter(ctx, call.Caller.ID, s.options.MaxWatches, req.Wait)
	if err != nil {
		return api.WatchResponse{}, err
	}
	defer leave()
	// Only the request's own cursor can be too old: a wait misses nothing.
	for retention := s.options.AuditRetention; ; retention = 0 {
		// A look always follows the last wait, so that the cursor is fresh.
		isLast := waiting.Err() != nil
		found, err := s.look(ctx, call, req, from, retention)
		if err != nil {
			return api.WatchResponse{}, err
		}
		if from = &found.next; len(found.events) > 0 || isLast && found.await != nil {
			return api.WatchResponse{Events: found.events, NextCursor: from.encode(req.Object)}, nil
		}
		if found.await != nil {
			found.await(waiting)
		}
	}
}

// parseWatch returns the request's cursor, or nil.
func parseWatch(req api.WatchRequest) (*watchCursor, error) {
	switch {
	case req.Wait < 0:
		return nil, api.CodeInvalid.Problemf("wait cannot be negative")
	case req.Wait > api.MaxWait:
		return nil, api.CodeTooLarge.Problemf("wait is %s: ask for at most %.0fs, and call again", req.Wait, api.MaxWait.Seconds())
	case req.Object != api.Object{}:
		if err := rules.ValidateObject(req.Object); err != nil {
			return nil, err
		}
	}
	return parseWatchCursor(req)
}

// sighting is what one look at a trail finds.
type sighting struct {
	events []api.Event
	next   watchCursor
	// await is nil if there are more events to look at already.
	await func(context.Context)
}

func (s *Service) look(ctx context.Context, call Call, req api.WatchRequest, from *watchCursor, retention time.Duration) (sighting, error) {
	done, err := s.watches.looks.take(ctx, call.Caller.ID, 1)
	if err != nil {
		return sighting{}, err
	}
	defer done()
	// The cursor may come from a replica that was further on.
	if err := s.journal.CatchUp(ctx); err != nil {
		return sighting{}, err
	}
	return read(ctx, s, call, func(r *request) (sighting, error) { return r.look(req, from, retention) })
}

func (r *request) look(req api.WatchRequest, from *watchCursor, retention time.Duration) (found sighting, err error) {
	t, err := r.trailOf(req.Object, "watch")
	if err != nil {
		return found, err
	}
	// An empty reply, as the audit gives, would move the cursor past events.
	if t.scope != nil && r.isInAnotherProject(t.scope) {
		return found, api.CodeInvalid.Problemf("X-Project-ID names another project than that of %s: leave the header out", t.scope)
	}
	found = sighting{events: []api.Event{}, await: r.view.Awaiting(t.uid())}
	found.next = watchCursor{event: r.view.LastEvent(), asOf: r.view.Now()}
	if limit := cmp.Or(req.Limit, defaultWatchLimit); from != nil && from.event < found.next.event && !t.isEmpty {
		stored, cut, err := r.view.EventsWithin(state.EventFilter{Trail: t.uid(), Beyond: from.event, UpTo: found.next.event}, limit, watchBytes)
		if err != nil {
			return found, err
		}
		for _, event := range stored {
			// An imported event tells what happened elsewhere. The import has one of its own.
			if event.Outcome == api.OutcomeApplied && event.Origin == "" {
				found.events = append(found.events, t.shown(event))
			}
		}
		if cut {
			last := stored[len(stored)-1]
			if found.next.event, found.next.asOf, found.await = last.ID, from.asOf, nil; last.Origin == "" {
				found.next.asOf = max(from.asOf, rules.At(last.Time))
			}
		}
	}
	// This comes after the events were read, so it finds any that were forgotten meanwhile.
	if err := r.requireUnbroken(from, t.uid(), retention); err != nil {
		return found, err
	}
	if from != nil && from.event == found.next.event {
		found.next.mark = from.mark
		return found, nil
	}
	found.next.mark, err = r.markOf(found.next.event)
	return found, err
}
