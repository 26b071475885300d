// Package remittest starts a real Remit for a test and talks to it over HTTP. Every
// reply, and every request that succeeds, is held to api/openapi.yaml.
//
// It may import anything, and only tests may import it.
package remittest

import (
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/server"
	"github.com/remit-authz/remit/internal/testing/testinfra"
)

// TB is the part of testing.TB that a client needs. A property test's T has it too.
type TB interface {
	require.TestingT
	Helper()
}

// Option changes the settings of a server.
type Option func(testing.TB, *config.Config)

// Catalog selects a shipped catalogue, or a file.
func Catalog(nameOrPath string) Option {
	return func(_ testing.TB, c *config.Config) { c.Catalog = nameOrPath }
}

// CacheBytes bounds the cache.
func CacheBytes(bytes int64) Option {
	return func(_ testing.TB, c *config.Config) { c.CacheBytes = bytes }
}

// Remote uses a stock OpenFGA server of the test's own, with its default limits.
func Remote(t testing.TB, c *config.Config) { c.OpenFGA.URL = testinfra.OpenFGA(t) }

// Postgres uses a fresh PostgreSQL database, and skips the test if there is no server.
func Postgres(t testing.TB, c *config.Config) { c.DatabaseURL = testinfra.Postgres(t) }

func sqlite(testing.TB, *config.Config) {}

// OnEachBackend runs a parallel subtest on SQLite, on PostgreSQL and on a remote OpenFGA.
func OnEachBackend(t *testing.T, test func(t *testing.T, backend Option)) {
	t.Helper()
	onEach(t, map[string]Option{"sqlite": sqlite, "postgres": Postgres, "remote": Remote}, test)
}

// OnEachDatabase is OnEachBackend without the remote OpenFGA.
func OnEachDatabase(t *testing.T, test func(t *testing.T, backend Option)) {
	t.Helper()
	onEach(t, map[string]Option{"sqlite": sqlite, "postgres": Postgres}, test)
}

func onEach(t *testing.T, backends map[string]Option, test func(*testing.T, Option)) {
	t.Helper()
	for name, backend := range backends {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, backend)
		})
	}
}

// Server is one running Remit. It does no background work unless asked.
type Server struct {
	URL    string
	Config config.Config
	App    *server.App

	t     testing.TB
	key   *auth.LocalKey
	clock *atomic.Int64
	stop  func()
}

// Start starts a server on a fresh data directory, until the test ends. Its clock
// stands still, at the present second, until Advance moves it.
func Start(t testing.TB, options ...Option) *Server {
	t.Helper()
	cfg := config.Default()
	cfg.DataDir = t.TempDir()
	clock := new(atomic.Int64)
	clock.Store(time.Now().Truncate(time.Second).UnixNano())
	server, err := start(t, cfg, clock, options)
	require.NoError(t, err)
	return server
}

func start(t testing.TB, cfg config.Config, clock *atomic.Int64, options []Option) (*Server, error) {
	t.Helper()
	for _, option := range options {
		option(t, &cfg)
	}
	s := &Server{Config: cfg, t: t, clock: clock}
	var err error
	if s.App, err = server.New(t.Context(), cfg, server.Options{Now: s.Now}); err != nil {
		return nil, err
	}
	listener := httptest.NewServer(s.App.Handler())
	s.URL = listener.URL
	s.stop = func() {
		s.App.Service().EndWatches()
		listener.Close()
		require.NoError(t, s.App.Close())
	}
	t.Cleanup(s.Stop)
	s.key, err = auth.OpenLocalKey(cfg.DataDir)
	return s, err
}

// Stop stops the server. It may be called more than once.
func (s *Server) Stop() {
	if stop := s.stop; stop != nil {
		s.stop = nil
		stop()
	}
}

// Another starts a server with the same data, key and clock: a replica on PostgreSQL,
// or a restart once this one has stopped.
func (s *Server) Another(options ...Option) (*Server, error) {
	return start(s.t, s.Config, s.clock, options)
}

// Now returns the time by which the server judges grants.
func (s *Server) Now() time.Time { return time.Unix(0, s.clock.Load()).UTC() }

// Advance moves the server's clock.
func (s *Server) Advance(by time.Duration) { s.clock.Add(int64(by)) }

// As returns a client with a token for the caller, which reports to the server's test.
func (s *Server) As(caller auth.Caller) Client {
	s.t.Helper()
	token, err := s.key.Mint(caller, time.Hour)
	require.NoError(s.t, err)
	return Client{T: s.t, URL: s.URL, Token: token}
}

// User returns a client for a user with no email, groups or privileges.
func (s *Server) User(id string) Client { return s.As(auth.Caller{ID: id}) }

// Admin returns a client for a platform admin.
func (s *Server) Admin() Client { return s.As(auth.Caller{ID: "root", Admin: true}) }
