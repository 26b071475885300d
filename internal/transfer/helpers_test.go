package transfer_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/bootstrap"
	"github.com/remit-authz/remit/internal/app"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/remittest"
	"github.com/remit-authz/remit/internal/transfer"
)

func export(t testing.TB, cfg config.Config, tenant *api.Object) string {
	t.Helper()
	var file strings.Builder
	require.NoError(t, bootstrap.Inspect(t.Context(), app.Storage(cfg, nil), func(view *graph.View) error {
		_, err := transfer.Export(view, tenant, &file, func(transfer.Counts) {})
		return err
	}))
	return file.String()
}

func importer(cfg config.Config, file string) *app.Importer {
	return &app.Importer{Config: cfg, Import: transfer.Import{
		Source:   transfer.Source{Name: "file", File: strings.NewReader(file)},
		Progress: func(transfer.Counts) {},
		Warn:     func(string) {},
	}}
}

func importFile(t testing.TB, cfg config.Config, file string) transfer.Counts {
	t.Helper()
	i := importer(cfg, file)
	rehearsed, err := i.Check(t.Context())
	require.NoError(t, err)
	counts, err := i.Apply(t.Context())
	require.NoError(t, err)
	require.Equal(t, rehearsed, counts, "a dry run tells what the import does")
	return counts
}

// importing is an option that fills a server's store before it starts.
func importing(file string) remittest.Option {
	return func(t testing.TB, cfg *config.Config) { importFile(t, *cfg, file) }
}

func emptyStore(t testing.TB) config.Config {
	cfg := config.Default()
	cfg.DataDir = t.TempDir()
	return cfg
}

// startRich starts a server that holds some of everything that Remit stores.
func startRich(t *testing.T) *remittest.Server {
	t.Helper()
	server := remittest.Start(t)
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
	expiry := server.Now().Add(time.Hour)
	olivia.Post("grant", api.GrantRequest{Subject: "temp", Relation: "admin", Object: remittest.Object("project:p1"), ExpiresAt: &expiry}).OK()
	olivia.Grant("sam", "viewer", "agent:stray").OK()
	olivia.DeleteAll("project:gone", false).OK()
	server.User("dana").Grant("dana", "owner", "organization:acme").Fails(api.CodeForbidden)
	return server
}
