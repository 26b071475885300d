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
	"sync"
	"sync/atomic"

	_ "modernc.org/sqlite" // registers the "sqlite" driver
)

const ownerOnly = 0o600

// ErrReplaced reports a SQLite file that is no longer the one that is open.
var ErrReplaced = errors.New("the database file was replaced or removed while it was open: restart Remit")

// sqliteFile ignores a context's end. A statement waits for nothing but other writers, and
// watching a context costs more than most take.
type sqliteFile struct {
	pool *sql.DB
	path string
	// opened has the database and its write-ahead log, by path.
	opened map[string]fs.FileInfo
	// anchor does no work. Were the last connection to close, SQLite would remove the log.
	anchor   *sql.Conn
	replaced atomic.Bool
	// writer queues this process's writers, who would else each hold a connection, sleep and poll.
	writer sync.Mutex
	// emptied, which writer guards, is set once the log of a replaced file is empty.
	emptied  bool
	prepared sync.Map
}

func (db *DB) openSQLite(ctx context.Context, path string, size int) (err error) {
	if path, err = filepath.Abs(path); err != nil {
		return err
	}
	db.file = &sqliteFile{path: path, opened: map[string]fs.FileInfo{}}
	unlock, err := db.file.lock(ctx) // Of two that start the write-ahead log at once, one would fail.
	if err != nil {
		return err
	}
	defer unlock()
	// SQLite gives its other files the mode of this one. One that exists is never opened here:
	// closing it would drop SQLite's locks in this process.
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		if err := os.WriteFile(path, nil, ownerOnly); err != nil {
			return err
		}
	case err == nil && info.IsDir():
		return errors.New("it is a directory")
	}
	dsn := url.URL{
		Scheme: "file",
		Path:   "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: url.Values{
			// A container may have no directory for temporary files.
			"_pragma": {"busy_timeout(30000)", "journal_mode(WAL)", "synchronous(FULL)", "temp_store(MEMORY)"},
			"_txlock": {"immediate"},
		}.Encode(),
	}
	if db.SQL, err = sql.Open("sqlite", dsn.String()); err != nil {
		return err
	}
	db.SQL.SetMaxOpenConns(size + 1)
	db.SQL.SetMaxIdleConns(size)
	db.file.pool = db.SQL
	if err := db.file.remember(ctx); err != nil {
		return errors.Join(err, db.Close())
	}
	return nil
}

// remember notes which files are open, once a first read has made SQLite create them all.
func (f *sqliteFile) remember(ctx context.Context) (err error) {
	if f.anchor, err = f.pool.Conn(ctx); err != nil {
		return err
	}
	if _, err := f.anchor.ExecContext(ctx, `SELECT COUNT(*) FROM sqlite_schema`); err != nil {
		return err
	}
	path, err := filepath.EvalSymlinks(f.path)
	if err != nil {
		return err
	}
	for _, name := range []string{path, path + "-wal", path + "-shm"} {
		_ = os.Chmod(name, ownerOnly) // The mode of another user's file is for them to choose.
		info, err := os.Stat(name)
		if err != nil {
			return err
		}
		f.opened[name] = info
	}
	return nil
}

// Intact returns ErrReplaced if what is committed would be lost, since SQLite goes on writing to
// the files that it opened. From then on no statement runs. It may wait for a writer.
func (db *DB) Intact() error {
	f := db.file
	if f == nil || db.SQL.Stats().OpenConnections == 0 {
		return nil
	}
	for name, opened := range f.opened {
		if now, err := os.Stat(name); errors.Is(err, fs.ErrNotExist) || err == nil && !os.SameFile(now, opened) {
			f.replaced.Store(true)
		}
	}
	if !f.replaced.Load() {
		return nil
	}
	// The log belongs to the old file, and the next start would apply it to the new one. A reader
	// can keep it from being emptied, so each call tries until one succeeds.
	f.writer.Lock()
	defer f.writer.Unlock()
	if ctx := context.Background(); !f.emptied {
		var busy, frames int
		_, _ = f.anchor.ExecContext(ctx, `PRAGMA busy_timeout = 1000`)
		f.emptied = f.anchor.QueryRowContext(ctx, `PRAGMA wal_checkpoint(TRUNCATE)`).Scan(&busy, &frames, &frames) == nil && busy == 0
	}
	return ErrReplaced
}
