package state

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"
)

const (
	// refreshTimeout is how long a replica waits to confirm that it is current.
	refreshTimeout = 3 * time.Second
	// watchInterval is how often a slow call confirms that the database still answers.
	watchInterval = time.Second
)

var errRewound = errors.New("the database has lost changes that this replica has seen: restart it")

// refresher lets the readers that arrive during one query for the newest change share the
// next. None may share a query that began before it arrived.
type refresher struct {
	mu      sync.Mutex
	running bool
	next    *refreshQuery
}

type refreshQuery struct {
	done chan struct{}
	err  error
}

// refresh learns of every change that other processes committed before the call.
func (j *Journal) refresh(ctx context.Context) error {
	if !j.db.shared() {
		return nil
	}
	r := &j.refresher
	r.mu.Lock()
	if r.next == nil {
		r.next = &refreshQuery{done: make(chan struct{})}
	}
	mine := r.next
	if !r.running {
		r.running = true
		go j.serveRefreshes() //nolint:gosec,contextcheck // a query outlives the reader that started it
	}
	r.mu.Unlock()

	select {
	case <-mine.done:
		return mine.err
	case <-ctx.Done():
		return fmt.Errorf("confirm that this replica is current: %w", ctx.Err())
	}
}

// whileConnected returns a context that ends if the database stops answering. A call on
// a connection that has gone silent would otherwise wait, and keep others waiting, for
// minutes.
func (j *Journal) whileConnected(ctx context.Context) (_ context.Context, stop func()) {
	if !j.db.shared() {
		return ctx, func() {}
	}
	ctx, cancel := context.WithCancel(ctx)
	watch := time.AfterFunc(watchInterval, func() {
		defer cancel()
		for ctx.Err() == nil && j.refresh(ctx) == nil {
			time.Sleep(watchInterval)
		}
	})
	return ctx, func() { watch.Stop(); cancel() }
}

func (j *Journal) serveRefreshes() {
	r := &j.refresher
	for {
		// Under load this lets more readers join the next query. Idle, it costs nothing.
		runtime.Gosched()
		r.mu.Lock()
		current := r.next
		r.next, r.running = nil, current != nil
		r.mu.Unlock()
		if current == nil {
			return
		}
		ctx, cancel := context.WithTimeout(context.Background(), refreshTimeout)
		current.err = j.catchUp(ctx)
		cancel()
		close(current.done)
	}
}

// catchUp learns of every change that was committed before the call.
func (j *Journal) catchUp(ctx context.Context) error {
	if j.rewound.Load() {
		return errRewound
	}
	known := j.known.Load()
	latest, nonce, err := j.db.latest(ctx)
	switch {
	case err != nil:
		return err
	case latest < known.head.Seq:
		return j.rewind()
	case latest == known.settled && nonce == known.head.Nonce:
		return nil
	}
	changes, err := j.db.changesAfter(ctx, max(known.head.Seq-1, latest-keptChanges))
	if err != nil {
		return err
	}
	return j.absorb(ctx, changes)
}

// rewind ends this process's service for good, since all that it has cached may be
// from changes that no longer exist.
func (j *Journal) rewind() error {
	j.rewound.Store(true)
	return errRewound
}

// absorb takes in consecutive changes, some of which may be known already.
func (j *Journal) absorb(ctx context.Context, changes []loggedChange) error {
	if len(changes) == 0 {
		return j.rewind()
	}
	j.absorbing.Lock()
	defer j.absorbing.Unlock()

	next := *j.known.Load()
	redeployed := next.deployment == nil
	for i, change := range changes {
		if change.Seq == next.head.Seq && change.Nonce != next.head.Nonce {
			return j.rewind()
		}
		if change.Seq > next.head.Seq {
			if i == 0 {
				change.Topics = []topic{everything} // Nobody knows what the trimmed ones touched.
			}
			j.touched.touch(change.Seq, change.Topics)
			redeployed = redeployed || slices.Contains(change.Topics, everything)
			next.head = change.head
			next.settled = change.Seq - 1
		}
		if !change.Pending {
			next.settled = max(next.settled, change.Seq)
		}
	}
	if redeployed {
		var err error
		if next.deployment, err = j.loadDeployment(ctx, next.deployment); err != nil {
			return err
		}
		// The deployment may be newer than these changes. No view of it is current
		// until the change that made it is known.
		j.touched.touch(next.deployment.Seq, []topic{everything})
	}
	j.known.Store(&next)
	return nil
}
