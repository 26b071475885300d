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
	// fileInterval is how long a look at a SQLite file stands. Only this process changes access
	// there, so the look is for a restore or a repair.
	fileInterval = time.Millisecond
)

// refresher lets the readers that arrive during one query for the newest change share the
// next. None may share a query that began before it arrived.
type refresher struct {
	mu      sync.Mutex
	running bool
	next    *refreshQuery
	// looked is when the last query that succeeded began. committing is set from before a commit
	// of this process can be seen until it is known.
	looked     atomic.Pointer[time.Time]
	committing atomic.Bool
}

type refreshQuery struct {
	done chan struct{}
	err  error
}

// refresh learns of every change that was committed before the call.
func (j *Journal) refresh(ctx context.Context) error {
	r := &j.refresher
	if looked := r.looked.Load(); j.db.Postgres == nil && !r.committing.Load() && looked != nil && time.Since(*looked) < fileInterval {
		return nil
	}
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
		return fmt.Errorf("confirm that this replica is current: %w", context.Cause(ctx))
	}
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
		began := time.Now()
		// To wait for a connection is no sign that the database is gone.
		for current.err = database.ErrBusy; errors.Is(current.err, database.ErrBusy); {
			ctx, cancel := context.WithTimeout(context.Background(), refreshTimeout)
			_, current.err = j.follow(ctx, j.db)
			cancel()
		}
		if current.err == nil {
			r.looked.Store(&began)
		}
		close(current.done)
	}
}
