package main

import (
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/remit-authz/remit/internal/config"
)

// healthTimeout is longer than the server takes to give up on its store.
const healthTimeout = 12 * time.Second

// healthCommand is the health check of the image, which has no shell and no curl.
func healthCommand(s settings) *cobra.Command {
	// These are flags of serve, and the loader knows them by name.
	whereItServes := func(_ *config.Config, flags *pflag.FlagSet) {
		flags.String("listen", "", "")
		flags.String("tls-cert-file", "", "")
	}
	return s.command("health", "Exit with 0 if the server with these settings is ready", checkHealth, whereItServes)
}

func checkHealth(command *cobra.Command, cfg config.Config) error {
	host, port, err := net.SplitHostPort(cfg.Listen)
	if err != nil {
		return err
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	target := url.URL{Scheme: "http", Host: net.JoinHostPort(host, port), Path: "/readyz"}
	if cfg.TLS.CertFile != "" {
		target.Scheme = "https"
	}
	ctx, cancel := context.WithTimeout(command.Context(), healthTimeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, target.String(), nil)
	if err != nil {
		return err
	}
	transport := &http.Transport{
		DisableKeepAlives: true,
		TLSClientConfig:   &tls.Config{InsecureSkipVerify: true}, //nolint:gosec // the certificate names no local address, and nothing secret is sent
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return fmt.Errorf("ask %s: %w", &target, err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		cause, _ := io.ReadAll(io.LimitReader(response.Body, 1024))
		return fmt.Errorf("%s answered %s: %s", &target, response.Status, strings.TrimSpace(string(cause)))
	}
	_, err = fmt.Fprintln(command.OutOrStdout(), "ready")
	return err
}
