package main

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/remit-authz/remit/bootstrap"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/ops"
	"github.com/remit-authz/remit/internal/ops/rollout"
	"github.com/remit-authz/remit/internal/state"
)

func planCommand(s settings) *cobra.Command {
	return s.command("plan", "Say what deploying a catalogue would change; works beside a running server", plan,
		config.DataDir, config.Catalog, config.Storage, config.Printing)
}

func plan(command *cobra.Command, cfg config.Config) error {
	if cfg.Catalog == "" {
		return errors.New("name the catalogue to compare with --catalog")
	}
	catalog, err := cfg.LoadCatalog()
	if err != nil {
		return err
	}
	return bootstrap.Inspect(command.Context(), ops.Storage(cfg, nil), func(view *state.View) error {
		plan, err := rollout.NewPlan(view, catalog)
		switch {
		case err != nil:
			return err
		case cfg.JSON:
			return json.NewEncoder(command.OutOrStdout()).Encode(plan)
		}
		_, err = fmt.Fprint(command.OutOrStdout(), plan)
		return err
	})
}

func matrixCommand(s settings) *cobra.Command {
	return s.command("matrix", "Print which role allows which permission, in Markdown", matrix, config.Catalog)
}

func matrix(command *cobra.Command, cfg config.Config) error {
	catalog, err := cfg.LoadCatalog()
	if err != nil {
		return err
	}
	_, err = fmt.Fprint(command.OutOrStdout(), catalog.Matrix())
	return err
}
