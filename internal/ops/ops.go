// Package ops runs the jobs that work on a configured store: a bootstrap and an import. The
// folders below it have catalogue rollout, export and import, scenarios and the demo.
//
// It may import those, bootstrap, config, state and model.
package ops

import (
	"context"
	"log/slog"

	"github.com/remit-authz/remit/bootstrap"
	"github.com/remit-authz/remit/internal/config"
)

// Deploy loads the configured catalogue and bootstraps a store with it.
func Deploy(ctx context.Context, cfg config.Config, target bootstrap.Config) (_ *bootstrap.Deployment, err error) {
	// Forgetting a flag must not change who may do what.
	target.KeepDeployed = cfg.Catalog == ""
	if target.Catalog, err = cfg.LoadCatalog(); err != nil {
		return nil, err
	}
	return bootstrap.Open(ctx, target)
}

// Storage says where the configured data lives. It names no catalogue.
func Storage(cfg config.Config, logger *slog.Logger) bootstrap.Config {
	return bootstrap.Config{
		DataDir: cfg.DataDir, DatabaseURL: cfg.DatabaseURL, MaxConnections: cfg.MaxConnections,
		OpenFGA: cfg.OpenFGA, StoreName: cfg.StoreName, StoreID: cfg.StoreID,
		Prune: cfg.Prune, Logger: logger,
	}
}
