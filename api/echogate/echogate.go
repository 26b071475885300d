// Package echogate guards Echo routes as [api.Gate] does those of net/http. A refusal
// is an *echo.HTTPError, whose internal error is the *api.Problem.
//
// Of Remit, it may import only api.
package echogate

import (
	"log/slog"
	"net/http"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/remit-authz/remit/api"
)

// Gate has the fields of an [api.Gate], with the same meanings and defaults.
type Gate struct {
	Client  *api.Client
	User    func(echo.Context) api.User
	Project func(echo.Context) string
	Timeout time.Duration
	Logger  *slog.Logger
}

// Need says what permission a request needs.
type Need func(echo.Context) api.CheckRequest

// OnParam needs an action on the object whose id is a parameter of the route, as "id"
// is in "/agents/:id".
//
// It refuses a parameter with a % in it. Echo decodes some paths and not others, so the
// gate and the handler could take it for different objects. For such ids, write a Need
// that decodes them as the handler does.
func OnParam(action, objectType, param string) Need {
	return func(c echo.Context) api.CheckRequest {
		check := api.CheckRequest{Action: action, Object: api.Object{Type: objectType}}
		if id := c.Param(param); !strings.Contains(id, "%") {
			check.ID = id
		}
		return check
	}
}

// Require returns middleware that needs one permission.
func (g Gate) Require(need Need) echo.MiddlewareFunc { return g.RequireAll(need) }

// RequireAll returns middleware that needs every one of several permissions.
func (g Gate) RequireAll(needs ...Need) echo.MiddlewareFunc {
	return g.middleware(api.Gate.AdmitAll, needs)
}

// RequireAny returns middleware that needs at least one of several permissions.
func (g Gate) RequireAny(needs ...Need) echo.MiddlewareFunc {
	return g.middleware(api.Gate.AdmitAny, needs)
}

func (g Gate) middleware(admit func(api.Gate, *http.Request, ...api.CheckRequest) *api.Problem, needs []Need) echo.MiddlewareFunc {
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			checks := make([]api.CheckRequest, len(needs))
			for i, need := range needs {
				checks[i] = need(c)
			}
			refusal := admit(g.at(c), c.Request(), checks...)
			if refusal == nil {
				return next(c)
			}
			refusal.SetHeaders(c.Response().Header())
			return echo.NewHTTPError(refusal.Status, refusal.Detail).SetInternal(refusal)
		}
	}
}

// at returns the gate of one request.
func (g Gate) at(c echo.Context) api.Gate {
	gate := api.Gate{Client: g.Client, Timeout: g.Timeout, Logger: g.Logger}
	if g.User != nil {
		gate.User = func(*http.Request) api.User { return g.User(c) }
	}
	if g.Project != nil {
		gate.Project = func(*http.Request) string { return g.Project(c) }
	}
	return gate
}
