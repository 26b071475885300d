package state

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/rules"
)

// This file lets a reader follow the audit events. Their ids rise in the order of commits, so one
// id says how far a reader has come.

// pollInterval is how often a replica with waiting readers looks for the commits of the others.
const pollInterval = 50 * time.Millisecond

// CatchUp learns of every change that was acknowledged before the call, on any replica.
func (j *Journal) CatchUp(ctx context.Context) error { return j.refresh(ctx) }

// LastEvent returns the id of the newest event as of the view's commit.
func (v *View) LastEvent() int64 { return v.known.LastEvent }

// EventTime returns when an event happened, or zero if it is not kept.
func (v *View) EventTime(id int64) (rules.Instant, error) {
	at, _, err := database.First(v.ctx, v.from, database.Value[int64], `SELECT time FROM remit_events WHERE id = ?`, id)
	return rules.Instant(at), err
}

// LastForgotten returns the ids up to which events that happened here are missing from every trail,
// and from one that has started afresh. Each is zero if none is.
func (v *View) LastForgotten(trail rules.UID) (everywhere, there int64, _ error) {
	ids, err := byKey[rules.UID, int64](v, `SELECT scope, event FROM remit_forgotten WHERE scope IN (0, ?)`, trail)
	return ids[0], ids[trail], err
}

// EventsWithin is Events, but stops at the one that brings their stored size to so many bytes.
func (v *View) EventsWithin(filter EventFilter, limit, bytes int) (_ []Event, cut bool, _ error) {
	query, args := filter.query(`OCTET_LENGTH(e.body)`, limit)
	sizes, err := database.Collect(v.ctx, v.from, database.Value[int64], query, args...)
	count := 0
	for left := int64(bytes); count < len(sizes) && left > 0; count++ {
		left -= sizes[count]
	}
	if count == 0 || err != nil {
		return nil, false, err
	}
	events, err := v.Events(filter, count)
	return events, len(events) > 0 && (count < len(sizes) || count == limit), err
}

// Awaiting returns a function that waits until a change after the view's commit may have joined a
// trail, or with zero any, or until its context ends. It holds no connection meanwhile.
func (v *View) Awaiting(trail rules.UID) func(context.Context) {
	j, tick, watched := v.journal, v.known.tick(), trailTopic(trail)
	return func(ctx context.Context) {
		woken, leave := j.watchers.join(watched, j.poll)
		defer leave()
		if j.touched.untouchedSince(tick, []topic{watched}) {
			select {
			case <-woken:
			case <-ctx.Done():
			}
		}
	}
}

// poll makes one query for all the readers, until none waits. If it fails they must not go on waiting.
func (j *Journal) poll() {
	for time.Sleep(pollInterval); j.watchers.stillWait(); time.Sleep(pollInterval) {
		if j.refresh(context.Background()) != nil {
			j.watchers.wake([]topic{everything})
		}
	}
}

// watchers are the readers that wait, by topic, so that a commit wakes only those whom it concerns.
type watchers struct {
	mu      sync.Mutex
	byTopic map[topic]*signal
	polling bool
}

type signal struct {
	woken   chan struct{}
	waiting int
}

// join starts poll, unless it runs.
func (w *watchers) join(t topic, poll func()) (woken <-chan struct{}, leave func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.polling {
		w.polling, w.byTopic = true, map[topic]*signal{}
		go poll()
	}
	if w.byTopic[t] == nil {
		w.byTopic[t] = &signal{woken: make(chan struct{})}
	}
	s := w.byTopic[t]
	s.waiting++
	return s.woken, func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		if s.waiting--; s.waiting == 0 && w.byTopic[t] == s {
			delete(w.byTopic, t)
		}
	}
}

// stillWait is for poll, which must end once it reports false.
func (w *watchers) stillWait() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.polling = len(w.byTopic) > 0
	return w.polling
}

func (w *watchers) wake(topics []topic) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.byTopic) == 0 {
		return
	}
	if slices.Contains(topics, everything) {
		topics = slices.Collect(maps.Keys(w.byTopic))
	}
	for _, t := range topics {
		if s := w.byTopic[t]; s != nil {
			close(s.woken)
			delete(w.byTopic, t)
		}
	}
}
