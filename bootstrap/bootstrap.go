// Package bootstrap prepares what Remit runs on: it migrates the database, finds or
// creates the OpenFGA store, and loads the catalogue's model if that has changed.
//
// It may import ops/rollout, governance, state, openfga, database and model.
package bootstrap

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"

	"github.com/remit-authz/remit/internal/governance"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/openfga/remote"
	"github.com/remit-authz/remit/internal/ops/rollout"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/model"
)

// DefaultStoreName is the name of the OpenFGA store unless another is given.
const DefaultStoreName = "remit"

// Config says where the data lives and which catalogue to deploy.
type Config struct {
	// DataDir holds the SQLite database, unless DatabaseURL names a PostgreSQL one.
	DataDir     string
	DatabaseURL string
	// MaxConnections bounds the connections to the database. Zero is 32.
	MaxConnections int
	// Catalog is what to deploy: with KeepDeployed, only to an empty store.
	Catalog      *model.Catalog
	KeepDeployed bool
	// OpenFGA names a remote server. With no URL, OpenFGA is embedded.
	OpenFGA remote.Config
	// StoreName names the store to find or create, unless StoreID names one.
	StoreName, StoreID string
	// Prune deletes what the catalogue would strand, which is otherwise an error.
	Prune bool
	// Replica marks a server. On PostgreSQL, one that restarts during an upgrade must
	// not undo it: given a catalogue that has been replaced, it takes the deployed one.
	Replica bool
	Logger  *slog.Logger
}

// Deployment is a bootstrapped database and store.
type Deployment struct {
	StoreID, ModelID string
	// Changed reports whether this bootstrap deployed anything.
	Changed bool

	journal *state.Journal
	closers []func() error
}

// Open bootstraps, and keeps the connections open. A second run changes nothing, and
// on PostgreSQL any number may run at once.
func Open(ctx context.Context, config Config) (_ *Deployment, err error) {
	d := &Deployment{}
	defer func() {
		if err != nil {
			err = errors.Join(err, d.Close())
		}
	}()
	server, err := d.connect(ctx, config)
	if err != nil {
		return nil, err
	}
	logger := cmp.Or(config.Logger, slog.New(slog.DiscardHandler))
	if err := d.deploy(ctx, config, server, logger); err != nil {
		return nil, explain(err, true)
	}
	if err := rollout.ComposeEmails(ctx, d.journal); err != nil {
		return nil, err
	}
	deployed := d.journal.Deployment()
	d.StoreID, d.ModelID = deployed.StoreID, deployed.ModelID
	logger.InfoContext(ctx, "bootstrapped", "catalog", deployed.Catalog.Name, "store_id", d.StoreID, "model_id", d.ModelID, "changed", d.Changed)
	return d, nil
}

func (d *Deployment) deploy(ctx context.Context, config Config, server openfga.Server, logger *slog.Logger) (err error) {
	deployed := d.journal.Deployment()
	switch {
	case deployed.Catalog != nil:
		if config.KeepDeployed || config.Catalog == nil {
			config.Catalog = deployed.Catalog
		}
		// A store that is only behind catches up with the first change.
		if err := d.journal.Verify(ctx); err != nil && !errors.Is(err, openfga.ErrBehind) {
			return err
		}
		if err := deployed.Engine.Start(ctx); err != nil {
			return err
		}
	case config.Catalog == nil:
		return state.ErrNoTables
	}
	d.Changed, err = rollout.Rollout{
		Journal: d.journal, Server: server, Catalog: config.Catalog,
		StoreName: cmp.Or(config.StoreName, DefaultStoreName), StoreID: config.StoreID,
		Prune: config.Prune, NoRollback: config.Replica && config.DatabaseURL != "",
	}.Run(ctx)
	if errors.Is(err, rollout.ErrSuperseded) {
		logger.WarnContext(ctx, "this replica's catalogue has been replaced, so it serves the deployed one; remit bootstrap rolls back")
		return nil
	}
	if err == nil && deployed.Catalog == nil {
		return d.journal.Deployment().Engine.Start(ctx)
	}
	return err
}

// explain adds the remedy for a store that is not as the database left it.
func explain(err error, canRepair bool) error {
	if !errors.Is(err, openfga.ErrMismatch) && !errors.Is(err, openfga.ErrNotFound) {
		return err
	}
	err = fmt.Errorf("%w; point Remit at the OpenFGA that this database was used with. If that is gone, use remit export, and remit import into an empty database", err)
	if canRepair {
		return fmt.Errorf("%w. If this is the right one, run remit verify --repair", err)
	}
	return err
}

// Service returns the governance service over the deployment.
func (d *Deployment) Service(options governance.Options) *governance.Service {
	return governance.New(d.journal, options)
}

// Journal returns the deployment's journal.
func (d *Deployment) Journal() *state.Journal { return d.journal }

// Close releases the connections and the data directory.
func (d *Deployment) Close() (err error) {
	for _, closer := range slices.Backward(d.closers) {
		err = errors.Join(err, closer())
	}
	d.closers = nil
	return err
}
