package state

import (
	"context"
	"crypto/rand"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
)

//go:embed migrations
var migrations embed.FS

var schema = database.Schema{
	Program: "Remit", Lock: 0x72656d6974_01,
	VersionTable: func(context.Context, *database.DB) (string, error) { return "remit_schema_version", nil },
	Migrations:   migrations, SQLiteDir: "migrations/sqlite", PostgresDir: "migrations/postgres",
}

// ErrNoTables reports a database that was never bootstrapped.
var ErrNoTables = errors.New("nothing is deployed here: run remit bootstrap or remit serve first")

// errOlderTables reports tables that this version has yet to migrate.
var errOlderTables = errors.New("the database is of an earlier version of Remit: run remit bootstrap first")

// Migrate creates or upgrades the tables, and gives a new database its id.
func Migrate(ctx context.Context, db *database.DB) error {
	if err := schema.Migrate(ctx, db); err != nil {
		return fmt.Errorf("prepare the database: %w", err)
	}
	if _, found, err := database.First(ctx, db, database.Value[int64], `SELECT only_row FROM remit_deployment`); found || err != nil {
		return err
	}
	return db.Exec(ctx, `INSERT INTO remit_deployment VALUES (1, ?, ?, 0, '', '', ?) ON CONFLICT DO NOTHING`, rand.Text(), openfga.LayoutVersion, []byte{})
}

// OpenExisting connects to a database that has Remit's tables, of any version, and changes nothing.
func OpenExisting(ctx context.Context, at database.Location) (*database.DB, error) {
	if _, err := os.Stat(at.File); at.URL == "" && errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w", filepath.Dir(at.File), ErrNoTables)
	}
	db, err := database.Open(ctx, at)
	if err != nil {
		return nil, err
	}
	if err := RequireMigrated(ctx, db); err != nil && !errors.Is(err, errOlderTables) {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

// RequireMigrated refuses tables that are not of this version.
func RequireMigrated(ctx context.Context, db *database.DB) error {
	switch current, known, err := schema.Version(ctx, db); {
	case err != nil:
		return err
	case current == 0:
		return ErrNoTables
	case current < known:
		return errOlderTables
	}
	return nil
}

// Inspect calls read with a view of the tables as they are at one moment, whoever goes on
// changing them. The view has no OpenFGA to ask.
func Inspect(ctx context.Context, db *database.DB, read func(*View) error) error {
	j, err := Open(ctx, db, nil)
	switch {
	case err != nil:
		return err
	case j.Deployment().Catalog == nil:
		return ErrNoTables
	}
	return j.inSnapshot(ctx, time.Now(), read)
}
