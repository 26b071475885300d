package governance_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/remittest"
)

func audit(client remittest.Client, scope string, filters ...string) []api.Event {
	client.T.Helper()
	return remittest.Decode[api.AuditResponse](client.Get("audit", remittest.Query(scope, filters...))).Events
}

func summaries(events []api.Event) (lines []string) {
	for _, e := range events {
		lines = append(lines, e.Actor+" "+e.Operation+" "+e.Object.ID+" "+string(e.Outcome))
	}
	return lines
}

func TestAuditRecordsChangesAndRefusals(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := startAcme(t, backend)
		owner := server.User("olivia")
		server.Advance(time.Hour)
		start := server.Now()
		granted := owner.Grant("Carol@Example.com", "viewer", "project:p1").OK()
		owner.Grant("carol@example.com", "viewer", "project:p1").OK()
		server.Advance(time.Hour)
		server.User("greta").Grant("greta", "admin", "project:p1").Fails(api.CodeForbidden)
		owner.Revoke("olivia", "owner", "organization:acme").Fails(api.CodeLastOwner)
		owner.Define("project:p1", api.Roles, "clerk", `{"allow":["agent:read"]}`).OK()
		owner.Define("project:p1", api.Roles, "clerk", `{"allow":["agent:write"]}`).OK()
		owner.DeleteAll("project:p1", false).OK()

		events := audit(owner, "organization:acme", "since", start.Format(time.RFC3339))
		require.Equal(t, []string{
			"olivia grant p1 applied", "greta grant p1 refused", "olivia revoke acme refused",
			"olivia put-definition p1 applied", "olivia put-definition p1 applied", "olivia delete-all p1 applied",
		}, summaries(events))
		grant := api.Grant{Subject: "carol@example.com", Relation: "viewer", Object: remittest.Object("project:p1")}
		assert.Equal(t, start, events[0].Time)
		assert.Equal(t, granted.Header.Get("X-Request-ID"), events[0].RequestID)
		assert.Nil(t, events[0].Before)
		assert.Equal(t, []api.Grant{grant}, events[0].After.Grants)
		assert.Equal(t, []string{"agent:read"}, events[4].Before.Definition.Allow)
		assert.Equal(t, []string{"agent:write"}, events[4].After.Definition.Allow)
		assert.Equal(t, []api.Grant{grant}, events[5].Before.Grants)

		assert.Equal(t, events[1:2], audit(owner, "organization:acme", "actor", "greta"))
		assert.Equal(t, events[:1], audit(owner, "organization:acme", "subject", "CAROL@example.com"))
		assert.Equal(t, events[:1], audit(owner, "organization:acme", "since", start.Format(time.RFC3339), "until", server.Now().Format(time.RFC3339)))
		assert.Equal(t, events[5:], audit(owner, "organization:acme", "order", "desc", "limit", "1"))
		assert.Len(t, audit(checker(server), "project:p1"), 6, "a checker can still name the deleted project")
		assert.Len(t, audit(server.User("greta"), "organization:globex"), 2)

		owner.SetParent("project:p1", "organization:acme").OK()
		assert.Equal(t, []string{"olivia set-parent p1 applied"}, summaries(audit(owner, "project:p1")))
	})
}

func TestATrailStaysWithItsTenant(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	owner := server.User("olivia")
	owner.Define("organization:acme", api.Roles, "secret-agent", `{"allow":["agent:read"]}`).OK()
	owner.Grant("carol", "secret-agent", "project:p1").OK()
	server.Admin().SetParent("project:p1", "organization:globex").OK()

	arrived := server.User("greta").Get("audit", remittest.Query("project:p1"))
	assert.Equal(t, []string{"root set-parent p1 applied"}, summaries(remittest.Decode[api.AuditResponse](arrived).Events))
	assert.NotContains(t, string(arrived.Body), "secret-agent")
	left := audit(owner, "organization:acme", "order", "desc")
	assert.Equal(t, "secret-agent", left[0].Before.Grants[0].Relation)
}

func TestAuditRetention(t *testing.T) {
	t.Parallel()
	server := startAcme(t, func(_ testing.TB, c *config.Config) { c.AuditRetention = 48 * time.Hour })
	owner := server.User("olivia")
	server.Advance(25 * time.Hour)
	owner.Grant("carol", "viewer", "project:p1").OK()
	server.Advance(25 * time.Hour)
	require.NoError(t, server.App.Service().Sweep(t.Context()))
	assert.Equal(t, []string{"olivia grant p1 applied"}, summaries(audit(checker(server), "")))
}
