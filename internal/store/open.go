package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"
	_ "modernc.org/sqlite" // registers the "sqlite" driver

	"github.com/remit-authz/remit/internal/database"
)

//go:embed migrations
var migrations embed.FS

const (
	maxConnections = 16
	connectTimeout = 5 * time.Second

	// The keys of Remit's advisory locks on PostgreSQL.
	migrationLock = 0x72656d6974_01
	writerLock    = 0x72656d6974_02

	// A replica that is cut off in a transaction must not hold the others up. Every
	// query here has an index, and a plan made while a table was small must not
	// go on scanning it.
	postgresSettings = `SET idle_in_transaction_session_timeout = '5s'; SET enable_seqscan = off; SET jit = off`
)

// ErrNewerDatabase reports tables that a later version of Remit has migrated.
var ErrNewerDatabase = errors.New("the database was written by a newer version of Remit")

// ErrNoTables reports a database that was opened AsItIs and never bootstrapped.
var ErrNoTables = errors.New("nothing is deployed here: run remit bootstrap or remit serve first")

// Mode says what opening a database may do to it.
type Mode bool

// The modes.
const (
	// Migrate brings the tables up to date.
	Migrate Mode = true
	// AsItIs is for reading, and takes the tables of any earlier version.
	AsItIs Mode = false
)

// OpenSQLite opens a database file. Only one process may write to it.
func OpenSQLite(ctx context.Context, path string, mode Mode) (*DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	dsn := url.URL{
		Scheme: "file",
		Path:   "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: url.Values{
			"_pragma": {"busy_timeout(30000)", "journal_mode(WAL)", "synchronous(FULL)"},
			"_txlock": {"immediate"},
		}.Encode(),
	}
	pool, err := sql.Open("sqlite", dsn.String())
	if err != nil {
		return nil, err
	}
	return open(ctx, &DB{pool: pool}, mode, goose.DialectSQLite3, "migrations/sqlite")
}

// OpenPostgres connects to a database. Any number of processes may do so at once.
func OpenPostgres(ctx context.Context, databaseURL string, mode Mode) (*DB, error) {
	config, err := pgx.ParseConfig(databaseURL)
	if err != nil {
		// The parser's error may quote the password.
		return nil, errors.New("the database URL is not valid: write postgres://USER:PASSWORD@HOST:PORT/DATABASE")
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = connectTimeout
	}
	config.DialFunc = database.Watchful
	pool := stdlib.OpenDB(*config, stdlib.OptionAfterConnect(func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, postgresSettings)
		return err
	}))
	locker, err := lock.NewPostgresSessionLocker(lock.WithLockID(migrationLock), lock.WithLockTimeout(1, 600))
	if err != nil {
		return nil, errors.Join(err, pool.Close())
	}
	return open(ctx, &DB{pool: pool, postgres: true}, mode, goose.DialectPostgres, "migrations/postgres", goose.WithSessionLocker(locker))
}

func open(ctx context.Context, db *DB, mode Mode, dialect goose.Dialect, dir string, options ...goose.ProviderOption) (*DB, error) {
	db.statements = &sync.Map{}
	db.pool.SetMaxOpenConns(maxConnections)
	db.pool.SetMaxIdleConns(maxConnections)
	var err error
	if db.version, err = migrate(ctx, db.pool, mode, dialect, dir, options); err != nil {
		return nil, errors.Join(fmt.Errorf("open the database: %w", err), db.Close())
	}
	return db, nil
}

// migrate returns the version at which it leaves the tables.
func migrate(ctx context.Context, pool *sql.DB, mode Mode, dialect goose.Dialect, dir string, options []goose.ProviderOption) (int64, error) {
	files, err := fs.Sub(migrations, dir)
	if err != nil {
		return 0, err
	}
	options = append(options, goose.WithTableName("remit_schema_version"), goose.WithDisableGlobalRegistry(true))
	provider, err := goose.NewProvider(dialect, pool, files, options...)
	if err != nil {
		return 0, err
	}
	// Unlike Up, this takes the lock before it creates the version table.
	current, err := provider.GetDBVersion(ctx)
	if err != nil {
		return 0, err
	}
	sources := provider.ListSources()
	switch known := sources[len(sources)-1].Version; {
	case current > known:
		return 0, fmt.Errorf("%w (its tables are at version %d, and this binary knows %d): upgrade Remit", ErrNewerDatabase, current, known)
	case mode == Migrate:
		_, err = provider.Up(ctx)
		return known, err
	case current == 0:
		return 0, ErrNoTables
	}
	return current, nil
}
