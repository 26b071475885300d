package governance_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/governance"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/internal/testing/remittest"
	"github.com/remit-authz/remit/model"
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
			"olivia grant p1 applied", "remit:outsider grant p1 refused", "olivia revoke acme refused",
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

		assert.Equal(t, events[1:2], audit(owner, "organization:acme", "actor", api.OutsiderActor))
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

func TestATenantsAuditNamesNoOutsider(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := startAcme(t, backend)
		owner, greta := server.User("olivia"), server.User("greta")
		owner.Grant("pia", "viewer", "project:p2").OK()
		owner.SetParent("agent:a", "project:p1").OK()
		greta.Grant("greta@example.com", "greta-role", "project:p1").Fails(api.CodeForbidden)
		greta.SetParent("agent:greta-bot", "project:p1").Fails(api.CodeForbidden)
		greta.SetParent("agent:a", "project:g1").Fails(api.CodeConflict)
		greta.In("p1").DeleteAll("greta-kind:greta-id", false).Fails(api.CodeForbidden)
		greta.Define("project:p1", api.Roles, "greta-role", `{}`).Fails(api.CodeForbidden)
		greta.Post("revoke-all", api.RevokeAllRequest{Subject: "greta@example.com", Object: remittest.Object("organization:acme")}).Fails(api.CodeForbidden)
		server.User("pia").Grant("pia", "admin", "project:p1").Fails(api.CodeForbidden)

		for _, scope := range []string{"organization:acme", "project:p1"} {
			assert.NotRegexp(t, `greta|globex|g1`, string(owner.Get("audit", remittest.Query(scope)).OK().Body))
			assert.Empty(t, audit(owner, scope, "actor", "greta"))
			assert.Empty(t, audit(owner, scope, "subject", "greta@example.com"))
		}
		outsiders := audit(owner, "organization:acme", "actor", api.OutsiderActor)
		assert.Equal(t, []string{
			"remit:outsider grant p1 refused", "remit:outsider set-parent acme refused", "remit:outsider set-parent a refused",
			"remit:outsider delete-all acme refused", "remit:outsider put-definition p1 refused", "remit:outsider revoke-all acme refused",
		}, summaries(outsiders))
		assert.Empty(t, outsiders[0].RequestID, "the caller may have chosen it")
		assert.Len(t, audit(owner, "project:p1", "actor", "pia"), 1, "a member of another project is no outsider")
		assert.Equal(t, []string{"greta set-parent a refused"}, summaries(audit(greta, "organization:globex", "actor", "greta")))

		assert.Len(t, audit(checker(server), "organization:acme", "actor", "greta"), len(outsiders))
		assert.Len(t, audit(checker(server), "organization:acme", "subject", "greta@example.com"), 2)
		assert.Empty(t, audit(checker(server), "organization:acme", "actor", api.OutsiderActor))
	})
}

func TestAnObjectsEarlierPeopleAreNotShownToTheTenantThatItMovesTo(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	olivia, greta := server.User("olivia"), server.User("greta")
	olivia.Grant("dana", "dev", "organization:acme").OK()
	server.User("dana").SetParent("agent:a", "project:p1").OK()
	olivia.Post("grant", api.GrantRequest{Subject: "dana", Relation: "viewer", Object: remittest.Object("agent:a"), ExpiresAt: new(server.Now().Add(time.Minute))}).OK()
	server.Advance(time.Minute)
	greta.Grant("olivia", "dev", "organization:globex").OK()
	olivia.SetParent("agent:a", "project:g1").OK()
	greta.SetParent("project:g2", "organization:globex").OK()
	greta.SetParent("agent:a", "project:g2").OK()
	require.NoError(t, server.App.Service().Sweep(t.Context()))
	greta.DeleteAll("agent:a", false).OK()

	globex := remittest.Query("organization:globex")
	assert.NotContains(t, string(greta.Get("audit", globex).OK().Body), "dana")
	assert.Contains(t, string(checker(server).Get("audit", globex).OK().Body), "dana")
	assert.Equal(t, "dana", audit(olivia, "organization:acme", "order", "desc")[0].Before.CreatedBy)
}

func TestEventsThatDoNotSayWhatToHideAreShownWithCare(t *testing.T) {
	t.Parallel()
	acme := remittest.Object("organization:acme")
	catalog, err := model.Load("platform", nil)
	require.NoError(t, err)
	shown := func(event api.Event) api.Event {
		return governance.AsTenantSees(catalog, state.Event{Event: event}, acme)
	}
	refusal := api.Event{Actor: "greta", Subject: "greta@example.com", Object: remittest.Object("project:p1"), Outcome: api.OutcomeRefused, Detail: "you may not grant owner on project 'p1'"}
	assert.Equal(t, refusal, shown(refusal))
	refusal.Detail = "you hold no role on project 'p1', or it does not exist"
	assert.Equal(t, api.Event{Actor: api.OutsiderActor, Outcome: api.OutcomeRefused, Object: refusal.Object, Detail: "The caller holds nothing in this tenant"}, shown(refusal))
	refusal.Operation = "set-parent"
	assert.Equal(t, acme, shown(refusal).Object)

	placed := &api.State{Parent: &acme, CreatedBy: "dana"}
	assert.Equal(t, placed, shown(api.Event{Operation: "set-parent", After: placed}).After)
	assert.Equal(t, &api.State{Parent: &acme}, shown(api.Event{Operation: "set-parent", Before: placed, After: placed}).After)
	assert.Equal(t, &api.State{Parent: &acme}, shown(api.Event{Operation: "delete-all", Before: placed}).Before)
}
