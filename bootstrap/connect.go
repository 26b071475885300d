package bootstrap

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/openfga/embedded"
	"github.com/remit-authz/remit/internal/openfga/remote"
	"github.com/remit-authz/remit/internal/state"
)

const (
	lockFile  = "remit.lock"
	lockRetry = 50 * time.Millisecond
	// jobLockWait lets jobs on one data directory take turns. A server never lets go.
	jobLockWait = 5 * time.Second
)

// ErrLocked reports a data directory that another process is using.
var ErrLocked = errors.New("another Remit process is using the data directory")

func (c Config) location() state.Location {
	return state.Location{DatabaseURL: c.DatabaseURL, DataDir: c.DataDir}
}

// connect opens the database, OpenFGA and the journal.
func (d *Deployment) connect(ctx context.Context, config Config) (server openfga.Server, err error) {
	if config.DatabaseURL == "" {
		if err := d.lockDataDir(ctx, config); err != nil {
			return nil, err
		}
	}
	db, err := state.Open(ctx, config.location())
	if err != nil {
		return nil, err
	}
	d.closers = append(d.closers, db.Close)

	switch {
	case config.OpenFGA.URL != "":
		server, err = remote.Open(config.OpenFGA)
	case config.DatabaseURL != "":
		server, err = embedded.OpenPostgres(ctx, config.DatabaseURL)
	default:
		server, err = embedded.OpenSQLite(ctx, config.location().File())
	}
	if err != nil {
		return nil, err
	}
	d.journal, err = db.Journal(ctx, server)
	d.closers = append(d.closers, server.Close)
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
	return state.Inspect(ctx, config.location(), read)
}
