package httpapi

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/governance"
	"github.com/remit-authz/remit/internal/server/scim"
)

var (
	errNoSCIMSecret = api.CodeUnauthenticated.Problemf(`Send the secret of --scim-token-file in one Authorization header, as "Bearer <secret>". No JWT works here.`)
	errSCIMOff      = api.CodeNotFound.Problemf("SCIM is off; --scim-token-file turns it on.")
	errNoSCIMRoute  = api.CodeNotFound.Problemf("There is no such route. Under %s are /Users, /Groups, /ServiceProviderConfig, /ResourceTypes and /Schemas.", scim.Root)
)

type scimEndpoint func(context.Context, echo.Context, governance.Directory) error

// scimRoutes are public as far as tokens go. Each asks for a secret instead.
func (h *handler) scimRoutes() (routes []route) {
	if len(h.SCIM) == 0 {
		return nil
	}
	for _, r := range scim.Routes() {
		routes = append(routes, route{r.Method, scim.Root + r.Path, public, longDeadline, h.withSecret(h.serveSCIM(r))})
	}
	for _, path := range scim.DiscoveryPaths {
		routes = append(routes, route{http.MethodGet, scim.Root + path, public, longDeadline, h.withSecret(serveSCIMDiscovery)})
	}
	return routes
}

// withSecret keeps a provider among the long calls, so that it never crowds out checks.
func (h *handler) withSecret(serve scimEndpoint) endpoint {
	return func(ctx context.Context, c echo.Context, _ governance.Call) error {
		secret, found := bearerToken(c.Request().Header)
		client := h.SCIM.Find(secret)
		if !found || client == nil {
			return errNoSCIMSecret
		}
		directory := h.service.Directory(client, requestIDOf(c))
		if err := h.longCalls.enter(directory.Actor()); err != nil {
			return err
		}
		defer h.longCalls.leave(directory.Actor())
		return serve(ctx, c, directory)
	}
}

func (h *handler) serveSCIM(r scim.Route) scimEndpoint {
	return func(ctx context.Context, c echo.Context, directory governance.Directory) (err error) {
		asked := c.Request()
		request := scim.Request{Directory: directory, Query: asked.URL.RawQuery, Base: cmp.Or(h.AuthZEN.PublicURL, originOf(asked)) + scim.Root}
		// Echo's own parameter is sometimes still escaped.
		if before, hasID := strings.CutSuffix(scim.Root+r.Path, ":id"); hasID {
			request.ID = strings.TrimPrefix(asked.URL.Path, before)
		}
		if request.Body, err = readText(c); err != nil {
			return err
		}
		answer, err := r.Serve(ctx, request)
		if err != nil {
			return err
		}
		if answer.Location != "" {
			c.Response().Header().Set(echo.HeaderLocation, answer.Location)
		}
		return c.Blob(answer.Status, scim.MediaType, answer.Body)
	}
}

// originOf never reads a forwarding header.
func originOf(r *http.Request) string {
	if r.TLS != nil {
		return "https://" + r.Host
	}
	return "http://" + r.Host
}

func serveSCIMDiscovery(_ context.Context, c echo.Context, _ governance.Directory) error {
	return scim.Discover(c.Response(), c.Request())
}

// replyError is replyProblem, but for an error under SCIM's root, which it gives in that standard's form.
func (h *handler) replyError(err error, c echo.Context) {
	if !strings.HasPrefix(c.Request().URL.Path+"/", scim.Root+"/") || c.Response().Committed {
		h.replyProblem(err, c)
		return
	}
	switch {
	case len(h.SCIM) == 0:
		err = errSCIMOff
	case errors.Is(err, echo.ErrNotFound):
		err = errNoSCIMRoute
	}
	problem := h.problemFor(err, c)
	switch header := c.Response().Header(); problem.Status {
	case http.StatusUnauthorized:
		header.Set(echo.HeaderWWWAuthenticate, `Bearer realm="scim"`)
	case http.StatusTooManyRequests, http.StatusServiceUnavailable:
		header.Set(echo.HeaderRetryAfter, "1")
	}
	if err := reply(c, problem.Status, scim.MediaType, scim.ErrorBody(err, problem)); err != nil {
		h.log(c, slog.LevelDebug, "reply not sent", slog.Any("cause", err))
	}
}
