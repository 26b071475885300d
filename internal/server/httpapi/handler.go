// Package httpapi serves the governance API over HTTP. It checks the syntax of a
// request and who sent it; what the request means is for package governance.
//
// It may import the packages beside it, governance, auth, rules, text, model and api.
package httpapi

import (
	"context"
	"log/slog"
	"net/http"
	"time"

	"github.com/labstack/echo/v4"
	"go.opentelemetry.io/otel/trace"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/governance"
	"github.com/remit-authz/remit/internal/server/authzen"
	"github.com/remit-authz/remit/internal/server/telemetry"
)

// Options say how a handler is watched and bounded.
type Options struct {
	Logger *slog.Logger
	// MaxInFlight bounds the authenticated requests that are served at once.
	MaxInFlight int
	// CORSOrigins are those whose pages may call the API.
	CORSOrigins []string
	AuthZEN     authzen.Settings
	// SCIM are the issuers that may call its routes. With none it is off.
	SCIM auth.SCIMClients
	// Console serves / and all under /console/.
	Console http.Handler
	// Import loads a file. It decides who may, and reports no progress until it has read it all.
	Import func(context.Context, governance.Call, api.ImportRequest) (api.ImportCounts, error)
	// Metrics and Tracer may be nil.
	Metrics *telemetry.Metrics
	Tracer  trace.Tracer
}

type handler struct {
	Options
	service  *governance.Service
	verifier auth.Verifier

	questions, longCalls *lane
}

// New returns the handler of every route.
func New(service *governance.Service, verifier auth.Verifier, options Options) http.Handler {
	h := &handler{Options: options, service: service, verifier: verifier}
	h.questions, h.longCalls = newLanes(options.MaxInFlight)
	router := echo.New()
	router.HTTPErrorHandler = h.replyError
	router.Use(h.frame)
	router.Use(allowOrigins(options.CORSOrigins))
	for _, r := range h.routes() {
		serve := h.guard(r)
		if r.access == authenticatedAuthZEN {
			serve = h.asAuthZEN(serve)
		}
		serve = h.observed(r, serve)
		router.Add(r.method, r.path, serve)
		router.Add(r.method, apiPrefix+r.path, serve)
	}
	for _, r := range h.scimRoutes() {
		router.Add(r.method, r.path, h.observed(r, h.guard(r)))
	}
	pages := echo.WrapHandler(options.Console)
	router.GET("/", pages)
	router.GET("/console/*", pages)
	return router
}

// guard puts a route behind its deadline and, unless it is public, a token and the
// bound on requests in flight.
func (h *handler) guard(r route) echo.HandlerFunc {
	lane := h.questions
	if r.deadline == longDeadline {
		lane = h.longCalls
	}
	return func(c echo.Context) error {
		ctx := withTimeout(c.Request().Context(), r.deadline)
		defer ctx.end()
		if r.access == public {
			return r.serve(ctx, c, governance.Call{})
		}
		call, err := h.identify(ctx, c)
		if err != nil {
			return err
		}
		if r.deadline != watchDeadline && r.deadline != importDeadline { // Those have bounds of their own.
			if err := lane.enter(call.Caller.ID); err != nil {
				return err
			}
			defer lane.leave(call.Caller.ID)
		}
		return r.serve(ctx, c, call)
	}
}

// maxHeaderBytes has room for a token with api.MaxGroups groups of full length.
const maxHeaderBytes = 3 << 20

// NewServer returns a server for a handler from New, with limits to match.
func NewServer(handler http.Handler, logger *slog.Logger) *http.Server {
	const readTimeout, replyTimeout = time.Minute, time.Minute
	return &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       readTimeout,
		WriteTimeout:      longDeadline + replyTimeout,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    maxHeaderBytes,
		ErrorLog:          slog.NewLogLogger(logger.Handler(), slog.LevelWarn),
	}
}
