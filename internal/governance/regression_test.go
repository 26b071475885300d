package governance_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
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
	mia.SetParent("project:p1", "organization:globex").OK()
	require.False(t, mia.Can("user-session:read", "project:p1"))
}
