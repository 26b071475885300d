package bootstrap

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/openfga/embedded"
	"github.com/remit-authz/remit/internal/openfga/remote"
	"github.com/remit-authz/remit/internal/state"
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

func (c Config) location() database.Location {
	return database.Location{URL: c.DatabaseURL, File: filepath.Join(c.DataDir, databaseFile), MaxConnections: c.MaxConnections}
}

// connect opens and migrates the database, and opens OpenFGA and the journal.
func (d *Deployment) connect(ctx context.Context, config Config) (openfga.Server, error) {
	if config.DatabaseURL == "" {
		if err := d.lockDataDir(ctx, config); err != nil {
			return nil, err
		}
	}
	db, err := database.Open(ctx, config.location())
	if err != nil {
		return nil, err
	}
	d.closers = append(d.closers, db.Close)
	if err := state.Migrate(ctx, db); err != nil {
		return nil, err
	}
	return d.openJournal(ctx, config, db)
}

func (d *Deployment) openJournal(ctx context.Context, config Config, db *database.DB) (server openfga.Server, err error) {
	if config.OpenFGA.URL != "" {
		server, err = remote.Open(config.OpenFGA)
	} else {
		server, err = embedded.Open(ctx, db)
	}
	if err != nil {
		return nil, err
	}
	d.journal, err = state.Open(ctx, db, server)
	d.closers = append(d.closers, server.Close, func() error { d.journal.Close(); return nil })
	return server, err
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
func Inspect(ctx context.Context, config Config, read func(*state.View) error) error {
	db, err := state.OpenExisting(ctx, config.location())
	if err != nil {
		return err
	}
	return errors.Join(state.Inspect(ctx, db, read), db.Close())
}
