package server

import (
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"time"

	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/config"
)

// maxTokenMemory is the longest that a token is accepted without being verified again.
const maxTokenMemory = time.Minute

// newVerifier builds what judges bearer tokens. It follows the providers' keys until
// ctx ends. key is nil when the local key is off.
func newVerifier(ctx context.Context, cfg config.Config, logger *slog.Logger) (verifier auth.Verifier, key *auth.LocalKey, err error) {
	identity := cfg.Identity
	issuers, err := identity.AllIssuers()
	if err != nil {
		return nil, nil, err
	}
	if identity.KeyRefresh <= 0 || identity.KeyMaxAge < identity.KeyRefresh {
		return nil, nil, errors.New("--oidc-key-refresh must be more than 0, and at most --oidc-key-max-age")
	}
	if len(issuers) == 0 || identity.LocalKey {
		if key, err = auth.OpenLocalKey(cfg.DataDir); err != nil {
			return nil, nil, err
		}
		verifier = key
	}
	if len(issuers) > 0 {
		options := auth.OIDCOptions{KeyRefresh: identity.KeyRefresh, KeyMaxAge: identity.KeyMaxAge, Local: key, Logger: logger}
		if verifier, err = auth.NewOIDC(ctx, issuers, options); err != nil {
			return nil, nil, err
		}
	}
	return auth.Cached(verifier, identity.CacheBytes, min(maxTokenMemory, identity.KeyRefresh)), key, nil
}

// serverTLS returns the listener's TLS settings, or nil for plain HTTP.
func serverTLS(cfg config.TLS, logger *slog.Logger) (*tls.Config, error) {
	switch {
	case cfg == config.TLS{}:
		return nil, nil
	case cfg.CertFile == "" || cfg.KeyFile == "":
		return nil, errors.New("TLS needs both --tls-cert-file and --tls-key-file")
	}
	minVersion := uint16(tls.VersionTLS12)
	if cfg.MinVersion == "1.3" {
		minVersion = tls.VersionTLS13
	}
	return auth.ServerTLS(auth.TLSFiles{Certificate: cfg.CertFile, Key: cfg.KeyFile, ClientCA: cfg.ClientCAFile}, minVersion, logger)
}
