package app

import (
	"context"
	"log/slog"

	"github.com/remit-authz/remit/bootstrap"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/engine/remote"
)

// Deploy loads the configured catalogue and bootstraps the configured store with it,
// as a job.
func Deploy(ctx context.Context, cfg config.Config, logger *slog.Logger) (*bootstrap.Deployment, error) {
	return deploy(ctx, cfg, Storage(cfg, logger))
}

func deploy(ctx context.Context, cfg config.Config, target bootstrap.Config) (_ *bootstrap.Deployment, err error) {
	// Forgetting a flag must not change who may do what.
	target.KeepDeployed = cfg.Catalog == ""
	if target.Catalog, err = cfg.LoadCatalog(); err != nil {
		return nil, err
	}
	return bootstrap.Open(ctx, target)
}

// Storage says where the configured data lives. It names no catalogue.
func Storage(cfg config.Config, logger *slog.Logger) bootstrap.Config {
	fga := cfg.OpenFGA
	return bootstrap.Config{
		DataDir:     cfg.DataDir,
		DatabaseURL: cfg.DatabaseURL,
		OpenFGA: remote.Config{
			URL:          fga.URL,
			APIToken:     fga.APIToken,
			ClientID:     fga.ClientID,
			ClientSecret: fga.ClientSecret,
			TokenURL:     fga.TokenURL,
			Audience:     fga.Audience,
			Scopes:       fga.Scopes,
			CAFile:       fga.CAFile,
			Timeout:      fga.Timeout,
		},
		StoreName: fga.StoreName,
		StoreID:   fga.StoreID,
		Prune:     cfg.Prune,
		Logger:    logger,
	}
}
