package state

import (
	"context"
	"fmt"
	"time"
)

const lockHeartbeat = time.Second

// lockWriters keeps other processes from making changes until unlock is called.
// The lock lapses when its holder is cut off, so it only spares writers from
// wasted work: commit is what refuses a change that was decided on old facts.
func (db *tables) lockWriters(ctx context.Context) (unlock func(), err error) {
	if !db.postgres {
		return func() {}, nil
	}
	tx, err := db.pool.BeginTx(ctx, nil)
	if err != nil {
		return nil, fmt.Errorf("lock the journal: %w", err)
	}
	if _, err := tx.ExecContext(ctx, `SELECT pg_advisory_xact_lock($1)`, writerLock); err != nil {
		_ = tx.Rollback()
		return nil, fmt.Errorf("lock the journal: %w", err)
	}
	released, done := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		heartbeat := time.NewTicker(lockHeartbeat)
		defer heartbeat.Stop()
		for {
			select {
			case <-heartbeat.C:
				_, _ = tx.ExecContext(ctx, `SELECT 1`)
			case <-released:
				_ = tx.Rollback()
				return
			}
		}
	}()
	// Were ctx to end before the rollback, the connection would be thrown away.
	return func() { close(released); <-done }, nil
}
