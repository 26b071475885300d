package governance_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func TestSetParentSaysWhatItMadeAndMoved(t *testing.T) {
	t.Parallel()
	admin := startAcme(t).Admin()
	assert.JSONEq(t, `{"message":"Set parent of agent 'a' to project 'p1'","changed":true,
		"created":[{"resource_type":"agent","resource_id":"a"}]}`, string(admin.SetParent("agent:a", "project:p1").OK().Body))
	assert.JSONEq(t, `{"message":"Set parent of agent 'a' to project 'p1'","changed":false}`, string(admin.SetParent("agent:a", "project:p1").OK().Body))
	assert.JSONEq(t, `{"changed":true,
		"message":"Set parent of agent 'a' to project 'p22'. That parent was not known, and is now a new project. It was moved from project 'p1'",
		"created":[{"resource_type":"project","resource_id":"p22"}],
		"moved_from":{"resource_type":"project","resource_id":"p1"}}`, string(admin.SetParent("agent:a", "project:p22").OK().Body))

	created := func(reply remittest.Reply) []api.Object {
		return remittest.Decode[api.ChangeResponse](reply).Created.All()
	}
	assert.Equal(t, []api.Object{{Type: "organization", ID: "acne"}, {Type: "project", ID: "p9"}}, created(admin.SetParent("project:p9", "organization:acne")))
	assert.Equal(t, []api.Object{{Type: "organization", ID: "new"}}, created(admin.Grant("nia", "owner", "organization:new")))
	assert.Empty(t, created(admin.Grant("ned", "owner", "organization:new")))
}

func TestAGrantSaysWhatItDoesToAnExpiry(t *testing.T) {
	t.Parallel()
	owner := startAcme(t).User("olivia")
	grant := func(year int) string {
		request := api.GrantRequest{Subject: "bob", Relation: "viewer", Object: remittest.Object("project:p1")}
		if year != 0 {
			request.ExpiresAt = new(time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC))
		}
		return remittest.Decode[api.ChangeResponse](owner.Post("grant", request)).Message
	}
	const granted = "Granted viewer permission to user 'bob' on project 'p1'"
	assert.Equal(t, granted+". It expires at 2098-01-01T00:00:00Z", grant(2098))
	assert.Equal(t, granted+". Its expiry is moved from 2098-01-01T00:00:00Z: it now expires at 2099-01-01T00:00:00Z", grant(2099))
	assert.Equal(t, granted+". Its expiry, 2099-01-01T00:00:00Z, is removed: it no longer expires", grant(0))
	assert.Equal(t, granted, grant(0))
	assert.Equal(t, granted+". It had no expiry, and now expires at 2098-01-01T00:00:00Z", grant(2098))
}

func TestRevokeAllSaysWhatRemains(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	owner := server.User("olivia")
	revokeAll := func(by remittest.Client, name, scope string, also ...string) api.DeleteResponse {
		return remittest.Decode[api.DeleteResponse](by.Post("revoke-all", api.RevokeAllRequest{Subject: name, Also: also, Object: remittest.Object(scope)}))
	}
	owner.Grant("lea@example.com", "admin", "organization:acme").OK()
	owner.Grant("lea", "viewer", "project:p2").OK()
	owner.Grant("dev", "dev", "organization:acme").OK()
	above := api.ListOf(api.Grant{Subject: "lea@example.com", Relation: "admin", Object: remittest.Object("organization:acme")})

	assert.Equal(t, api.DeleteResponse{
		Message: "Nothing is granted to user 'lea' within project 'p1'. Access from above remains: admin on organization 'acme'", Remaining: above,
	}, revokeAll(owner, "lea", "project:p1", "lea@example.com"))
	assert.Equal(t, api.DeleteResponse{
		Message: "Nothing is granted to user 'lea@example.com' within project 'p1'. Any access from above it stays",
	}, revokeAll(server.User("dev"), "lea@example.com", "project:p1"), "a dev may not read the grants")
	assert.Equal(t, api.DeleteResponse{
		Message: "Revoked what user 'lea' held within project 'p2'. Access from above remains: admin on organization 'acme'", Remaining: above, DeletedCount: 1,
	}, revokeAll(owner, "lea", "project:p2", "lea@example.com"))
	assert.Contains(t, revokeAll(owner, "Lea <lea@example.com>", "organization:acme").Warnings.All()[0], "did you mean 'lea@example.com'?")
	assert.Equal(t, api.DeleteResponse{
		Message: "Revoked all permissions from user 'lea' within organization 'acme'", Remaining: &api.List[api.Grant]{}, DeletedCount: 1,
	}, revokeAll(owner, "lea", "organization:acme", "lea@example.com"))
}

func TestSlipsInASubject(t *testing.T) {
	t.Parallel()
	owner := startAcme(t).User("olivia")
	change := remittest.Decode[api.ChangeResponse]
	const slip = "Mira <mira@example.com>"
	assert.Contains(t, owner.Grant(slip, "viewer", "project:p1").Fails(api.CodeInvalid), "did you mean 'mira@example.com'?")
	assert.Nil(t, change(owner.Grant("user:"+slip, "viewer", "project:p1")).Warnings)
	assert.True(t, change(owner.Revoke(slip, "viewer", "project:p1")).Changed, "revoke takes what is stored")
	assert.Len(t, change(owner.Revoke(slip, "viewer", "project:p1")).Warnings.All(), 1)

	doubtful := change(owner.Grant("Group:/eng", "viewer", "project:p1"))
	assert.True(t, doubtful.Changed)
	require.Len(t, doubtful.Warnings.All(), 1)
	assert.Contains(t, doubtful.Warnings.All()[0], "did you mean 'group:/eng'?")
	assert.Contains(t, owner.Grant("bob", "vie\u200dwer", "project:p1").Fails(api.CodeUnknownName), `'vie\u200dwer'`)
}

func TestAnEmailIsOneSubjectInEitherNormalForm(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	const composed, decomposed = "zo\u00eb@example.com", "Zoe\u0308@example.com"
	zoe := server.As(auth.Caller{ID: "z", Email: decomposed})
	server.User("olivia").Grant(composed, "viewer", "project:p1").OK()
	assert.True(t, zoe.Can("read", "project:p1"))
	server.User("olivia").Revoke(decomposed, "viewer", "project:p1").OK()
	assert.False(t, zoe.Can("read", "project:p1"))
}

func TestRevokeTakesAPermissionThatWasEditedToMeanNothingThere(t *testing.T) {
	t.Parallel()
	owner := startAcme(t).User("olivia")
	owner.SetParent("agent:a", "project:p1").OK()
	owner.Define("project:p1", api.Permissions, "peek", `{"resource":"agent","action":"read"}`).OK()
	owner.Grant("bob", "peek", "agent:a").OK()
	owner.Define("project:p1", api.Permissions, "peek", `{"resource":"secret","action":"read"}`).OK()
	owner.Grant("carol", "peek", "agent:a").Fails(api.CodeInvalid)
	assert.True(t, remittest.Decode[api.ChangeResponse](owner.Revoke("bob", "peek", "agent:a")).Changed)
}

func TestADefinitionMayNotCompareANumberAsOtherText(t *testing.T) {
	t.Parallel()
	owner := startAcme(t).User("olivia")
	safe := func(value string) remittest.Reply {
		return owner.Define("project:p1", api.Permissions, "safe", `{"resource":"agent","action":"read","condition":{"NotEquals":{"resource.v":`+value+`}}}`)
	}
	assert.Contains(t, safe(`3.20`).Fails(api.CodeInvalid), `put it in quotes, as "3.20"`)
	safe(`3.2`).OK()
	owner.Define("project:p1", api.Roles, "fitter", `{"allow":["safe"],"metadata":{"v":3.20}}`).OK()
	assert.Contains(t, safe(`"{{role.metadata.v}}"`).Fails(api.CodeInvalid), "role 'fitter'")
}

func TestAttachingAnOrphanSaysWhichNamesItDropped(t *testing.T) {
	t.Parallel()
	server := remittest.StartRich(t)
	owner := server.User("olivia")
	owner.Define("account:holdings", api.Groups, "readers", `{"permissions":["agent:read"]}`).OK()
	owner.Define("project:p1", api.Roles, "reviewer", `{"groups":["readers","Clerks"]}`).OK()
	owner.DeleteAll("organization:acme", false).OK()
	assert.Equal(t, "Set parent of project 'p1' to account 'holdings'. Names that had lost their meaning were dropped: readers from role 'reviewer'",
		remittest.Decode[api.ChangeResponse](owner.SetParent("project:p1", "account:holdings")).Message)
	events := audit(owner, "account:holdings", "order", "desc", "limit", "3")
	assert.Equal(t, []string{"Clerks"}, events[1].After.Definition.Groups)
}
