package app

import (
	"context"
	"crypto/tls"
	"log/slog"

	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/config"
)

// newVerifier builds what judges bearer tokens. key is nil when the local key is off.
func newVerifier(_ context.Context, cfg config.Config, _ *slog.Logger) (verifier auth.Verifier, key *auth.LocalKey, err error) {
	key, err = auth.OpenLocalKey(cfg.DataDir)
	return key, key, err
}

// serverTLS returns the listener's TLS settings, or nil for plain HTTP.
func serverTLS(config.TLS, *slog.Logger) (*tls.Config, error) { return nil, nil }
