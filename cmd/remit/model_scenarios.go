package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/ops/scenario"
	"github.com/remit-authz/remit/internal/server"
)

func scenariosCommand(s settings) *cobra.Command {
	command := s.command("test FILE|DIR...", "Run scenarios against a catalogue, with no server", runScenarios, config.Catalog)
	command.Args = func(_ *cobra.Command, paths []string) error {
		if len(paths) == 0 {
			return errors.New("nothing to test; name a scenario file, or a directory of them")
		}
		return nil
	}
	return command
}

func runScenarios(command *cobra.Command, cfg config.Config) error {
	scenarios, err := scenario.Load(command.Flags().Args()...)
	if err != nil {
		return err
	}
	out, failed := command.OutOrStdout(), 0
	for _, s := range scenarios {
		result, err := server.Play(command.Context(), s, cmp.Or(cfg.Catalog, s.Catalog))
		for _, miss := range result.Misses {
			fmt.Fprintln(out, miss)
		}
		switch {
		case err != nil:
			return err
		case len(result.Misses) > 0:
			failed++
			fmt.Fprintf(out, "FAIL %s: %d met, %d missed\n", s.File, result.Met, len(result.Misses))
		default:
			fmt.Fprintf(out, "ok   %s: %d met\n", s.File, result.Met)
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d scenarios failed", failed, len(scenarios))
	}
	return nil
}
