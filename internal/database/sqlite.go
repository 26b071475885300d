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
		if err := makePrivate(path); err != nil {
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
