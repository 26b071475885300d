package embedded

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"
	"github.com/openfga/openfga/assets"
	"github.com/openfga/openfga/pkg/storage"
	"github.com/openfga/openfga/pkg/storage/sqlcommon"
	"github.com/openfga/openfga/pkg/storage/sqlite"
	"github.com/openfga/openfga/pkg/storage/storagewrappers"
	"github.com/pressly/goose/v3"
)

const (
	ownerOnly        = 0o600
	lockPollInterval = 10 * time.Millisecond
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

// OpenSQLite starts OpenFGA on the database file, which it creates and migrates as
// needed. Any number of processes may do so at once: they take turns by a lock file
// beside it.
func OpenSQLite(ctx context.Context, path string) (*Server, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	db, err := sql.Open("sqlite", sqliteDSN(path))
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(maxConnections)
	db.SetMaxIdleConns(maxConnections)
	if err := prepareSQLite(ctx, db, path); err != nil {
		return nil, errors.Join(fmt.Errorf("prepare OpenFGA's tables in %s: %w", path, err), db.Close())
	}
	gooseDialect.Lock()
	stock, err := sqlite.NewWithDB(db, sqlcommon.NewConfig())
	gooseDialect.Unlock()
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return newServer(sqliteDatastore{storagewrappers.NewContextWrapper(stock), make(chan struct{}, 1)})
}

func sqliteDSN(path string) string {
	dsn := url.URL{
		Scheme: "file",
		Path:   "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: url.Values{
			"_pragma": {"busy_timeout(30000)", "journal_mode(WAL)", "synchronous(FULL)"},
			"_txlock": {"immediate"},
		}.Encode(),
	}
	return dsn.String()
}

func prepareSQLite(ctx context.Context, db *sql.DB, path string) (err error) {
	lock := flock.New(path+"-migrate", flock.SetPermissions(ownerOnly))
	if _, err := lock.TryLockContext(ctx, lockPollInterval); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, lock.Unlock()) }()
	if err := makePrivate(path); err != nil {
		return err
	}
	if err := migrate(ctx, db, goose.DialectSQLite3, assets.SqliteMigrationDir); err != nil {
		return err
	}
	_, err = db.ExecContext(ctx, tupleStatistics)
	return err
}

// makePrivate creates the database, or restricts it, for its owner alone. It never
// opens one that exists: closing that would drop SQLite's locks in this process.
func makePrivate(path string) error {
	file, err := os.OpenFile(filepath.Clean(path), os.O_CREATE|os.O_EXCL|os.O_WRONLY, ownerOnly)
	if err == nil {
		return file.Close()
	}
	if !errors.Is(err, fs.ErrExist) {
		return err
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return errors.New("it is a directory")
	}
	for _, name := range []string{path, path + "-wal", path + "-shm"} {
		// The mode of another user's file is for them to choose.
		if err := os.Chmod(name, ownerOnly); err != nil && !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission) {
			return err
		}
	}
	return nil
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
