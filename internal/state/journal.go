package state

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
)

// Journal is one process's handle on the order of changes. It is safe for
// concurrent use.
type Journal struct {
	db          *database.DB
	server      openfga.Server
	sharedStore atomic.Bool

	cache   atomic.Pointer[cache]
	touched touches
	loads   atomic.Uint64

	// absorbing orders the updates of known.
	absorbing sync.Mutex
	known     atomic.Pointer[moment]
	refresher refresher

	// turn admits one writer of this process at a time. Its holder has the open group.
	turn    chan struct{}
	waiting atomic.Int64
	open    *group
	// delivered is the tick up to which the store has every tuple, or negative after a failure.
	delivered atomic.Int64
	// broken holds a fault that will not pass by itself.
	broken atomic.Pointer[error]
}

// Open returns a journal of migrated tables, with no cache, whose tuples go to an OpenFGA.
func Open(ctx context.Context, db *database.DB, server openfga.Server) (*Journal, error) {
	j := &Journal{db: db, server: server, turn: make(chan struct{}, 1)}
	j.known.Store(&moment{server: -1})
	_, err := j.follow(ctx, db)
	return j, err
}

// ShareStore says that others may write to the OpenFGA store, so that their tuples count.
func (j *Journal) ShareStore() { j.sharedStore.Store(true) }

// Close releases the cache.
func (j *Journal) Close() { j.EnableCache(0) }

// Deployment returns what was deployed when this process last caught up.
func (j *Journal) Deployment() *Deployment { return j.known.Load().deployment }

// Read calls read with a view that holds every change acknowledged before Read was called, and
// no part of any other. It may call it more than once, and only the last call counts.
func (j *Journal) Read(ctx context.Context, now time.Time, read func(*View) error) error {
	ctx, stop := j.whileConnected(ctx)
	defer stop()
	// Most reads race no change, and need no transaction.
	for range 2 {
		view := j.newView(ctx, j.db, j.known.Load(), now)
		result := read(view)
		// One refresh afterwards finds every change that the read missed, or saw a part of.
		if err := j.refresh(ctx); err != nil {
			return err
		}
		if view.isCurrent() {
			view.publish()
			return result
		}
	}
	for range 3 {
		var view *View
		result := j.inSnapshot(ctx, now, func(v *View) error { view = v; return read(v) })
		if view == nil || !view.doubted {
			return result
		}
		// A remote OpenFGA has no snapshots, and may have moved on.
		if err := j.refresh(ctx); err != nil || view.isCurrent() {
			return cmp.Or(err, result)
		}
	}
	return j.Write(ctx, func() time.Time { return now }, func(c *Change) error { return read(c.View) })
}

func (j *Journal) inSnapshot(ctx context.Context, now time.Time, read func(*View) error) error {
	tx, err := j.db.Snapshot(ctx)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	at, err := j.follow(ctx, tx)
	if err != nil {
		return err
	}
	if at.deployment.Seq > at.Seq { // This process no longer has that moment's catalogue.
		tx.Rollback()
		return j.inSnapshot(ctx, now, read)
	}
	view := j.newView(ctx, tx, at, now)
	defer view.publish()
	return read(view)
}

// deliver brings the store up to a moment.
func (j *Journal) deliver(ctx context.Context, at *moment) error {
	if at.deployment.Engine == nil {
		return nil
	}
	if err := at.deployment.Engine.Deliver(ctx); err != nil {
		j.delivered.Store(-1)
		return j.diagnose(ctx, err)
	}
	j.delivered.Store(at.tick())
	return nil
}

// Finish sends a remote OpenFGA the tuples that it lacks, whichever replica made their change.
func (j *Journal) Finish(ctx context.Context) error {
	at, err := j.follow(ctx, j.db)
	if err != nil {
		return err
	}
	return j.deliver(ctx, at)
}

// Verify confirms that the database and OpenFGA both answer, and are in step.
func (j *Journal) Verify(ctx context.Context) error {
	err := j.db.Intact()
	if err == nil {
		_, err = j.follow(ctx, j.db)
	}
	if err == nil {
		err = j.Deployment().Engine.Verify(ctx)
	}
	return j.diagnose(ctx, err)
}

// diagnose notes whether an error is one that only a restart or a repair can end, and returns it.
func (j *Journal) diagnose(ctx context.Context, err error) error {
	if err == nil {
		j.broken.Store(nil)
		return nil
	}
	lasting := func(err error) bool {
		faults := []error{openfga.ErrMismatch, openfga.ErrNotFound, database.ErrReplaced, ErrNoTables, errOlderTables}
		return slices.ContainsFunc(faults, func(fault error) bool { return errors.Is(err, fault) })
	}
	ctx, cancel := context.WithTimeout(ctx, watchInterval)
	defer cancel()
	if lasting(err) {
		j.broken.Store(&err)
	} else if cause := RequireMigrated(ctx, j.db); lasting(cause) {
		j.broken.Store(&cause)
	}
	return err
}

// Health returns the fault that was last found, if it will not pass by itself. It does no I/O.
func (j *Journal) Health() error {
	if fault := j.broken.Load(); fault != nil {
		return *fault
	}
	return nil
}

// Trim forgets the order of old changes, and the store's history. Their audit events stay.
func (j *Journal) Trim(ctx context.Context) error {
	err := j.db.Exec(ctx, `DELETE FROM remit_changes WHERE seq < (SELECT MAX(seq) FROM remit_changes) - ?`, keptCommits)
	return errors.Join(err, j.db.FixStatistics(ctx), j.Deployment().Engine.Trim(ctx))
}
