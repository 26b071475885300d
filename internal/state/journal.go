package state

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/remit-authz/remit/internal/openfga"
)

const (
	// maxAttempts bounds the tries of a change that other replicas overtake.
	maxAttempts = 5
	// keptChanges is how far behind a replica may fall and keep its cache.
	keptChanges = 10000
)

// Journal is one process's handle on the order of changes. It is safe for
// concurrent use.
type Journal struct {
	db      *tables
	server  openfga.Server
	cache   atomic.Pointer[cache]
	touched lastTouches
	loads   atomic.Uint64

	// turn admits one writer of this process at a time.
	turn chan struct{}
	// absorbing orders the updates of known.
	absorbing sync.Mutex
	known     atomic.Pointer[snapshot]
	refresher refresher

	// announced is the newest change that this process has tried to commit.
	announced atomic.Int64
	// rewound is set once the database has lost changes, and outOfStep for as long as
	// Verify finds that the store has.
	rewound, outOfStep atomic.Bool
	sharedStore        atomic.Bool
}

func newJournal(ctx context.Context, db *tables, server openfga.Server) (*Journal, error) {
	j := &Journal{db: db, server: server, turn: make(chan struct{}, 1)}
	j.known.Store(&snapshot{head: head{Seq: -1}, settled: -1})
	return j, j.catchUp(ctx)
}

// ShareStore says that others may write to the OpenFGA store, so that their tuples count.
func (j *Journal) ShareStore() { j.sharedStore.Store(true) }

// snapshot is what this process knows of the journal. It is immutable.
type snapshot struct {
	head head
	// settled is the newest change whose tuples are all written. Only the head can
	// be unsettled.
	settled    int64
	deployment *Deployment
}

// Close releases the cache.
func (j *Journal) Close() { j.EnableCache(0) }

// Deployment returns what was deployed when this process last caught up.
func (j *Journal) Deployment() *Deployment { return j.known.Load().deployment }

// Read calls read with a view that holds every change acknowledged before Read was
// called, and no part of an unfinished one. It may call it more than once, and
// only the last call counts.
func (j *Journal) Read(ctx context.Context, now time.Time, read func(*View) error) error {
	if j.outOfStep.Load() {
		return ErrStoreMismatch
	}
	ctx, stop := j.whileConnected(ctx)
	defer stop()
	for range 2 {
		view := j.newView(ctx, now)
		result := read(view)
		// One refresh afterwards finds every change that the read missed, or saw a part of.
		if err := j.refresh(ctx); err != nil {
			return err
		}
		if view.isCurrent() {
			view.publish()
			return result
		}
		if known := j.known.Load(); known.settled == view.known.settled {
			break // The change in the way is still being written.
		}
	}
	return j.Write(ctx, func() time.Time { return now }, func(c *Change) error { return read(c.View) })
}

// Write calls decide with a change that no other can come before, commits what it
// puts there, and returns once the tuples are written. If decide fails,
// nothing is committed. It may call decide more than once, and only the last call
// counts. After any other error the change is either absent or will be finished.
func (j *Journal) Write(ctx context.Context, now func() time.Time, decide func(*Change) error) error {
	if j.outOfStep.Load() {
		return ErrStoreMismatch
	}
	return j.exclusively(ctx, func(ctx context.Context) (err error) {
		for range maxAttempts {
			if err = j.attempt(ctx, now, decide); !errors.Is(err, errOvertaken) {
				break
			}
		}
		return err
	})
}

func (j *Journal) attempt(ctx context.Context, now func() time.Time, decide func(*Change) error) error {
	if err := j.settle(ctx); err != nil {
		return err
	}
	view := j.newView(ctx, now())
	change := view.NewChange()
	result := decide(change)
	if result == nil && !change.isEmpty() {
		return j.commit(change)
	}
	if j.hasGap() {
		change.Discard()
		return cmp.Or(j.commit(change), result)
	}
	if err := j.refresh(ctx); err != nil {
		return err
	}
	if j.known.Load().head.Seq != view.known.settled {
		return errOvertaken
	}
	view.publish()
	return result
}

// hasGap reports whether a commit has failed here and no change has taken its number.
// Until one does, even an empty one, no read of its topics counts as current.
func (j *Journal) hasGap() bool { return j.announced.Load() > j.known.Load().head.Seq }

func (j *Journal) commit(c *Change) error {
	batches, err := c.batches()
	if err != nil {
		return err
	}
	topics := c.distinctTopics()
	c.head.Seq, c.head.Nonce = c.known.settled+1, rand.Int64() //nolint:gosec // no secret
	// Readers of this process must know of the change before they can see its rows.
	j.touched.touch(c.head.Seq, topics)
	j.announced.Store(c.head.Seq)
	if err := c.store(topics, batches); err != nil {
		return err
	}
	c.publish()
	return j.settle(c.ctx)
}

func (j *Journal) exclusively(ctx context.Context, work func(context.Context) error) error {
	ctx, stop := j.whileConnected(ctx)
	defer stop()
	// A replica that is cut off says so at once, and does not join the queue.
	if err := j.refresh(ctx); err != nil {
		return err
	}
	select {
	case j.turn <- struct{}{}:
		defer func() { <-j.turn }()
	case <-ctx.Done():
		return fmt.Errorf("wait for earlier changes: %w", ctx.Err())
	}
	unlock, err := j.db.lockWriters(ctx)
	if err != nil {
		return err
	}
	defer unlock()
	return work(ctx)
}

// settle learns of every committed change and finishes the newest if need be.
func (j *Journal) settle(ctx context.Context) error {
	if err := j.catchUp(ctx); err != nil {
		return err
	}
	known := j.known.Load()
	if known.settled == known.head.Seq {
		return nil
	}
	if err := j.drain(ctx, known); err != nil {
		return err
	}
	return j.absorb(ctx, []loggedChange{{head: known.head}})
}

// Finish completes a change that was interrupted, here or on another replica.
func (j *Journal) Finish(ctx context.Context) error {
	if err := j.catchUp(ctx); err != nil {
		return err
	}
	if known := j.known.Load(); known.settled == known.head.Seq && !j.hasGap() {
		return nil
	}
	return j.Write(ctx, time.Now, func(*Change) error { return nil })
}

// Trim forgets the order of old changes. Their audit events stay.
func (j *Journal) Trim(ctx context.Context) error { return j.db.trimChanges(ctx, keptChanges) }
