package governance_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

var awkwardIDs = []string{
	"agent:acme:p1:bot", "s3://b/k#v2", "auth0|42", "Zoë Q", "zoë q", "*", "%2A", "a,b", "a%2Cb", " padded ", "padded",
	`'); DROP TABLE remit_objects; --`, `"\`, "%", "_", "user:x", "group:x#member", "a@b", "~0", "1", "1.0", "😀", "<b>",
	strings.Repeat("é", api.MaxIDBytes/2), strings.Repeat("é", api.MaxIDBytes/2-1) + "ee",
}

func TestIDsAreOpaque(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := startAcme(t, backend)
		owner := server.User("olivia")
		var agents, subjects []string
		for _, id := range awkwardIDs {
			owner.SetParent("project:"+id, "organization:acme").OK()
			owner.SetParent("agent:"+id, "project:"+id).OK()
			owner.Grant("user:"+id, "viewer", "project:"+id).OK()
			owner.Grant("group:"+id, "agent:execute", "agent:"+id).OK()
			owner.Grant("user:"+id, "viewer", "project:p1").OK()
			agents, subjects = append(agents, "agent:"+id), append(subjects, "user:"+id)
		}
		for _, id := range awkwardIDs {
			holder := server.As(auth.Caller{ID: id, Groups: []string{id}})
			assert.Equal(t, []string{"agent:" + id}, holder.Objects("resource_type", "agent"))
			assert.Equal(t, []string{"agent:" + id}, holder.Objects("action", "execute"))
			assert.True(t, holder.Can("read", "agent:"+id))
		}
		assert.False(t, server.User("anyone").Can("read", "project:*"))
		assert.Equal(t, slices.Sorted(slices.Values(agents)), owner.Objects("resource_type", "agent"))
		listed := remittest.Decode[api.SubjectsResponse](owner.Get("accessible-subjects", remittest.Query("project:p1", "action", "read")))
		assert.Equal(t, slices.Sorted(slices.Values(append(subjects, "user:olivia"))), listed.Subjects)
	})
}

func TestBadValuesAreRefusedAndChangeNothing(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	owner, before := server.User("olivia"), server.Tuples()
	tooLong := strings.Repeat("x", api.MaxIDBytes+1)
	past := api.GrantRequest{Subject: "carol", Relation: "viewer", Object: remittest.Object("project:p1"), ExpiresAt: new(server.Now())}
	for _, test := range []struct {
		reply    remittest.Reply
		code     api.Code
		mentions string
	}{
		{owner.Grant("", "viewer", "project:p1"), api.CodeInvalid, "user_or_group is required"},
		{owner.Grant("group:", "viewer", "project:p1"), api.CodeInvalid, "user_or_group"},
		{owner.Grant("a\x00b", "viewer", "project:p1"), api.CodeInvalid, "control character"},
		{owner.Grant(tooLong, "viewer", "project:p1"), api.CodeTooLarge, "user_or_group"},
		{owner.Grant("carol", "viewr", "project:p1"), api.CodeUnknownName, "did you mean 'viewer'"},
		{owner.Grant("carol", "parent", "project:p1"), api.CodeUnknownName, "operator"},
		{owner.Grant("carol", "can_read", "project:p1"), api.CodeUnknownName, "write 'project:read'"},
		{owner.Grant("carol", "agent:*", "project:p1"), api.CodeUnknownName, "agent:execute"},
		{owner.Grant("carol", "viewer", "projct:p1"), api.CodeUnknownName, "did you mean 'project'"},
		{owner.Post("grant", past), api.CodeInvalid, "expires_at"},
		{owner.SetParent("agent:"+tooLong, "project:p1"), api.CodeTooLarge, "resource_id"},
		{owner.SetParent("agent:a", "organization:acme"), api.CodeUnknownName, "use one of: project"},
		{owner.Post("check", question("fly", "agent:a")), api.CodeUnknownName, "execute"},
		{owner.Post("check", question("account:read", "project:p1")), api.CodeUnknownName, "agent:ACTION"},
		{owner.Post("batch-check", api.BatchCheckRequest{}), api.CodeInvalid, "checks"},
		{owner.Post("batch-check", api.BatchCheckRequest{Checks: make([]api.CheckRequest, 1001)}), api.CodeTooLarge, "1000"},
		{owner.Get("accessible-objects", remittest.Query("", "cursor", "bm9wZQ")), api.CodeInvalid, "cursor"},
		{owner.Get("accessible-objects", remittest.Query("", "action", "fly")), api.CodeUnknownName, "execute"},
		{owner.Define("project:p1", api.Roles, "x", `{"actions":["read"]}`), api.CodeInvalid, "actions is not a field of a role"},
		{owner.Define("project:p1", api.Roles, "x", `{"allow":["age*:read"]}`), api.CodeInvalid, "whole segments"},
		{owner.Define("project:p1", api.Permissions, "x", `{"resource":"agent","action":"read","condition":{"Eq":{}}}`), api.CodeInvalid, "Eq"},
	} {
		assert.Contains(t, test.reply.Fails(test.code), test.mentions)
	}
	require.ElementsMatch(t, before, server.Tuples())
}
