package state

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/remit-authz/remit/internal/database"
)

const (
	// refreshTimeout is how long a replica waits to confirm that it is current.
	refreshTimeout = 3 * time.Second
	// watchInterval is how often a slow call confirms that the database still answers.
	watchInterval = time.Second
)

// refresher lets the readers that arrive during one look for the newest commit share the
// next. None may share a look that began before it arrived.
type refresher struct {
	mu      sync.Mutex
	running atomic.Bool
	next    *look
	// committing is set from before a commit of this process can be seen until it is known.
	committing atomic.Bool
	looks      atomic.Uint64
}

type look struct {
	done chan struct{}
	err  error
}

// isLeased reports whether this process knows of every commit so far, without asking. It has a lease
// renewed before it ends.
func (j *Journal) isLeased() bool {
	left := j.lease.left()
	if left <= 0 || j.refresher.committing.Load() {
		return false
	}
	if left < Lease/2 && !j.refresher.running.Load() {
		j.nextLook()
	}
	return true
}

// refresh learns of every change that was committed before the call. On PostgreSQL it also confirms
// that what was just read came from the primary, which no lease can.
func (j *Journal) refresh(ctx context.Context) error {
	if j.db.Postgres == nil && j.isLeased() {
		return nil
	}
	mine := j.nextLook()
	select {
	case <-mine.done:
		return mine.err
	case <-ctx.Done():
		return fmt.Errorf("confirm that this replica is current: %w", context.Cause(ctx))
	}
}

func (j *Journal) nextLook() *look {
	r := &j.refresher
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.next == nil {
		r.next = &look{done: make(chan struct{})}
	}
	if !r.running.Swap(true) {
		go j.serveLooks()
	}
	return r.next
}

// whileConnected returns a context that ends if the database stops answering. A call on
// a connection that has gone silent would otherwise wait, and keep others waiting, for
// minutes.
func (j *Journal) whileConnected(ctx context.Context) (_ context.Context, stop func()) {
	if j.db.Postgres == nil {
		return ctx, func() {}
	}
	ctx, cancel := context.WithCancelCause(ctx)
	watch := time.AfterFunc(watchInterval, func() {
		for ; ctx.Err() == nil; time.Sleep(watchInterval) {
			if err := j.refresh(ctx); err != nil {
				cancel(err)
			}
		}
	})
	return ctx, func() { watch.Stop(); cancel(nil) }
}

func (j *Journal) serveLooks() {
	r := &j.refresher
	for {
		// Under load this lets more readers join the next look. Idle, it costs nothing.
		runtime.Gosched()
		r.mu.Lock()
		current := r.next
		r.next = nil
		r.running.Store(current != nil)
		r.mu.Unlock()
		if current == nil {
			return
		}
		// To wait for a connection is no sign that the database is gone.
		for current.err = database.ErrBusy; errors.Is(current.err, database.ErrBusy); {
			current.err = j.look()
		}
		close(current.done)
	}
}

func (j *Journal) look() error {
	ctx, cancel := context.WithTimeout(context.Background(), refreshTimeout)
	defer cancel()
	j.refresher.looks.Add(1)
	began, from := time.Now(), j.db.Probe()
	found, err := j.follow(ctx, from)
	switch {
	case err != nil:
		j.lease.began.Store(nil)
	case j.db.Postgres == nil:
		j.lease.take(began)
	default:
		j.lease.noteLook(began, found, from.IsLockFree)
	}
	return err
}
