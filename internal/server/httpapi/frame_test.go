package httpapi_test

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/server/httpapi"
)

func TestEveryReplyHasTheCommonHeaders(t *testing.T) {
	s := startServer(t)
	for _, path := range []string{"/healthz", "/nothing", permissions + "grant", permissions + "check"} {
		header := s.send(t, http.MethodGet, path, nil).header
		assert.Equal(t, "no-store", header.Get("Cache-Control"), path)
		assert.Equal(t, "nosniff", header.Get("X-Content-Type-Options"), path)
		assert.NotEmpty(t, header.Get("X-Request-ID"), path)
	}
}

func TestRequestIDIsKeptOnlyIfHarmless(t *testing.T) {
	s := startServer(t)
	for _, id := range []string{"=1+1", "-1", "a b", `a"b`, "Zoë", strings.Repeat("a", 129)} {
		assert.Regexp(t, `^[A-Z2-7]{26}$`, s.send(t, http.MethodGet, "/healthz", nil, "X-Request-ID", id).header.Get("X-Request-ID"))
	}
	reply := s.send(t, http.MethodPost, permissions+"grant", strings.NewReader("{"+grantFields+"}"),
		"Authorization", s.admin, "X-Request-ID", "job-7:step.2")
	assert.Equal(t, "job-7:step.2", reply.header.Get("X-Request-ID"))
	assert.Contains(t, s.get(t, "audit?order=desc&limit=1").ok(t), `"request_id":"job-7:step.2"`)
}

func TestLostStoreIsUnavailable(t *testing.T) {
	s := startServer(t)
	require.NoError(t, s.app.Close())
	for _, reply := range []reply{
		s.get(t, "check?action=read&"+acmeQuery),
		s.post(t, "grant", "{"+grantFields+"}"),
		s.send(t, http.MethodGet, "/readyz", nil),
	} {
		reply.problem(t, api.CodeUnavailable)
		assert.Equal(t, "1", reply.header.Get("Retry-After"))
	}
	s.send(t, http.MethodGet, "/healthz", nil).ok(t)
}

// brokenVerifier fails before the service is reached.
type brokenVerifier func() error

func (fail brokenVerifier) Verify(context.Context, string) (*auth.Caller, error) { return nil, fail() }

func TestCauseGoesToTheLogAlone(t *testing.T) {
	for code, verifier := range map[api.Code]brokenVerifier{
		api.CodeUnavailable: func() error { return errors.New("private cause") },
		api.CodeInternal:    func() error { panic("private cause") },
	} {
		var log bytes.Buffer
		logger := slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))
		request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, permissions+"check?user=hush", nil)
		request.Header.Set("Authorization", "bearer hush")
		recorder := httptest.NewRecorder()
		httpapi.New(nil, verifier, httpapi.Options{Logger: logger}).ServeHTTP(recorder, request)

		assert.NotContains(t, reply{recorder.Code, recorder.Header(), recorder.Body.String()}.problem(t, code), "private")
		assert.Contains(t, log.String(), "private cause")
		assert.Contains(t, log.String(), "msg=request request_id="+recorder.Header().Get("X-Request-ID"))
		assert.NotContains(t, log.String(), "hush")
	}
}
