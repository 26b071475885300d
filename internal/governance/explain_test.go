package governance_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func explain(client remittest.Client, request api.CheckRequest) api.ExplainResponse {
	client.T.Helper()
	return remittest.Decode[api.ExplainResponse](client.Post("explain", request))
}

func suggestions(response api.ExplainResponse) (roles []string) {
	for _, role := range response.Roles {
		roles = append(roles, role.Relation+" on "+role.Type+":"+role.ID)
	}
	return roles
}

func TestExplainAnAllow(t *testing.T) {
	t.Parallel()
	server := startAcme(t, remittest.Catalog("grant"))
	owner := server.User("olivia")
	owner.Grant("group:/eng", "admin", "organization:acme").OK()
	owner.Grant("alice", "api-key:delete", "project:p1").OK()
	owner.SetParent("api-key:k1", "project:p1").OK()

	response := explain(server.As(auth.Caller{ID: "alice", Groups: []string{"/eng"}}), question("delete", "api-key:k1"))
	require.True(t, response.Allowed)
	require.Len(t, response.Paths, 2)
	assert.Equal(t, "alice → direct grant on project p1 → api-key:delete", response.Paths[0].Text)
	assert.Equal(t, "alice → group /eng → admin on organization acme → API Key Admin → api-key:delete", response.Paths[1].Text)
	assert.Empty(t, response.Reasons)
}

func TestExplainADeny(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	owner, dave := server.User("olivia"), server.User("dave")
	owner.Grant("dave", "dev", "organization:acme").OK()
	owner.Grant("vera", "viewer", "organization:acme").OK()
	owner.SetParent("api-key:k1", "project:p1").OK()
	owner.SetParent("agent:bot", "project:p1").OK()
	owner.Post("grant", api.GrantRequest{
		Subject: "vera", Relation: "operator", Object: remittest.Object("project:p1"), ExpiresAt: new(server.Now().Add(time.Minute)),
	}).OK()
	server.Advance(time.Minute)

	for name, test := range map[string]struct {
		client     remittest.Client
		request    api.CheckRequest
		code       api.ReasonCode
		attributes []string
		roles      []string
	}{
		"no role": {dave, question("tag:create", "project:p1"), api.ReasonNoRole, nil, []string{"owner on organization:acme"}},
		"expired": {server.User("vera"), question("execute", "agent:bot"), api.ReasonExpired, nil, []string{"operator on agent:bot"}},
		"false": {
			dave, question("delete", "api-key:k1"), api.ReasonConditionFalse,
			[]string{"resource.createdBy", "user.id"}, []string{"admin on project:p1"},
		},
		"missing": {
			dave, question("api-key:delete", "project:p1"), api.ReasonMissingAttribute,
			[]string{"resource.createdBy"}, []string{"admin on project:p1"},
		},
		"another project": {dave.In("p2"), question("read", "agent:bot"), api.ReasonOutsideScope, nil, nil},
	} {
		response := explain(test.client, test.request)
		assert.False(t, response.Allowed, name)
		require.Len(t, response.Reasons, 1, name)
		assert.Equal(t, test.code, response.Reasons[0].Code, name)
		assert.Equal(t, test.attributes, response.Reasons[0].Attributes, name)
		assert.Equal(t, test.roles, suggestions(response), name)
	}
}

func TestARoleOnTheObjectIsSuggestedBeforeOneThatReachesFurther(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	server.User("olivia").Grant("vera", "agent:read", "project:p1").OK()
	assert.Equal(t, []string{"viewer on project:p1", "member on organization:acme"}, suggestions(explain(server.User("vera"), question("read", "project:p1"))))
}

func TestAnExpiredGrantDoesNotHideALiveOneThatReadsTheSame(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	owner := server.User("olivia")
	owner.Define("project:p1", api.Permissions, "see-agents", `{"resource":"agent","action":"read"}`).OK()
	owner.Grant("vera", "see-agents", "project:p1").OK()
	owner.Post("grant", api.GrantRequest{
		Subject: "vera", Relation: "agent:read", Object: remittest.Object("project:p1"), ExpiresAt: new(server.Now().Add(time.Minute)),
	}).OK()
	server.Advance(time.Minute)

	response := explain(server.User("vera"), question("agent:read", "project:p1"))
	require.Len(t, response.Paths, 1)
	assert.Equal(t, "see-agents", response.Paths[0].Grant.Relation)
}

func TestTwoDirectGrantsThatReadTheSameAreBothExplained(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	owner := server.User("olivia")
	for _, name := range []string{"one", "two"} {
		owner.Define("project:p1", api.Permissions, name, `{"resource":"project","action":"read"}`).OK()
		owner.Grant("alice", name, "project:p1").OK()
	}
	paths := explain(server.User("alice"), question("read", "project:p1")).Paths
	require.Len(t, paths, 2)
	assert.Equal(t, []string{"one", "two"}, []string{paths[0].Grant.Relation, paths[1].Grant.Relation})
}

func TestTheTenSmallestOfManyRolesAreSuggested(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	var want []string
	server.Load(func(l *remittest.Loader) {
		define := func(name string, allow ...string) {
			l.Define(l.Find("project:p1"), api.Roles, name, api.DefinitionBody{Allow: append(allow, "agent:delete")})
		}
		for i := range 12 {
			define(fmt.Sprintf("larger-%02d", i), "agent:read", "secret:read")
			define(fmt.Sprintf("small-%02d", i), []string{"agent:read", "secret:read"}[i%2])
			want = append(want, fmt.Sprintf("small-%02d on project:p1", i))
		}
	})
	server.Admin().Grant("vera", "viewer", "project:p1").OK()
	assert.Equal(t, want[:10], suggestions(explain(server.User("vera"), question("agent:delete", "project:p1"))))
}
