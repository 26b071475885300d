package state

import (
	"context"
	"errors"
	"slices"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
)

// Verify confirms that the database and OpenFGA both answer, and are in step.
func (j *Journal) Verify(ctx context.Context) error {
	err := j.db.Intact()
	if err == nil {
		_, err = j.follow(ctx, j.db)
	}
	if err == nil {
		err = j.Deployment().Engine.Verify(ctx)
	}
	return j.diagnose(ctx, err)
}

// diagnose notes whether an error is one that only a restart or a repair can end, and returns it.
func (j *Journal) diagnose(ctx context.Context, err error) error {
	if err == nil {
		j.broken.Store(nil)
		return nil
	}
	lasting := func(err error) bool {
		faults := []error{openfga.ErrMismatch, openfga.ErrNotFound, database.ErrReplaced, ErrNoTables, errOlderTables}
		return slices.ContainsFunc(faults, func(fault error) bool { return errors.Is(err, fault) })
	}
	ctx, cancel := context.WithTimeout(ctx, watchInterval)
	defer cancel()
	if lasting(err) {
		j.broken.Store(&err)
	} else if cause := RequireMigrated(ctx, j.db); lasting(cause) {
		j.broken.Store(&cause)
	}
	return err
}

// Health returns the fault that was last found, if it will not pass by itself. It does no I/O.
func (j *Journal) Health() error {
	if fault := j.broken.Load(); fault != nil {
		return *fault
	}
	return nil
}
