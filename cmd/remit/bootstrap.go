package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/ops"
)

func bootstrapCommand(s settings) *cobra.Command {
	return s.command("bootstrap", "Migrate, find or create the store, and load the model if it changed", deploy,
		config.DataDir, config.Catalog, config.Storage, config.Pruning, config.Logging)
}

func deploy(command *cobra.Command, cfg config.Config) error {
	logger := cfg.Log.Logger(command.ErrOrStderr())
	logger.Info("bootstrapping", "config", cfg)

	deployment, err := ops.Deploy(command.Context(), cfg, ops.Storage(cfg, logger))
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(command.OutOrStdout(), "store_id=%s model_id=%s changed=%t\n",
		deployment.StoreID, deployment.ModelID, deployment.Changed)
	return errors.Join(err, deployment.Close())
}
