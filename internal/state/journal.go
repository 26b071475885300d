package state

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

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
	lease     lease
	watchers  watchers
	// longReads bounds the snapshots that may be held for minutes, so that writers find a connection.
	longReads chan struct{}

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
	j := &Journal{db: db, server: server, turn: make(chan struct{}, 1), longReads: make(chan struct{}, max(1, db.MaxTransactions()/2))}
	j.known.Store(&moment{server: -1})
	_, err := j.follow(ctx, db)
	return j, err
}

// isMigrated is false for the journal of Inspect, whose tables may be of an earlier version.
func (j *Journal) isMigrated() bool { return j.server != nil }

// ShareStore says that others may write to the OpenFGA store, so that their tuples count.
func (j *Journal) ShareStore() { j.sharedStore.Store(true) }

// Close releases the cache.
func (j *Journal) Close() { j.EnableCache(0) }

// Deployment returns what was deployed when this process last caught up.
func (j *Journal) Deployment() *Deployment { return j.known.Load().deployment }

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

// Trim forgets the order of old changes, and the store's history. Their audit events stay.
func (j *Journal) Trim(ctx context.Context) error {
	err := j.db.Exec(ctx, `DELETE FROM remit_changes WHERE seq < (SELECT MAX(seq) FROM remit_changes) - ?`, keptCommits)
	return errors.Join(err, j.db.FixStatistics(ctx), j.Deployment().Engine.Trim(ctx))
}
