package bootstrap

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/state"
)

// Verification says how Verify treats a store.
type Verification struct {
	// Shared means that others may write to the store. Their tuples are no fault, and stay.
	Shared bool
	// Repair mends what is found.
	Repair bool
	// KeepUnknown lets a repair go on though a tuple that it leaves may be a revoked grant.
	KeepUnknown bool
}

// Verify compares the tables with the tuples. It upgrades and deploys nothing, and works beside
// a running server.
func Verify(ctx context.Context, config Config, how Verification) (found state.Comparison, err error) {
	db, err := state.OpenExisting(ctx, config.location())
	if err != nil {
		return found, err
	}
	d := &Deployment{closers: []func() error{db.Close}}
	defer func() { err = errors.Join(explain(err, false), d.Close()) }()
	if err := state.RequireMigrated(ctx, db); err != nil {
		return found, err
	}
	if has, err := db.HasTable(ctx, "tuple"); !has && config.OpenFGA.URL == "" {
		return found, cmp.Or(err, fmt.Errorf("%w: this database has no embedded one", openfga.ErrNotFound))
	}
	if _, err := d.openJournal(ctx, config, db); err != nil {
		return found, err
	}
	if how.Shared {
		d.journal.ShareStore()
	}
	// A repair holds changes up, so it runs only if there is something to mend.
	if found, err = d.journal.Compare(ctx); err != nil || !how.Repair || found.Fault == nil && len(found.Differences) == 0 {
		return found, err
	}
	// A repair refuses this too, but only once it has marked the store.
	if err := found.RequireKnown(); err != nil && errors.Is(found.Fault, openfga.ErrMismatch) && !how.KeepUnknown {
		return found, err
	}
	repaired, err := d.journal.Repair(ctx, how.KeepUnknown)
	// A remote store that was only behind has caught up by then.
	if len(repaired.Differences) == 0 && err == nil {
		return found, nil
	}
	return repaired, err
}
