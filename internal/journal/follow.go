package journal

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/remit-authz/remit/internal/layout"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

const (
	// refreshTimeout is how long a replica waits to confirm that it is current.
	refreshTimeout = 3 * time.Second
	// watchInterval is how often a slow call confirms that the database still answers.
	watchInterval = time.Second
)

var errRewound = errors.New("the database has lost changes that this replica has seen: restart it")

// refresher lets the readers that arrive during one look at the database share the
// next. None may share a look that began before it arrived.
type refresher struct {
	mu      sync.Mutex
	running bool
	next    *look
}

type look struct {
	done chan struct{}
	err  error
}

// refresh learns of every change that other processes committed before the call.
func (j *Journal) refresh(ctx context.Context) error {
	if !j.db.Shared() {
		return nil
	}
	r := &j.refresher
	r.mu.Lock()
	if r.next == nil {
		r.next = &look{done: make(chan struct{})}
	}
	mine := r.next
	if !r.running {
		r.running = true
		go j.serveLooks() //nolint:gosec,contextcheck // a look outlives the reader that started it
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
	if !j.db.Shared() {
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

func (j *Journal) serveLooks() {
	r := &j.refresher
	for {
		// Under load this lets more readers join the next look. Idle, it costs nothing.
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
	latest, mark, err := j.db.Latest(ctx)
	switch {
	case err != nil:
		return err
	case latest < known.head.Seq:
		return j.rewind()
	case latest == known.settled && mark == known.head.Mark:
		return nil
	}
	changes, err := j.db.ChangesAfter(ctx, max(known.head.Seq-1, latest-keptChanges))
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
func (j *Journal) absorb(ctx context.Context, changes []store.LoggedChange) error {
	if len(changes) == 0 {
		return j.rewind()
	}
	j.absorbing.Lock()
	defer j.absorbing.Unlock()

	next := *j.known.Load()
	redeployed := next.deployment == nil
	for i, change := range changes {
		if change.Seq == next.head.Seq && change.Mark != next.head.Mark {
			return j.rewind()
		}
		if change.Seq > next.head.Seq {
			if i == 0 {
				change.Topics = []Topic{Everything} // Nobody knows what the trimmed ones touched.
			}
			j.stamps.touch(change.Seq, change.Topics)
			redeployed = redeployed || slices.Contains(change.Topics, Everything)
			next.head = change.Head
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
		j.stamps.touch(next.deployment.Seq, []Topic{Everything})
	}
	j.known.Store(&next)
	return nil
}

func (j *Journal) loadDeployment(ctx context.Context, before *Deployment) (*Deployment, error) {
	stored, err := j.db.Deployment(ctx)
	switch {
	case err != nil:
		return nil, err
	case stored.Layout != layout.Version:
		return nil, fmt.Errorf("%w (its tuples have layout %d, and this binary knows %d): upgrade Remit",
			store.ErrNewerDatabase, stored.Layout, layout.Version)
	case len(stored.Catalog) == 0:
		return &Deployment{Deployment: stored}, nil
	case before != nil && before.Seq == stored.Seq:
		return before, nil
	}
	catalog, err := model.Restore(stored.Catalog)
	if err != nil {
		return nil, fmt.Errorf("read the deployed catalogue: %w", err)
	}
	deployment := &Deployment{Deployment: stored, Catalog: catalog}
	if j.server != nil {
		deployment.Engine = j.server.Store(stored.StoreID, stored.ModelID)
	}
	return deployment, nil
}
