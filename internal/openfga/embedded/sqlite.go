package embedded

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync"

	"github.com/openfga/openfga/pkg/storage"
	"github.com/openfga/openfga/pkg/storage/sqlcommon"
	"github.com/openfga/openfga/pkg/storage/sqlite"
	"github.com/openfga/openfga/pkg/storage/storagewrappers"

	"github.com/remit-authz/remit/internal/database"
)

// tupleStatistics tell the planner that a store is large, however small it is so far.
// Without them it expects ten tuples in a store, and scans the store for each write that
// deletes many. They also rate the partial indexes, which only repeat the primary key, as
// useless: with those such a write fails with "internal query planner error". The first
// ANALYZE creates the table, and the second loads it.
const tupleStatistics = `
	BEGIN IMMEDIATE;
	ANALYZE sqlite_schema;
	DELETE FROM sqlite_stat1 WHERE tbl = 'tuple';
	INSERT INTO sqlite_stat1 (tbl, idx, stat)
	SELECT 'tuple', name, CASE
		WHEN origin = 'pk' THEN '1000000 1000000 100000 2 1 1 1 1'
		WHEN name = 'idx_tuple_ulid' THEN '1000000 1'
		WHEN name = 'idx_reverse_lookup_user' THEN '1000000 1000000 100000 50000 50000 50 50'
		ELSE '1000000 1000000 1000000 1000000 1000000 1000000 1000000 1000000' END
	FROM pragma_index_list('tuple');
	ANALYZE sqlite_schema;
	COMMIT`

// gooseDialect guards the global that OpenFGA's SQLite constructor sets.
var gooseDialect sync.Mutex

// OpenSQLite starts OpenFGA on the database file, which it creates, migrates and keeps to its
// owner. Any number of processes may do so at once.
func OpenSQLite(ctx context.Context, path string) (*Server, error) {
	db, _, err := schema.OpenSQLite(ctx, path, database.Migrate)
	if err != nil {
		return nil, fmt.Errorf("prepare OpenFGA's tables in %s: %w", path, err)
	}
	for _, name := range []string{path, path + "-wal", path + "-shm"} {
		// The mode of another user's file is for them to choose.
		if err := os.Chmod(name, 0o600); err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission) {
			return nil, errors.Join(err, db.Close())
		}
	}
	gooseDialect.Lock()
	stock, err := sqlite.NewWithDB(db, sqlcommon.NewConfig())
	gooseDialect.Unlock()
	if err == nil {
		_, err = db.ExecContext(ctx, tupleStatistics)
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return newServer(sqliteDatastore{storagewrappers.NewContextWrapper(stock), make(chan struct{}, 1)})
}

// sqliteDatastore queues writers, whom SQLite would make sleep and poll. A query
// that has begun is not interrupted, so a Write's outcome is always known.
type sqliteDatastore struct {
	storage.OpenFGADatastore
	writer chan struct{}
}

func (d sqliteDatastore) Write(ctx context.Context, store string, deletes storage.Deletes, writes storage.Writes, options ...storage.TupleWriteOption) error {
	select {
	case d.writer <- struct{}{}:
		defer func() { <-d.writer }()
	case <-ctx.Done():
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return d.OpenFGADatastore.Write(context.WithoutCancel(ctx), store, deletes, writes, options...)
}
