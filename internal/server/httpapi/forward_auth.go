package httpapi

import (
	"context"
	"net/http"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/governance"
)

const (
	headerForwardedURI = "X-Forwarded-Uri"
	headerUser         = "X-Remit-User"
)

// The ids that a gateway gives as query parameters, or takes from the path.
const (
	resourceIDName = "resource_id"
	projectIDName  = "project_id"
)

var (
	// errAccessDenied is for an end user, and tells nothing about the object.
	errAccessDenied   = api.CodeDenied.Problemf("You may not do this.")
	errNoForwardedURI = api.CodeInvalid.Problemf("With path, the gateway must send one X-Forwarded-Uri header: the URI as the client wrote it.")
)

// gate is the question that a gateway's configuration asks.
type gate struct {
	action, resourceType string
	ids                  map[string]string
	// pattern is nil if the ids are all fixed.
	pattern pathPattern
}

// forwardAuthRoutes answer any method. Echo's RouteNotFound stands for those not listed.
func (h *handler) forwardAuthRoutes() (routes []route) {
	for _, method := range []string{
		http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete, http.MethodOptions,
		echo.RouteNotFound,
	} {
		routes = append(routes, route{method, "/forward-auth", authenticated, shortDeadline, h.forwardAuth})
	}
	return routes
}

// forwardAuth tells a gateway whether to let a request through. The query is the
// gateway's own. The headers may be the end user's, so X-Project-ID does not count.
func (h *handler) forwardAuth(ctx context.Context, c echo.Context, call governance.Call) error {
	g, err := readQuery(c, readGate)
	if err != nil {
		return err
	}
	if g.pattern != nil {
		uris := c.Request().Header[headerForwardedURI]
		if len(uris) != 1 {
			return errNoForwardedURI
		}
		if err := g.pattern.capture(uris[0], g.ids); err != nil {
			return err
		}
	}
	// The application will act in the project that the path names.
	call.ProjectID, call.OnlyInProject = g.ids[projectIDName], true
	check := api.CheckRequest{Action: g.action, Object: api.Object{Type: g.resourceType, ID: g.ids[resourceIDName]}}
	response, err := h.service.Check(ctx, call, check)
	switch {
	case err != nil:
		return err
	case !response.Allowed:
		return errAccessDenied
	}
	// With neither a space nor a plus left, every kind of URL decoder reads it alike.
	c.Response().Header().Set(headerUser, strings.ReplaceAll(url.QueryEscape(call.Caller.ID), "+", "%20"))
	return c.NoContent(http.StatusOK)
}

func readGate(q *query) gate {
	g := gate{action: q.text("action"), resourceType: q.text("resource_type"), ids: map[string]string{}}
	if text, present := q.lookup("path"); present {
		var err error
		if g.pattern, err = parsePathPattern(text); err != nil {
			q.fail("path", err.Error())
		}
	}
	for _, name := range []string{resourceIDName, projectIDName} {
		id, present := q.lookup(name)
		switch {
		case present && id == "":
			q.fail(name, "is empty; give it a value, or leave it out")
		case present && g.pattern.captures(name):
			q.fail(name, "is also taken from the path; give it in one place")
		}
		g.ids[name] = id
	}
	return g
}
