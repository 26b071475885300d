package app

import (
	"context"
	"log/slog"
	"os"

	"github.com/remit-authz/remit/bootstrap"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/engine/remote"
	"github.com/remit-authz/remit/model"
)

// Deploy loads the configured catalogue and bootstraps the configured store with it,
// as a job.
func Deploy(ctx context.Context, cfg config.Config, logger *slog.Logger) (*bootstrap.Deployment, error) {
	return deploy(ctx, cfg.Catalog, Storage(cfg, logger))
}

func deploy(ctx context.Context, catalog string, target bootstrap.Config) (_ *bootstrap.Deployment, err error) {
	if target.Catalog, err = model.Load(catalog, os.ReadFile); err != nil {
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
