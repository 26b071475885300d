package state

import (
	"context"
	"crypto/rand"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/jackc/pgx/v5/stdlib"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
)

//go:embed migrations
var migrations embed.FS

var schema = database.Schema{
	Program: "Remit", VersionTable: "remit_schema_version", Lock: migrationLock,
	Migrations: migrations, SQLiteDir: "migrations/sqlite", PostgresDir: "migrations/postgres",
}

const (
	// The keys of Remit's advisory locks on PostgreSQL.
	migrationLock = 0x72656d6974_01
	writerLock    = 0x72656d6974_02

	// A replica that is cut off in a transaction must not hold the others up. Every
	// query here has an index, and a plan made while a table was small must not
	// go on scanning it.
	postgresSettings = `SET idle_in_transaction_session_timeout = '5s'; SET enable_seqscan = off; SET jit = off`
)

// ErrNoTables reports a database that was never bootstrapped.
var ErrNoTables = errors.New("nothing is deployed here: run remit bootstrap or remit serve first")

// Location is a PostgreSQL database or, without a URL, the SQLite file of a data directory.
// Only one process may write to that file.
type Location struct{ DatabaseURL, DataDir string }

// File returns the path of the SQLite database.
func (l Location) File() string { return filepath.Join(l.DataDir, "remit.db") }

func (l Location) open(ctx context.Context, mode database.Mode) (db *tables, err error) {
	db = &tables{postgres: l.DatabaseURL != "", statements: &sync.Map{}}
	if db.postgres {
		db.pool, db.version, err = openPostgres(ctx, l.DatabaseURL, mode)
	} else if _, missing := os.Stat(l.File()); mode == database.AsItIs && errors.Is(missing, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w", l.DataDir, ErrNoTables)
	} else {
		db.pool, db.version, err = schema.OpenSQLite(ctx, l.File(), mode)
	}
	if err == nil && db.version == 0 {
		err = errors.Join(ErrNoTables, db.pool.Close())
	}
	if err != nil {
		return nil, fmt.Errorf("open the database: %w", err)
	}
	return db, nil
}

func openPostgres(ctx context.Context, url string, mode database.Mode) (*sql.DB, int64, error) {
	config, err := database.PostgresConfig(url, postgresSettings)
	if err != nil {
		return nil, 0, err
	}
	pool := stdlib.OpenDB(*config.ConnConfig, stdlib.OptionAfterConnect(config.AfterConnect))
	pool.SetMaxOpenConns(database.MaxConnections)
	pool.SetMaxIdleConns(database.MaxConnections)
	version, err := schema.PreparePostgres(ctx, pool, mode)
	if err != nil {
		return nil, 0, errors.Join(err, pool.Close())
	}
	return pool, version, nil
}

// Database is Remit's tables, migrated. They are reached only through its journal.
type Database struct{ db *tables }

// Open creates or migrates the tables.
func Open(ctx context.Context, at Location) (Database, error) {
	db, err := at.open(ctx, database.Migrate)
	return Database{db}, err
}

// Close releases the connections.
func (d Database) Close() error { return d.db.pool.Close() }

// Journal returns a journal, with no cache, whose tuples go to an OpenFGA.
func (d Database) Journal(ctx context.Context, server openfga.Server) (*Journal, error) {
	if err := d.db.identify(ctx, rand.Text(), openfga.LayoutVersion); err != nil {
		return nil, err
	}
	return newJournal(ctx, d.db, server)
}

// Inspect calls read with a frozen view: the tables as they are at one moment, whoever goes on
// changing them. It migrates nothing, and the view has no OpenFGA to ask.
func Inspect(ctx context.Context, at Location, read func(*View) error) (err error) {
	db, err := at.open(ctx, database.AsItIs)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.pool.Close()) }()
	if err := db.freeze(ctx); err != nil {
		return fmt.Errorf("read the database: %w", err)
	}
	defer func() { _ = db.frozen.Rollback() }()
	j, err := newJournal(ctx, db, nil)
	switch {
	case err != nil:
		return err
	case j.Deployment().Catalog == nil:
		return ErrNoTables
	}
	return read(j.newView(ctx, time.Now()))
}
