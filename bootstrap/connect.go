package bootstrap

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/journal"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/openfga/embedded"
	"github.com/remit-authz/remit/internal/openfga/remote"
	"github.com/remit-authz/remit/internal/store"
)

const (
	databaseFile = "remit.db"
	lockFile     = "remit.lock"
	lockRetry    = 50 * time.Millisecond
	// jobLockWait lets jobs on one data directory take turns. A server never lets go.
	jobLockWait = 5 * time.Second
)

// ErrLocked reports a data directory that another process is using.
var ErrLocked = errors.New("another Remit process is using the data directory")

func (d *Deployment) connect(ctx context.Context, config Config) (*store.DB, openfga.Server, error) {
	if config.DatabaseURL == "" {
		if err := d.lockDataDir(ctx, config); err != nil {
			return nil, nil, err
		}
	}
	db, err := openDatabase(ctx, config, store.Migrate)
	if err != nil {
		return nil, nil, err
	}
	d.closers = append(d.closers, db.Close)

	var server openfga.Server
	switch {
	case config.OpenFGA.URL != "":
		server, err = remote.Open(config.OpenFGA)
	case config.DatabaseURL != "":
		server, err = embedded.OpenPostgres(ctx, config.DatabaseURL)
	default:
		server, err = embedded.OpenSQLite(ctx, filepath.Join(config.DataDir, databaseFile))
	}
	if err != nil {
		return nil, nil, err
	}
	d.closers = append(d.closers, server.Close)
	return db, server, nil
}

func openDatabase(ctx context.Context, config Config, mode store.Mode) (*store.DB, error) {
	if config.DatabaseURL != "" {
		return store.OpenPostgres(ctx, config.DatabaseURL, mode)
	}
	path := filepath.Join(config.DataDir, databaseFile)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		if mode == store.AsItIs {
			return nil, fmt.Errorf("%s: %w", config.DataDir, store.ErrNoTables)
		}
		// SQLite gives its other files the mode of this one.
		if err := os.WriteFile(path, nil, 0o600); err != nil {
			return nil, err
		}
	}
	return store.OpenSQLite(ctx, path, mode)
}

func (d *Deployment) lockDataDir(ctx context.Context, config Config) error {
	if err := os.MkdirAll(config.DataDir, 0o700); err != nil {
		return fmt.Errorf("create the data directory: %w", err)
	}
	lock := flock.New(filepath.Join(config.DataDir, lockFile))
	locked, err := lock.TryLock()
	if !locked && err == nil && !config.Replica {
		waiting, cancel := context.WithTimeout(ctx, jobLockWait)
		defer cancel()
		if locked, err = lock.TryLockContext(waiting, lockRetry); errors.Is(err, context.DeadlineExceeded) {
			err = nil
		}
	}
	switch {
	case err != nil:
		return fmt.Errorf("lock the data directory: %w", err)
	case !locked:
		return fmt.Errorf("%w %s: stop it, or use another --data-dir", ErrLocked, config.DataDir)
	}
	d.closers = append(d.closers, lock.Unlock)
	return nil
}

// Inspect calls read with what is stored at one moment. It changes nothing, needs no
// OpenFGA, and works beside a running server.
func Inspect(ctx context.Context, config Config, read func(*graph.View) error) (err error) {
	db, err := openDatabase(ctx, config, store.AsItIs)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	return db.Snapshot(ctx, func(snapshot *store.DB) error {
		view, err := journal.Frozen(ctx, snapshot, time.Now())
		if err != nil {
			return err
		}
		return read(&graph.View{View: view})
	})
}
