package api_test

import (
	"errors"
	"fmt"
	"iter"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

var (
	acme = api.Object{Type: "organization", ID: "acme"}
	p1   = api.Object{Type: "project", ID: "p1"}
)

// startAcme starts a server on which alice owns acme, and bob views its project p1.
func startAcme(t *testing.T) *remittest.Server {
	t.Helper()
	server := remittest.Start(t)
	server.Admin().Grant("alice", "owner", "organization:acme").OK()
	server.User("alice").SetParent("project:p1", "organization:acme").OK()
	server.User("alice").SetParent("project:p2", "organization:acme").OK()
	server.User("alice").Grant("bob", "viewer", "project:p1").OK()
	return server
}

func newClient(t *testing.T, url, token string) *api.Client {
	t.Helper()
	client, err := api.NewClient(url, api.ClientOptions{Token: api.StaticToken(token)})
	require.NoError(t, err)
	return client
}

// must returns a value that came with no error.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func collect[T any](list iter.Seq2[T, error]) (items []T) {
	for item, err := range list {
		items = append(items, must(item, err))
	}
	return items
}

func TestImportsOnlyTheStandardLibrary(t *testing.T) {
	outside, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", ".").Output()
	require.NoError(t, err)
	assert.Equal(t, []string{"github.com/remit-authz/remit/api"}, strings.Fields(string(outside)))
}

func TestChangesAndQuestions(t *testing.T) {
	t.Parallel()
	server, ctx := startAcme(t), t.Context()
	alice := newClient(t, server.URL+"/api/", server.User("alice").Token)
	agent := api.Object{Type: "agent", ID: "s3://b/k#v2?a=1&b=+ Zoë%2F"}
	expiry := server.Now().Add(time.Hour)
	grant := api.GrantRequest{Subject: "group:/eng", Relation: "operator", Object: agent, ExpiresAt: &expiry}
	carol := api.OnBehalf{User: "carol", Groups: []string{"a,b", "/eng"}}
	run := api.CheckRequest{Action: "execute", Object: agent, OnBehalf: carol}

	assert.True(t, must(alice.SetParent(ctx, api.SetParentRequest{Object: agent, ParentType: "project", ParentID: "p1"})).Changed)
	assert.True(t, must(alice.Grant(api.WithRequestID(ctx, "ticket-7"), grant)).Changed)
	assert.False(t, must(alice.Grant(ctx, grant)).Changed)
	assert.True(t, must(alice.Check(ctx, run)))
	assert.True(t, must(alice.InProject("p1").Check(ctx, run)))
	assert.False(t, must(alice.InProject("p2").Check(ctx, run)))
	assert.Equal(t, "group:/eng", must(alice.Explain(ctx, run)).Paths[0].Grant.Subject)
	assert.Contains(t, must(alice.Effective(ctx, api.EffectiveRequest{Object: agent, OnBehalf: carol})).Roles, "operator")
	batch := must(alice.BatchCheck(ctx, api.BatchCheckRequest{Checks: []api.CheckRequest{run, {Action: "fly", Object: agent}}}))
	assert.True(t, batch.Any)
	assert.ErrorIs(t, batch.Results[1].Error, api.CodeUnknownName)
	assert.Equal(t, []api.Grant{{Subject: "group:/eng", Relation: "operator", Object: agent, ExpiresAt: &expiry}},
		collect(alice.Grants(ctx, api.GrantsRequest{Object: agent})))
	assert.Len(t, collect(alice.Grants(ctx, api.GrantsRequest{Object: agent, Inherited: true})), 3)

	assert.False(t, must(alice.Check(ctx, api.CheckRequest{Action: "execute", Object: agent, OnBehalf: api.OnBehalf{UserID: "group:/eng"}})))
	assert.Empty(t, collect(alice.InProject("p1").Objects(ctx, api.ObjectsRequest{OnBehalf: api.OnBehalf{UserID: "group:/eng"}})))
	assert.Contains(t, collect(alice.ConditionalSubjects(ctx, api.SubjectsRequest{Action: "user-session:read", Object: p1})), "user:alice")

	assert.True(t, must(alice.Revoke(ctx, grant)).Changed)
	assert.False(t, must(alice.Check(ctx, run)))
	trail := api.AuditRequest{Object: acme, Actor: "alice", Subject: "group:/eng", Since: server.Now(), NewestFirst: true, Page: api.Page{Limit: 1}}
	events := collect(alice.Audit(ctx, trail))
	require.Len(t, events, 2)
	assert.Equal(t, "ticket-7", events[1].RequestID)
	trail.Since, trail.Until = time.Time{}, server.Now()
	assert.Empty(t, collect(alice.Audit(ctx, trail)))

	assert.Equal(t, 1, must(alice.RevokeAll(ctx, api.RevokeAllRequest{Subject: "bob", Object: acme})).DeletedCount)
	assert.Equal(t, []api.Object{agent}, collect(alice.Children(ctx, api.ChildrenRequest{Object: p1})))
	assert.Positive(t, must(alice.DeleteAll(ctx, api.DeleteAllRequest{Object: agent})).DeletedCount)
	assert.Empty(t, collect(alice.Children(ctx, api.ChildrenRequest{Object: p1})))

	assert.Equal(t, "bob", must(alice.WithToken(api.StaticToken(server.User("bob").Token)).Me(ctx)).ID)
	assert.Equal(t, "alice", must(alice.Me(ctx)).ID)
	assert.Equal(t, "platform", must(alice.Catalog(ctx)).Name)
	assert.NoError(t, errors.Join(alice.WithToken(nil).Health(ctx), alice.WithToken(nil).Ready(ctx)))
}

func TestDefinitionsOfAnyScopeID(t *testing.T) {
	t.Parallel()
	server, ctx := startAcme(t), t.Context()
	admin, body := newClient(t, server.URL, server.Admin().Token), api.DefinitionBody{Allow: []string{"agent:read"}}
	for _, id := range []string{"a/b", "a%2Fb", "..", "Zoë ?#:"} {
		scope := api.Object{Type: "project", ID: id}
		server.Admin().SetParent("project:"+id, "organization:acme").OK()
		for _, isNew := range []bool{true, false} {
			_, created, err := admin.PutDefinition(ctx, scope, api.Roles, "auditor", body)
			require.NoError(t, err)
			assert.Equal(t, isNew, created, id)
		}
		stored := must(admin.Definition(ctx, scope, api.Roles, "auditor"))
		assert.Equal(t, &scope, stored.Scope)
		assert.Contains(t, collect(admin.Definitions(ctx, scope, api.Roles)), stored)
		require.NoError(t, admin.DeleteDefinition(ctx, scope, api.Roles, "auditor"))
		assert.ErrorIs(t, admin.DeleteDefinition(ctx, scope, api.Roles, "auditor"), api.CodeNotFound)
	}
	assert.ErrorIs(t, admin.DeleteDefinition(ctx, p1, api.Roles, ""), api.CodeInvalid)
}

func TestIteratorsCrossPages(t *testing.T) {
	t.Parallel()
	server, ctx := startAcme(t), t.Context()
	var agents []string
	for i := range 5 {
		agents = append(agents, fmt.Sprintf("agent:a%d", i))
		server.Admin().SetParent(agents[i], "project:p1").OK()
	}
	admin := newClient(t, server.URL, server.Admin().Token)
	request := api.ObjectsRequest{Type: "agent", OnBehalf: api.OnBehalf{User: "bob"}, Page: api.Page{Limit: 2}}
	list := admin.Objects(ctx, request)
	for first, err := range list {
		require.NoError(t, err)
		assert.Equal(t, agents[0], first)
		break
	}
	assert.Equal(t, agents, collect(list), "a second loop starts again")
	request.Cursor = must(admin.ObjectsPage(ctx, request)).NextCursor
	assert.Equal(t, agents[2:], collect(admin.Objects(ctx, request)))
	assert.Len(t, collect(admin.Subjects(ctx, api.SubjectsRequest{Action: "read", Object: p1, Page: api.Page{Limit: 1}})), 2)

	var faults []error
	for _, err := range admin.Objects(ctx, api.ObjectsRequest{Type: "agnet"}) {
		faults = append(faults, err)
	}
	require.Len(t, faults, 1)
	assert.ErrorIs(t, faults[0], api.CodeUnknownName)
}

func TestRefusalsAreTyped(t *testing.T) {
	t.Parallel()
	server, ctx := startAcme(t), t.Context()
	alice := newClient(t, server.URL, server.User("alice").Token)

	_, err := alice.Revoke(api.WithRequestID(ctx, "r1"), api.RevokeRequest{Subject: "alice", Relation: "owner", Object: acme})
	assert.ErrorIs(t, err, api.CodeLastOwner)
	assert.NotErrorIs(t, err, api.ErrOutcomeUnknown)
	problem, _ := errors.AsType[*api.Problem](err)
	require.NotNil(t, problem)
	assert.Equal(t, &api.ReplyError{Status: 409, RequestID: "r1", Problem: problem}, err)

	for _, token := range []api.TokenSource{nil, api.StaticToken(""), api.StaticToken("a\nb"), api.StaticToken("junk")} {
		_, err = alice.WithToken(token).Me(ctx)
		assert.ErrorIs(t, err, api.CodeUnauthenticated)
	}

	// Each of these would otherwise be answered for another name than the one given.
	server.Admin().SetParent("agent:\ufffd", "project:p1").OK()
	assert.True(t, must(alice.Check(ctx, api.CheckRequest{Action: "read", Object: api.Object{Type: "agent", ID: "\ufffd"}})))
	for _, request := range []api.CheckRequest{
		{Action: "read", Object: api.Object{Type: "agent", ID: "\xff"}},
		{Action: "read", Object: p1, OnBehalf: api.OnBehalf{User: "bob", Groups: []string{"\xff"}}},
		{Action: "read", Object: p1, Context: api.Context{Resource: api.Attributes{"tags": []any{nil, "\xff"}}}},
	} {
		_, err = alice.Check(ctx, request)
		assert.ErrorIs(t, err, api.CodeInvalid)
	}
	_, err = alice.InProject("p1 ").Check(ctx, api.CheckRequest{Action: "read", Object: p1})
	assert.ErrorIs(t, err, api.CodeInvalid)
}

func TestBadURLsAreRefusedWithoutBeingQuoted(t *testing.T) {
	for _, url := range []string{"", "hush:8080", "ftp://hush", "https://", "https://a:hush@b", "https://a/?hush", "https://a/#hush"} {
		_, err := api.NewClient(url, api.ClientOptions{})
		require.Error(t, err, url)
		assert.NotContains(t, err.Error(), "hush")
	}
}
