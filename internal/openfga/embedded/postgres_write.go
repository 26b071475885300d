package embedded

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/openfga/openfga/pkg/storage"
)

const (
	// growthCheckInterval is how many tuples are written between looks at the table's size.
	growthCheckInterval = 500

	uniqueViolation  = "23505"
	deadlockDetected = "40P01"
)

// postgresDatastore adds two things to the stock Write: a lost race is always a
// conflict, and the planner's statistics keep up with the table.
type postgresDatastore struct {
	storage.OpenFGADatastore
	pool    *pgxpool.Pool
	written atomic.Int64
}

func (d *postgresDatastore) Write(ctx context.Context, store string, deletes storage.Deletes, writes storage.Writes, options ...storage.TupleWriteOption) error {
	err := d.OpenFGADatastore.Write(ctx, store, deletes, writes, options...)
	// OpenFGA knows a unique violation only by its English text, and no deadlock.
	if cause, ok := errors.AsType[*pgconn.PgError](err); ok && (cause.Code == uniqueViolation || cause.Code == deadlockDetected) {
		return fmt.Errorf("%w: %s", storage.ErrTransactionalWriteFailed, cause.Message)
	}
	if err == nil && d.written.Add(int64(len(writes))) >= growthCheckInterval {
		d.written.Store(0)
		d.analyzeIfDoubled(ctx)
	}
	return err
}

// analyzeIfDoubled does not wait for autovacuum's next round. Without statistics the
// planner expects one tuple in a store, and scans the whole store for each write.
// A failure costs only speed, and the write has been committed.
func (d *postgresDatastore) analyzeIfDoubled(ctx context.Context) {
	var doubled bool
	err := d.pool.QueryRow(ctx, `
		SELECT pg_relation_size(oid) / current_setting('block_size')::int > 2::bigint * relpages
		FROM pg_class WHERE oid = 'tuple'::regclass`).Scan(&doubled)
	if err == nil && doubled {
		_, _ = d.pool.Exec(ctx, `ANALYZE (SKIP_LOCKED) tuple`)
	}
}
