package remittest

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
)

// StartRich starts a server that holds some of everything that Remit stores.
func StartRich(t testing.TB, options ...Option) *Server {
	t.Helper()
	server := Start(t, options...)
	server.Advance(-time.Hour)
	admin, olivia := server.Admin(), server.User("olivia")
	admin.Grant("olivia", "owner", "account:holdings").OK()
	admin.Grant("greta", "owner", "organization:globex").OK()
	for _, link := range [][2]string{
		{"organization:acme", "account:holdings"}, {"organization:sibling", "account:holdings"}, {"project:p1", "organization:acme"},
		{"project:gone", "organization:acme"}, {"agent:stray", "project:gone"}, {"agent:s3://b/k#v2 <Zoë>", "project:p1"},
		{"project:g1", "organization:globex"},
	} {
		admin.SetParent(link[0], link[1]).OK()
	}
	admin.Register("api-key:k1", "organization:acme", "dana").OK()
	admin.Define("account:holdings", api.Roles, "Reader", `{"allow":["*:read"],"metadata":{"limit":1.50}}`).OK()
	olivia.Define("project:p1", api.Resources, "invoice", `{"actions":["create","read","approve"]}`).OK()
	olivia.Define("project:p1", api.Permissions, "approve-own", `{"resource":"invoice","action":"approve",
		"condition":{"Equals":{"resource.createdBy":"{{user.id}}"}}}`).OK()
	olivia.Define("project:p1", api.Groups, "Clerks", `{"permissions":["approve-own","invoice:read"]}`).OK()
	olivia.Define("project:p1", api.Roles, "clerk", `{"groups":["Clerks"]}`).OK()
	admin.In("p1").Register("invoice:i1", "project:p1", "carl").OK()
	olivia.Grant("carl", "clerk", "project:p1").OK()
	admin.Grant("rita", "Reader", "organization:acme").OK()
	olivia.Grant("dana", "dev", "organization:acme").OK()
	olivia.Grant("Eve@Example.com", "agent:execute", "project:p1").OK()
	olivia.Grant("group:/eng", "viewer", "project:p1").OK()
	olivia.In("p1").Grant("ivan", "invoice:read", "invoice:i1").OK()
	for user, expiry := range map[string]time.Time{"past": server.Now().Add(time.Minute), "temp": time.Date(2999, 1, 1, 0, 0, 0, 0, time.UTC)} {
		olivia.Post("grant", api.GrantRequest{Subject: user, Relation: "admin", Object: Object("project:p1"), ExpiresAt: &expiry}).OK()
	}
	server.Advance(time.Hour)
	require.NoError(t, server.App.Service().Sweep(t.Context()))
	olivia.SetParent("agent:"+strings.Repeat("long", 100), "project:p1").OK()
	olivia.Grant("sam", "viewer", "agent:stray").OK()
	olivia.DeleteAll("project:gone", false).OK()
	server.User("dana").Grant("dana", "owner", "organization:acme").Fails(api.CodeForbidden)
	return server
}
