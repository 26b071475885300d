package server

import (
	"bytes"
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"sync"
	"time"

	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/ops/scenario"
)

// Play runs a scenario on a Remit of its own, inside this process, with the
// catalogue of that name or path. It opens no port and leaves no file.
func Play(ctx context.Context, s *scenario.Scenario, catalog string) (_ scenario.Result, err error) {
	cfg := config.Default()
	cfg.Catalog = catalog
	if cfg.DataDir, err = os.MkdirTemp("", "remit-scenario-"); err != nil {
		return scenario.Result{}, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(cfg.DataDir)) }()

	server := &local{now: time.Now().UTC().Truncate(time.Second)}
	if server.key, err = auth.OpenLocalKey(cfg.DataDir); err != nil {
		return scenario.Result{}, err
	}
	remit, err := New(ctx, cfg, Options{Now: server.Now})
	if err != nil {
		return scenario.Result{}, err
	}
	defer func() { err = errors.Join(err, remit.Close()) }()
	server.handler = remit.Handler()
	return s.Run(ctx, server)
}

// local is a scenario.Server that calls a handler directly.
type local struct {
	handler http.Handler
	key     *auth.LocalKey

	mu  sync.Mutex
	now time.Time
}

func (l *local) Do(ctx context.Context, r scenario.Request) (scenario.Reply, error) {
	token, err := l.key.Mint(r.Caller, time.Hour)
	if err != nil {
		return scenario.Reply{}, err
	}
	request, err := http.NewRequestWithContext(ctx, r.Method, r.Path, bytes.NewReader(r.Body))
	if err != nil {
		return scenario.Reply{}, err
	}
	request.Header.Set("Authorization", "Bearer "+token)
	if r.ProjectID != "" {
		request.Header.Set("X-Project-ID", r.ProjectID)
	}
	response := httptest.NewRecorder()
	l.handler.ServeHTTP(response, request)
	return scenario.Reply{Status: response.Code, Body: response.Body.Bytes()}, ctx.Err()
}

func (l *local) Now() time.Time {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.now
}

func (l *local) Advance(by time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.now = l.now.Add(by)
}
