package main

import (
	"errors"
	"fmt"
	"net"

	"github.com/spf13/cobra"

	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/server"
)

func serveCommand(s settings) *cobra.Command {
	return s.command("serve", "Bootstrap if needed, and serve the API", serve,
		config.DataDir, config.Catalog, config.Storage, config.Pruning, config.Serving, config.Deciding, config.Identifying, config.Observing, config.Logging)
}

func serve(command *cobra.Command, cfg config.Config) (err error) {
	ctx := command.Context()
	logger := cfg.Log.Logger(command.ErrOrStderr())
	logger.Info("starting", "config", cfg)
	server.PaceCollector()

	remit, err := server.New(ctx, cfg, server.Options{Logger: logger, Stdout: command.OutOrStdout()})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, remit.Close()) }()

	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", cfg.Listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	return remit.Run(ctx, listener)
}
