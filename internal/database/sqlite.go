package database

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/pressly/goose/v3"
	_ "modernc.org/sqlite" // registers the "sqlite" driver
)

const (
	ownerOnly        = 0o600
	lockPollInterval = 10 * time.Millisecond
)

// OpenSQLite opens a database file, and returns the version of the schema's tables in it.
// Processes that migrate take turns by a lock file beside it.
func (s Schema) OpenSQLite(ctx context.Context, path string, mode Mode) (db *sql.DB, version int64, err error) {
	if path, err = filepath.Abs(path); err != nil {
		return nil, 0, err
	}
	if mode == Migrate {
		lock := flock.New(path+"-migrate", flock.SetPermissions(ownerOnly))
		if _, err := lock.TryLockContext(ctx, lockPollInterval); err != nil {
			return nil, 0, err
		}
		defer lock.Close()
		if err := createPrivate(path); err != nil {
			return nil, 0, err
		}
	}
	dsn := url.URL{
		Scheme: "file",
		Path:   "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: url.Values{
			"_pragma": {"busy_timeout(30000)", "journal_mode(WAL)", "synchronous(FULL)"},
			"_txlock": {"immediate"},
		}.Encode(),
	}
	if db, err = sql.Open("sqlite", dsn.String()); err != nil {
		return nil, 0, err
	}
	db.SetMaxOpenConns(MaxConnections)
	db.SetMaxIdleConns(MaxConnections)
	if version, err = s.migrate(ctx, db, mode, goose.DialectSQLite3, s.SQLiteDir); err != nil {
		return nil, 0, errors.Join(err, db.Close())
	}
	return db, version, nil
}

// createPrivate creates a missing database for its owner alone, and SQLite gives its other files
// that mode. It never opens one that exists: closing that would drop SQLite's locks in this process.
func createPrivate(path string) error {
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		return os.WriteFile(path, nil, ownerOnly)
	case err == nil && info.IsDir():
		return errors.New("it is a directory")
	default:
		return err
	}
}
