package governance_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// A role can outlive the scope that defined its group. A move must not fill the gap with
// another tenant's group of that name, which the mover may have no right to hand out.
func TestMoveDoesNotGiveALostNameANewMeaning(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	admin, mia := server.Admin(), server.User("mia")
	admin.Define("organization:acme", api.Groups, "desk", `{"permissions":["agent:read"]}`).OK()
	admin.Define("project:p1", api.Roles, "clerk", `{"groups":["desk"]}`).OK()
	admin.Grant("mia", "clerk", "project:p1").OK()
	admin.DeleteAll("organization:acme", false).OK()
	admin.Grant("mia", "owner", "organization:initech").OK()
	admin.SetParent("project:p1", "organization:initech").OK()
	admin.Define("organization:globex", api.Groups, "desk", `{"permissions":["*"]}`).OK()
	admin.Grant("mia", "dev", "organization:globex").OK()

	detail := mia.SetParent("project:p1", "organization:globex").Fails(api.CodeConflict)
	require.Contains(t, detail, "role 'clerk'")

	mia.Define("project:p1", api.Roles, "clerk", `{"allow":["agent:read"]}`).OK()
	admin.Grant("mia", "admin", "organization:globex").OK() // to bring her grant of clerk in
	mia.SetParent("project:p1", "organization:globex").OK()
	require.False(t, mia.Can("user-session:read", "project:p1"))
}

func TestARefusedMoveNamesNoRoleInTheOtherTenantsTrail(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	olivia := server.User("olivia")
	olivia.Define("organization:acme", api.Groups, "merger-team", `{"permissions":["agent:read"]}`).OK()
	olivia.Define("project:p1", api.Roles, "planner", `{"groups":["merger-team"]}`).OK()
	server.User("greta").Grant("olivia", "dev", "organization:globex").OK()
	require.Contains(t, olivia.SetParent("project:p1", "organization:globex").Fails(api.CodeConflict), "merger-team")

	trail := string(server.User("greta").Get("audit", remittest.Query("organization:globex", "actor", "user:olivia")).OK().Body)
	require.Contains(t, trail, `"refused"`)
	require.NotContains(t, trail, "merger-team")
	require.NotContains(t, trail, "planner")
}

func TestARegistrarLearnsNoTenantsRoles(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	server.User("olivia").Define("project:p1", api.Roles, "planner", `{"allow":["agent:read"]}`).OK()
	registrar := server.As(auth.Caller{ID: "backend", Registrar: true})
	require.NotContains(t, registrar.Grant("x", "plannr", "project:p1").Fails(api.CodeForbidden), "planner")
	require.NotContains(t, string(registrar.Post("explain", question("agent:read", "project:p1")).OK().Body), "planner")
}

func TestParentIsNeverARelation(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	server.User("eve").Revoke("eve", "parent", "project:p1").Fails(api.CodeUnknownName)
}

func TestAGrantSweptByAClockThatRanAheadCanBeMadeAgain(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	grant := api.GrantRequest{Subject: "eve", Relation: "viewer", Object: remittest.Object("project:p1"), ExpiresAt: new(server.Now().Add(time.Hour))}
	server.Admin().Post("grant", grant).OK()
	server.Advance(2 * time.Hour)
	require.NoError(t, server.App.Service().Sweep(t.Context()))
	server.Advance(-2 * time.Hour)

	server.Admin().Post("grant", grant).OK()
	require.True(t, server.User("eve").Can("read", "project:p1"))
}

func TestAnObjectMovesThoughItsCreatorLosesACustomRoleOnIt(t *testing.T) {
	t.Parallel()
	olivia := startAcme(t).User("olivia")
	olivia.SetParent("agent:a", "project:p1").OK()
	olivia.Define("project:p1", api.Roles, "clerk", `{"allow":["agent:read"]}`).OK()
	olivia.Grant("olivia", "clerk", "agent:a").OK()
	olivia.SetParent("agent:a", "project:p2").OK()
}
