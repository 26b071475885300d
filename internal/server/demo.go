package server

import (
	"context"
	"errors"
	"fmt"

	"github.com/remit-authz/remit/bootstrap"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/ops/demo"
)

// requireDemoStore keeps a demo that names its catalogue, as make run does, from deploying that
// over one that the demo does not extend. The default catalogue is named only to go back to it.
func requireDemoStore(ctx context.Context, cfg config.Config, storage bootstrap.Config) (err error) {
	if !cfg.Demo || cfg.Catalog == "" || cfg.Catalog == config.DefaultCatalog {
		return nil
	}
	storage.KeepDeployed = true
	if storage.Catalog, err = cfg.LoadCatalog(); err != nil {
		return err
	}
	deployment, err := bootstrap.Open(ctx, storage)
	if err != nil {
		return err
	}
	if deployed := catalogName(deployment); !demo.Extends(cfg.Catalog, deployed) {
		err = fmt.Errorf("this store has the catalogue %q, which the demo of %q would replace; give it a --data-dir of its own", deployed, cfg.Catalog)
	}
	return errors.Join(err, deployment.Close())
}

func catalogName(deployment *bootstrap.Deployment) string {
	return deployment.Journal().Deployment().Catalog.Name
}
