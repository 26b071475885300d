// Package server wires the settings to a deployment, the service and its HTTP handler, and
// runs them. The folders below it have the routes, AuthZEN, SCIM, the console and telemetry.
//
// It may import those, ops, bootstrap, config, auth, governance and api.
package server

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"sync"
	"time"

	"go.opentelemetry.io/otel/trace"

	"github.com/remit-authz/remit/bootstrap"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/governance"
	"github.com/remit-authz/remit/internal/ops"
	"github.com/remit-authz/remit/internal/ops/demo"
	"github.com/remit-authz/remit/internal/ops/transfer"
	"github.com/remit-authz/remit/internal/server/authzen"
	"github.com/remit-authz/remit/internal/server/console"
	"github.com/remit-authz/remit/internal/server/httpapi"
	"github.com/remit-authz/remit/internal/server/telemetry"
)

// Options are what an App takes from its host. The zero value works.
type Options struct {
	// Now is the clock of grants and events; tokens go by the real one.
	// It defaults to time.Now.
	Now func() time.Time
	// Logger defaults to one that discards.
	Logger *slog.Logger
	// Stdout gets the demo's token and calls, and a decision log of "-". It defaults to io.Discard.
	Stdout io.Writer
}

func (o Options) withDefaults() Options {
	if o.Now == nil {
		o.Now = time.Now
	}
	if o.Logger == nil {
		o.Logger = slog.New(slog.DiscardHandler)
	}
	if o.Stdout == nil {
		o.Stdout = io.Discard
	}
	return o
}

// App is a bootstrapped Remit, ready to serve.
type App struct {
	config     config.Config
	options    Options
	key        *auth.LocalKey // nil when it is off
	tls        *tls.Config    // nil for plain HTTP
	deployment *bootstrap.Deployment
	service    *governance.Service
	handler    http.Handler
	closers    []func() error

	// Each of these is nil when it is off.
	metrics   *telemetry.Metrics
	tracer    trace.Tracer
	decisions *telemetry.DecisionLog
}

// New bootstraps the store and builds the service on it. Close releases the store. An
// issuer's keys are kept fresh until ctx ends.
func New(ctx context.Context, cfg config.Config, options Options) (*App, error) {
	keepLeastHeap()
	options = options.withDefaults()
	if cfg.Demo && cfg.Catalog != "" && !demo.Fits(cfg.Catalog) {
		return nil, fmt.Errorf("--demo needs the catalogue %s, not %q; drop --demo or --catalog", demo.Catalogs, cfg.Catalog)
	}
	verifier, key, err := newVerifier(ctx, cfg, options.Logger)
	if err != nil {
		return nil, err
	}
	if cfg.Demo && key == nil {
		return nil, errors.New("--demo signs its token with the local key, which an issuer turns off; add --local-key or drop --demo")
	}
	scim, err := newSCIMClients(cfg, options.Logger)
	if err != nil {
		return nil, err
	}
	tlsConfig, err := serverTLS(cfg.TLS, options.Logger)
	if err != nil {
		return nil, err
	}
	storage := ops.Storage(cfg, options.Logger)
	storage.Replica = true
	if err := requireDemoStore(ctx, cfg, storage); err != nil {
		return nil, err
	}
	deployment, err := ops.Deploy(ctx, cfg, storage)
	if err != nil {
		return nil, err
	}
	a := &App{config: cfg, options: options, key: key, tls: tlsConfig, deployment: deployment, closers: []func() error{deployment.Close}}
	if err := a.assemble(ctx, verifier, scim); err != nil {
		return nil, errors.Join(err, a.Close())
	}
	return a, nil
}

// assemble builds the service and its handler on the deployment.
func (a *App) assemble(ctx context.Context, verifier auth.Verifier, scim auth.SCIMClients) error {
	cfg := a.config
	if err := governance.ValidateSelfService(a.deployment.Journal().Deployment().Catalog, cfg.SelfService); err != nil {
		return err
	}
	if err := a.observe(ctx); err != nil {
		return err
	}
	a.service = a.deployment.Service(governance.Options{
		Now:              a.options.Now,
		SharedStore:      cfg.IsStoreShared(),
		CacheBytes:       cfg.CacheBytes,
		NoLease:          cfg.NoLease,
		AuditRetention:   cfg.AuditRetention,
		SelfService:      cfg.SelfService,
		SelfServiceLimit: cfg.SelfServiceLimit,
		MaxWatches:       cfg.Observe.MaxWatches,
		Decided:          a.decided,
		Logger:           a.options.Logger,
	})
	if err := a.service.AcceptSCIMTenants(scim); err != nil {
		return err
	}
	pages, err := a.console(ctx)
	if err != nil {
		return err
	}
	importer := &transfer.Live{Journal: a.deployment.Journal(), Now: a.options.Now, TempDir: cfg.TempDir}
	a.handler = httpapi.New(a.service, verifier, httpapi.Options{
		Logger: a.options.Logger, MaxInFlight: cfg.Observe.MaxInFlight, Metrics: a.metrics, Tracer: a.tracer,
		CORSOrigins: cfg.Identity.CORSOrigins, AuthZEN: authzen.Settings(cfg.AuthZEN), SCIM: scim, Import: importer.Import, Console: pages,
	})
	if cfg.Demo {
		if err := demo.Seed(ctx, a.service); err != nil {
			return fmt.Errorf("seed the demo: %w", err)
		}
	}
	return nil
}

// Handler serves every route. By itself it does none of Run's background work.
func (a *App) Handler() http.Handler { return a.handler }

// Service returns the service behind the routes.
func (a *App) Service() *governance.Service { return a.service }

// Deployment returns the database and the store behind the service.
func (a *App) Deployment() *bootstrap.Deployment { return a.deployment }

// Run serves on listener and does the background work until ctx ends. It then lets
// the requests in flight finish, closes the listener and returns nil.
func (a *App) Run(ctx context.Context, listener net.Listener) error {
	defer listener.Close()
	if a.tls != nil {
		listener = tls.NewListener(listener, a.tls)
	}

	stopMetrics, err := a.serveMetrics(ctx)
	if err != nil {
		return err
	}
	defer stopMetrics()

	// The background work outlives ctx, as the last requests may rely on it.
	var background sync.WaitGroup
	defer background.Wait()
	maintenance, stopMaintenance := context.WithCancel(context.WithoutCancel(ctx))
	defer stopMaintenance()
	background.Go(func() { a.service.Maintain(telemetry.Untraced(maintenance)) })

	a.options.Logger.Info("listening",
		"address", listener.Addr().String(), "store_id", a.deployment.StoreID, "model_id", a.deployment.ModelID)
	baseURL := a.baseURL(listener.Addr())
	defer a.announce(baseURL)()
	if a.config.Demo {
		if err := demo.PrintTour(a.options.Stdout, catalogName(a.deployment), a.key, baseURL, console.Link); err != nil {
			return fmt.Errorf("print the demo's calls: %w", err)
		}
	}

	server := httpapi.NewServer(a.handler, a.options.Logger)
	defer server.Close()
	server.RegisterOnShutdown(a.service.EndWatches)
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return fmt.Errorf("serve: %w", err)
	case <-ctx.Done():
	}

	a.options.Logger.Info("shutting down")
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), a.config.ShutdownTimeout)
	defer cancel()
	if err := server.Shutdown(grace); err != nil {
		a.options.Logger.Warn("cutting off the requests still in flight", "cause", err)
	}
	return nil
}

// Close releases the store and the data directory. Call it after Run has returned.
func (a *App) Close() (err error) {
	for _, closer := range slices.Backward(a.closers) {
		err = errors.Join(err, closer())
	}
	a.closers = nil
	return err
}
