package httpapi_test

import (
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/server"
	"github.com/remit-authz/remit/internal/server/httpapi"
)

const (
	permissions = "/api/governance/permissions/"
	onAcme      = `"resource_type":"organization","resource_id":"acme"`
	acmeQuery   = "resource_type=organization&resource_id=acme"
)

// testServer is a real Remit on SQLite. Unlike the shared test server, it sends
// requests as they are written, however wrong.
type testServer struct {
	*httptest.Server
	app *server.App
	key *auth.LocalKey
	// admin is the Authorization header of a platform admin, who owns acme.
	admin string
}

func startServer(t *testing.T) *testServer {
	t.Helper()
	cfg := config.Default()
	cfg.DataDir = t.TempDir()
	remit, err := server.New(t.Context(), cfg, server.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { _ = remit.Close() }) // one test closes it early
	key, err := auth.OpenLocalKey(cfg.DataDir)
	require.NoError(t, err)

	s := &testServer{Server: httptest.NewUnstartedServer(nil), app: remit, key: key}
	s.Config = httpapi.NewServer(remit.Handler(), slog.New(slog.DiscardHandler))
	s.Start()
	t.Cleanup(s.Close)
	s.admin = s.bearer(t, auth.Caller{ID: "root", Admin: true}, time.Hour)
	s.post(t, "grant", `{"user_or_group":"root","relation":"owner",`+onAcme+`}`).ok(t)
	return s
}

func (s *testServer) bearer(t *testing.T, caller auth.Caller, ttl time.Duration) string {
	t.Helper()
	token, err := s.key.Mint(caller, ttl)
	require.NoError(t, err)
	return "Bearer " + token
}

type reply struct {
	status int
	header http.Header
	body   string
}

// send makes a request whose headers are given as name, value, name, value.
func (s *testServer) send(t *testing.T, method, target string, body io.Reader, headers ...string) reply {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, s.URL+target, body)
	require.NoError(t, err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Add(headers[i], headers[i+1])
	}
	response, err := s.Client().Do(request)
	require.NoError(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	return reply{response.StatusCode, response.Header, string(text)}
}

func (s *testServer) asAdmin(t *testing.T, method, target, body string) reply {
	t.Helper()
	return s.send(t, method, target, strings.NewReader(body), "Authorization", s.admin)
}

func (s *testServer) get(t *testing.T, route string) reply {
	t.Helper()
	return s.asAdmin(t, http.MethodGet, permissions+route, "")
}

func (s *testServer) post(t *testing.T, route, body string) reply {
	t.Helper()
	return s.asAdmin(t, http.MethodPost, permissions+route, body)
}

// requireNoChange returns a check that the audit trail and the grants on acme are as now.
func (s *testServer) requireNoChange(t *testing.T) (verify func()) {
	state := func() string { return s.get(t, "audit").ok(t) + s.get(t, "grants?"+acmeQuery).ok(t) }
	before := state()
	return func() { require.Equal(t, before, state()) }
}

// ok returns the body of a 200.
func (r reply) ok(t *testing.T) string {
	t.Helper()
	require.Equal(t, http.StatusOK, r.status, r.body)
	return r.body
}

// problem returns the detail of a problem with this code.
func (r reply) problem(t *testing.T, code api.Code) string {
	t.Helper()
	require.Equal(t, "application/problem+json", r.header.Get("Content-Type"), r.body)
	var problem api.Problem
	require.NoError(t, json.Unmarshal([]byte(r.body), &problem))
	require.Equal(t, code, problem.Code, r.body)
	require.Equal(t, problem.Status, r.status)
	return problem.Detail
}
