package database

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/gofrs/flock"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/pressly/goose/v3"
)

const (
	lockPoll = 50 * time.Millisecond
	// migrationWait is how long to wait for another process's migration.
	migrationWait = 10 * time.Minute
	// dated versions are another program's: goose numbers its migrations by their time.
	dated = "1000000"
)

// ErrNewer reports tables that a later version has migrated.
var ErrNewer = errors.New("the database was written by a newer version")

// Schema is one program's tables.
type Schema struct {
	Program string
	// Migrations has a directory for each dialect.
	Migrations             fs.FS
	SQLiteDir, PostgresDir string
	// VersionTable names the table that records the migrations.
	VersionTable func(context.Context, *DB) (string, error)
	// Lock is their advisory lock on PostgreSQL.
	Lock int64
}

// HasTable reports whether a table exists.
func (db *DB) HasTable(ctx context.Context, name string) (bool, error) {
	_, found, err := First(ctx, db, Value[int64], db.Dialect(
		`SELECT 1 FROM sqlite_schema WHERE name = ?`,
		`SELECT 1 FROM pg_tables WHERE schemaname = current_schema() AND tablename = ?`), name)
	return found, err
}

// Version returns that of the tables, which is zero if there are none, and the newest that this
// binary knows. It changes nothing.
func (s Schema) Version(ctx context.Context, db *DB) (current, known int64, _ error) {
	_, current, known, err := s.read(ctx, db)
	return current, known, err
}

func (s Schema) read(ctx context.Context, db *DB) (provider *goose.Provider, current, known int64, _ error) {
	table, err := s.VersionTable(ctx, db)
	if err != nil {
		return nil, 0, 0, err
	}
	files, err := fs.Sub(s.Migrations, db.Dialect(s.SQLiteDir, s.PostgresDir))
	if err != nil {
		return nil, 0, 0, err
	}
	dialect := goose.Dialect(db.Dialect(string(goose.DialectSQLite3), string(goose.DialectPostgres)))
	provider, err = goose.NewProvider(dialect, db.SQL, files, goose.WithTableName(table), goose.WithDisableGlobalRegistry(true), goose.WithAllowOutofOrder(true))
	if err != nil {
		return nil, 0, 0, err
	}
	sources := provider.ListSources()
	known = sources[len(sources)-1].Version
	exists, err := db.HasTable(ctx, table)
	if exists {
		current, _, err = First(ctx, db, Value[int64], `SELECT COALESCE(MAX(version_id), 0) FROM `+table+` WHERE version_id < `+dated)
	}
	if current > known {
		err = fmt.Errorf("%w of %s (its tables are at version %d, and this binary knows %d): upgrade Remit", ErrNewer, s.Program, current, known)
	}
	return provider, current, known, err
}

// Migrate brings the tables up to date, and writes nothing if they are. Any number of processes
// may run it at once.
func (s Schema) Migrate(ctx context.Context, db *DB) error {
	if current, known, err := s.Version(ctx, db); err != nil || current == known {
		return err
	}
	unlock, err := db.lock(ctx, s.Lock)
	if err != nil {
		return fmt.Errorf("wait for another migration: %w", err)
	}
	defer unlock()
	provider, _, _, err := s.read(ctx, db)
	if err == nil {
		_, err = provider.Up(ctx)
	}
	if cause, ok := errors.AsType[*pgconn.PgError](err); ok && cause.Code == lockNotAvailable {
		return fmt.Errorf("another session, such as an export, holds the tables: run this again when it has ended (%w)", err)
	}
	return err
}

// lock takes a transaction's lock, which a pooler keeps whole. It polls, each time in a new
// transaction: one that waits would deadlock with CREATE INDEX CONCURRENTLY.
func (db *DB) lock(ctx context.Context, key int64) (unlock func(), _ error) {
	if db.Postgres == nil {
		return db.file.lock(ctx)
	}
	waiting, cancel := context.WithTimeout(ctx, migrationWait)
	defer cancel()
	for ; ; time.Sleep(lockPoll) {
		tx, err := db.Postgres.BeginTx(waiting, pgx.TxOptions{BeginQuery: `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = 0`})
		if err != nil {
			return nil, err
		}
		unlock = func() { _ = tx.Rollback(ctx) }
		var locked bool
		if err = tx.QueryRow(waiting, `SELECT pg_try_advisory_xact_lock($1)`, pgx.QueryExecModeSimpleProtocol, key).Scan(&locked); locked {
			return unlock, nil
		}
		if unlock(); err != nil {
			return nil, err
		}
	}
}

func (f *sqliteFile) lock(ctx context.Context) (unlock func(), _ error) {
	lock := flock.New(f.path+"-migrate", flock.SetPermissions(ownerOnly))
	_, err := lock.TryLockContext(ctx, lockPoll)
	return func() { _ = lock.Close() }, err
}
