package testinfra

import (
	"context"
	"net"
	"net/url"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/openfga/openfga/cmd/run"
	"github.com/openfga/openfga/pkg/logger"
	"github.com/openfga/openfga/pkg/server/config"
	"github.com/stretchr/testify/require"
	"go.uber.org/zap"

	"github.com/remit-authz/remit/internal/openfga/embedded"
)

// startAttempts allows for another process taking a port that was just found free.
const startAttempts = 3

// starting lets one server start at a time, as each sets some globals.
var starting sync.Mutex

// Option changes the configuration of the server that OpenFGA starts.
type Option func(*config.Config)

// WithPresharedKey makes the server demand the key as a bearer token.
func WithPresharedKey(key string) Option {
	return func(c *config.Config) {
		c.Authn.Method = "preshared"
		c.Authn.AuthnPresharedKeyConfig = &config.AuthnPresharedKeyConfig{Keys: []string{key}}
	}
}

// WithOIDC makes the server demand a token that the issuer signed for the audience.
func WithOIDC(issuer, audience string) Option {
	return func(c *config.Config) {
		c.Authn.Method = "oidc"
		c.Authn.AuthnOIDCConfig = &config.AuthnOIDCConfig{Issuer: issuer, Audience: audience}
	}
}

// OpenFGA starts a stock OpenFGA server inside the test's process, on SQLite and with
// its default limits, and returns the URL of its HTTP API. It listens on loopback
// only, and stops when the test ends or the process gets SIGINT or SIGTERM.
func OpenFGA(t testing.TB, options ...Option) string {
	t.Helper()
	starting.Lock()
	defer starting.Unlock()

	c := config.DefaultConfig()
	c.Playground.Enabled, c.Metrics.Enabled, c.Profiler.Enabled, c.Trace.Enabled = false, false, false, false
	c.Datastore.Engine, c.Datastore.URI = "sqlite", migratedSQLite(t)
	for _, option := range options {
		option(c)
	}
	var err error
	for range startAttempts {
		c.HTTP.Addr, c.GRPC.Addr = freeAddress(t), freeAddress(t)
		require.NoError(t, c.Verify())
		if err = serve(t, c); err == nil {
			break
		}
	}
	require.NoError(t, err, "start OpenFGA")
	return "http://" + c.HTTP.Addr
}

func migratedSQLite(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "openfga.db")
	server, err := embedded.OpenSQLite(t.Context(), path)
	require.NoError(t, err)
	require.NoError(t, server.Close())
	dsn := url.URL{
		Scheme:   "file",
		Path:     "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: "_pragma=busy_timeout(30000)&_pragma=synchronous(OFF)",
	}
	return dsn.String()
}

func freeAddress(t testing.TB) string {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	return listener.Addr().String()
}

// serve returns once the server listens, or has failed to.
func serve(t testing.TB, c *config.Config) error {
	ctx, stop := context.WithCancel(context.Background())
	log := listenWatcher{Logger: logger.NewNoopLogger(), listening: make(chan struct{})}
	stopped := make(chan error, 1)
	go func() { stopped <- (&run.ServerContext{Logger: log}).Run(ctx, c) }()
	select {
	case err := <-stopped:
		stop()
		return err
	case <-log.listening:
		t.Cleanup(func() {
			stop()
			require.NoError(t, <-stopped)
		})
		return nil
	}
}

// listenWatcher learns from the log that the HTTP port is this server's own.
type listenWatcher struct {
	logger.Logger
	listening chan struct{}
}

func (w listenWatcher) Info(message string, _ ...zap.Field) {
	if strings.Contains(message, "starting HTTP server") {
		close(w.listening)
	}
}
