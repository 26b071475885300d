package server

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/governance"
	"github.com/remit-authz/remit/internal/server/httpapi"
	"github.com/remit-authz/remit/internal/server/telemetry"
)

// traceFlushTimeout is how long the last traces get to leave at shutdown.
const traceFlushTimeout = 3 * time.Second

// observe starts whichever of metrics, traces and the decision log are asked for.
func (a *App) observe(ctx context.Context) (err error) {
	settings, logger := a.config.Observe, a.options.Logger
	if settings.MetricsListen != "" {
		a.metrics = telemetry.NewMetrics(a.deployment.Journal().Stats)
	}
	if settings.TraceURL != "" {
		provider, err := telemetry.StartTraces(ctx, settings.TraceURL, settings.TraceRatio, logger)
		if err != nil {
			return err
		}
		a.tracer = provider.Tracer("remit")
		a.closers = append(a.closers, func() error {
			flush, cancel := context.WithTimeout(context.WithoutCancel(ctx), traceFlushTimeout)
			defer cancel()
			if err := provider.Shutdown(flush); err != nil {
				logger.Warn("the last traces were not sent", "cause", err)
			}
			return nil
		})
	}
	if settings.DecisionLog == "" {
		return nil
	}
	return a.logDecisions(settings.DecisionLog)
}

func (a *App) logDecisions(path string) error {
	to := a.options.Stdout
	if path != "-" {
		file, err := os.OpenFile(filepath.Clean(path), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
		if err != nil {
			return fmt.Errorf("open the decision log: %w", err)
		}
		to, a.closers = file, append(a.closers, file.Close)
	}
	a.decisions = telemetry.NewDecisionLog(to, a.options.Logger)
	a.closers = append(a.closers, a.decisions.Close)
	if a.metrics != nil {
		a.metrics.Watch(a.decisions)
	}
	return nil
}

func (a *App) decided(call governance.Call, check api.CheckRequest, allowed bool) {
	if a.metrics != nil {
		a.metrics.Decided(allowed)
	}
	if a.decisions != nil {
		a.decisions.Record(call, check, allowed)
	}
}

// serveMetrics serves the metrics, if they are on, until stop is called.
func (a *App) serveMetrics(ctx context.Context) (stop func(), err error) {
	if a.metrics == nil {
		return func() {}, nil
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", a.config.Observe.MetricsListen)
	if err != nil {
		return nil, errors.Join(err, errors.New("choose another address with --metrics-listen"))
	}
	a.options.Logger.Info("serving metrics", "url", "http://"+listener.Addr().String()+"/metrics")
	server := httpapi.NewServer(a.metrics.Handler(), a.options.Logger)
	go func() { _ = server.Serve(listener) }()
	return func() { _ = server.Close() }, nil
}
