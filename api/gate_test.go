package api_test

import (
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/stretchr/testify/assert"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/api/echogate"
	"github.com/remit-authz/remit/internal/auth"
)

const admitted = http.StatusNoContent

// rules are the actions that each route needs on its project. Those of "any" need one.
var rules = map[string][]string{
	"one": {"read"}, "all": {"read", "delete"}, "any": {"delete", "read"}, "none": {}, "any-none": {}, "any-typo": {"read", "fly"},
}

// sites returns the same routes on net/http and on Echo.
func sites(gate api.Gate) map[string]http.Handler {
	gate.Logger = slog.New(slog.DiscardHandler)
	forEcho := echogate.Gate{Client: gate.Client, Timeout: gate.Timeout, Logger: gate.Logger}
	if gate.User != nil {
		forEcho.User = func(c echo.Context) api.User { return gate.User(c.Request()) }
	}
	if gate.Project != nil {
		forEcho.Project = func(c echo.Context) string { return gate.Project(c.Request()) }
	}
	mux, router, page := http.NewServeMux(), echo.New(), replying(admitted, "")
	for name, actions := range rules {
		var needs []api.Need
		var echoNeeds []echogate.Need
		for _, action := range actions {
			needs, echoNeeds = append(needs, api.OnPath(action, "project", "id")), append(echoNeeds, echogate.OnParam(action, "project", "id"))
		}
		guard, echoGuard := gate.RequireAll(needs...), forEcho.RequireAll(echoNeeds...)
		switch name[:3] {
		case "one":
			guard, echoGuard = gate.Require(needs[0]), forEcho.Require(echoNeeds[0])
		case "any":
			guard, echoGuard = gate.RequireAny(needs...), forEcho.RequireAny(echoNeeds...)
		}
		mux.Handle("/"+name, guard(page))
		mux.Handle("/"+name+"/{id}", guard(page))
		router.GET("/"+name, echo.WrapHandler(page), echoGuard)
		router.GET("/"+name+"/:id", echo.WrapHandler(page), echoGuard)
	}
	return map[string]http.Handler{"net/http": mux, "echo": router}
}

func assertGate(t *testing.T, want int, gate api.Gate, path string, authorization ...string) {
	t.Helper()
	for name, site := range sites(gate) {
		request, reply := httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil), httptest.NewRecorder()
		request.Header["Authorization"] = authorization
		site.ServeHTTP(reply, request)
		assert.Equal(t, want, reply.Code, "%s %s", name, path)
		assert.Equal(t, want == 401, reply.Header().Get("WWW-Authenticate") != "")
		assert.Equal(t, want == 503, reply.Header().Get("Retry-After") != "")
	}
}

func onBehalf(client *api.Client, user api.User) api.Gate {
	return api.Gate{Client: client, User: func(*http.Request) api.User { return user }}
}

func TestGateVerdicts(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	// The service itself may do everything, so an answer about it would show as an allow.
	service := newClient(t, server.URL, server.As(auth.Caller{ID: "alice", Checker: true}).Token)
	for _, c := range []struct {
		user, path string
		want       int
	}{
		{"bob", "/one/p1", admitted}, {"bob", "/one/p2", 403}, {"mallory", "/one/p1", 403}, {"bob", "/one/absent", 403},
		{"bob", "/all/p1", 403}, {"alice", "/all/p1", admitted},
		{"bob", "/any/p1", admitted}, {"bob", "/any/p2", 403},
		{"alice", "/one", 403}, {"alice", "/one/p1%00", 403}, {"alice", "/one/%FF", 403},
		{"alice", "/none/p1", 503}, {"alice", "/any-none/p1", 503}, {"alice", "/any-typo/p1", 503},
	} {
		assertGate(t, c.want, api.Gate{Client: service}, c.path, "Bearer "+server.User(c.user).Token)
		assertGate(t, c.want, onBehalf(service, api.User{ID: c.user}), c.path)
	}

	bob := "Bearer " + server.User("bob").Token
	for _, authorization := range [][]string{nil, {"Bearer"}, {"Bearer  "}, {"Bearer junk"}, {"Basic Ym9iOg=="}, {bob, bob}} {
		assertGate(t, 401, api.Gate{Client: service}, "/one/p1", authorization...)
	}
	assertGate(t, 401, onBehalf(service, api.User{}), "/one/p1", bob)

	server.Admin().Grant("group:/eng", "viewer", "project:p2").OK()
	server.Admin().Grant("dan@example.com", "viewer", "project:p2").OK()
	assertGate(t, admitted, onBehalf(service, api.User{ID: "x", Groups: []string{"/eng"}}), "/one/p2")
	assertGate(t, admitted, onBehalf(service, api.User{ID: "x", Email: "dan@example.com"}), "/one/p2")
	for _, lookalike := range []string{"group:/eng", "dan@example.com", "user:alice"} {
		assertGate(t, 403, onBehalf(service, api.User{ID: lookalike}), "/one/p2")
	}

	for project, want := range map[string]int{"p1": admitted, "p2": 403, "": 403} {
		assertGate(t, want, api.Gate{Client: service, Project: func(*http.Request) string { return project }}, "/one/p1", bob)
	}

	asAlice := api.CheckRequest{Action: "delete", Object: p1, OnBehalf: api.OnBehalf{User: "alice"}}
	request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil)
	assert.NotNil(t, onBehalf(service, api.User{ID: "bob"}).AdmitAll(request, asAlice), "a check cannot choose its user")

	// The service's own faults are not the end user's.
	assertGate(t, 503, onBehalf(newClient(t, server.URL, "junk"), api.User{ID: "bob"}), "/one/p1")
	assertGate(t, 503, onBehalf(newClient(t, server.URL, server.User("bob").Token), api.User{ID: "alice"}), "/one/p1")
	assertGate(t, 503, api.Gate{}, "/one/p1", bob)
}

func TestGateFailsClosedWithoutAnAnswer(t *testing.T) {
	t.Parallel()
	for _, fault := range []http.HandlerFunc{
		replying(200, `{"results":[],"all":true,"any":true}`),
		replying(200, `{"results":[{}],"all":true,"any":true}`),
		replying(200, "null"),
		replying(502, "Bad Gateway"),
		func(_ http.ResponseWriter, r *http.Request) {
			_, _ = io.Copy(io.Discard, r.Body)
			<-r.Context().Done()
		},
	} {
		gate := api.Gate{Client: newClient(t, listen(t, fault), ""), Timeout: 200 * time.Millisecond}
		assertGate(t, 503, gate, "/one/p1", "Bearer t")
	}
}
