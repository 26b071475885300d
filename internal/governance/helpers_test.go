package governance_test

import (
	"testing"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// startAcme starts a server with organization acme, owned by olivia, with projects p1
// and p2, and a neighbour, globex, owned by greta, with project g1.
func startAcme(t testing.TB, options ...remittest.Option) *remittest.Server {
	t.Helper()
	server := remittest.Start(t, options...)
	admin := server.Admin()
	admin.Grant("olivia", "owner", "organization:acme").OK()
	admin.Grant("greta", "owner", "organization:globex").OK()
	admin.SetParent("project:p1", "organization:acme").OK()
	admin.SetParent("project:p2", "organization:acme").OK()
	admin.SetParent("project:g1", "organization:globex").OK()
	return server
}

func checker(server *remittest.Server) remittest.Client {
	return server.As(auth.Caller{ID: "gateway", Checker: true})
}

func check(client remittest.Client, request api.CheckRequest) bool {
	client.T.Helper()
	return remittest.Decode[api.CheckResponse](client.Post("check", request)).Allowed
}

func question(action, object string) api.CheckRequest {
	return api.CheckRequest{Action: action, Object: remittest.Object(object)}
}
