// Package database opens and migrates SQLite and PostgreSQL, for Remit's tables and for
// OpenFGA's alike. It has no table of its own.
//
// It imports nothing else of Remit's.
package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"

	"github.com/pressly/goose/v3"
)

// MaxConnections bounds each pool.
const MaxConnections = 16

// ErrNewer reports tables that a later version has migrated.
var ErrNewer = errors.New("the database was written by a newer version")

// Mode says what opening a database may do to it.
type Mode bool

// The modes.
const (
	// Migrate brings the tables up to date. Any number of processes may do so at once.
	Migrate Mode = true
	// AsItIs is for reading, and takes the tables of any earlier version.
	AsItIs Mode = false
)

// Schema is one program's tables.
type Schema struct {
	Program string
	// Migrations has a directory for each dialect.
	Migrations             fs.FS
	SQLiteDir, PostgresDir string
	// VersionTable records the migrations, and Lock is their advisory lock on PostgreSQL.
	VersionTable string
	Lock         int64
}

// migrate returns the version at which it leaves the tables, which is zero if there are none.
func (s Schema) migrate(ctx context.Context, db *sql.DB, mode Mode, dialect goose.Dialect, dir string, options ...goose.ProviderOption) (int64, error) {
	files, err := fs.Sub(s.Migrations, dir)
	if err != nil {
		return 0, err
	}
	provider, err := goose.NewProvider(dialect, db, files, append(options, goose.WithTableName(s.VersionTable), goose.WithDisableGlobalRegistry(true))...)
	if err != nil {
		return 0, err
	}
	// Unlike Up, this takes the lock before it creates the version table.
	current, err := provider.GetDBVersion(ctx)
	sources := provider.ListSources()
	switch known := sources[len(sources)-1].Version; {
	case err != nil:
		return 0, err
	case current > known:
		return 0, fmt.Errorf("%w of %s (its tables are at version %d, and this binary knows %d): upgrade Remit", ErrNewer, s.Program, current, known)
	case mode == Migrate:
		_, err = provider.Up(ctx)
		return known, err
	}
	return current, nil
}
