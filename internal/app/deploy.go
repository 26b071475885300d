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

// Deploy loads the configured catalogue and bootstraps the configured store with it.
func Deploy(ctx context.Context, cfg config.Config, logger *slog.Logger) (*bootstrap.Deployment, error) {
	catalog, err := model.Load(cfg.Catalog, os.ReadFile)
	if err != nil {
		return nil, err
	}
	fga := cfg.OpenFGA
	return bootstrap.Open(ctx, bootstrap.Config{
		DataDir:     cfg.DataDir,
		DatabaseURL: cfg.DatabaseURL,
		Catalog:     catalog,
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
	})
}
