package governance_test

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

type cell struct{ scope, role, resource, action, expected string }

func readMatrix(t *testing.T) (cells []cell) {
	file, err := os.Open("../../testdata/grant-matrix.csv")
	require.NoError(t, err)
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	require.NoError(t, err)
	for _, row := range rows[1:] {
		cells = append(cells, cell{row[0], row[1], row[2], row[3], row[4]})
	}
	require.Len(t, cells, 226)
	return cells
}

// scopesFor returns the scopes of a tenant that answer for a resource, and those of
// them that its objects can sit under.
func scopesFor(resource, tenant string) (answering, parents []string) {
	account, organization, project := "account:"+tenant, "organization:"+tenant, "project:"+tenant
	switch resource {
	case "account":
		return []string{account}, nil
	case "organization":
		return []string{organization}, nil
	case "project":
		return []string{organization, project}, nil
	case "organization-member", "organization-invitation":
		return []string{organization}, []string{organization}
	case "project-user", "project-app", "resource":
		return []string{organization, project}, []string{project}
	}
	return []string{organization, project}, []string{organization, project}
}

func TestGrantMatrix(t *testing.T) {
	t.Parallel()
	for _, catalog := range []string{"grant", "platform"} {
		t.Run(catalog, func(t *testing.T) {
			t.Parallel()
			server := remittest.Start(t, remittest.Catalog(catalog))
			admin := server.Admin()
			for _, tenant := range []string{"home", "next-door"} {
				admin.SetParent("organization:"+tenant, "account:"+tenant).OK()
				admin.SetParent("project:"+tenant, "organization:"+tenant).OK()
			}
			admin.Grant("founder", "owner", "account:home").OK()
			for _, c := range readMatrix(t) {
				admin.Grant(c.role, c.role, c.scope+":home").OK()
				c.verify(t, server, c.role, "home", c.expected)
				c.verify(t, server, c.role, "next-door", "no")
				if c.role == "owner" {
					c.verify(t, server, "founder", "home", c.expected)
					c.verify(t, server, "founder", "next-door", "no")
				}
			}
		})
	}
}

// verify asks a cell on each scope, and on registered objects at each depth, both of
// the user's own record and of somebody else's.
func (c cell) verify(t *testing.T, server *remittest.Server, user, tenant, expected string) {
	client, admin := server.User(user), server.Admin()
	answering, parents := scopesFor(c.resource, tenant)
	for _, owner := range []string{user, "somebody"} {
		want := expected == "yes" || expected == "own" && owner == user
		ownerField := cmp.Or(map[string]string{"user": "id", "api-key": "createdBy"}[c.resource], "userId")
		for _, scope := range answering {
			request := question(c.resource+":"+c.action, scope)
			assert.Equal(t, expected == "yes", check(client, request), "%s: %v on %s with no context", user, c, scope)
			request.Context.Resource = api.Attributes{ownerField: owner}
			assert.Equal(t, want, check(client, request), "%s: %v on %s, of %s", user, c, scope, owner)
			if strings.HasPrefix(scope, c.resource+":") {
				assert.Equal(t, want, client.Can(c.action, scope), "%s: %v, bare, on %s", user, c, scope)
			}
		}
		for _, parent := range parents {
			object := fmt.Sprintf("%s:%s/%s", c.resource, parent, owner)
			if c.resource == "user" {
				object = "user:" + owner // A user's record is their own by its id alone.
			}
			admin.Register(object, parent, owner).OK()
			assert.Equal(t, want, client.Can(c.action, object), "%s: %v on %s under %s", user, c, object, parent)
			if c.resource == "user" {
				admin.DeleteAll(object, false).OK()
			}
		}
	}
}

var workloadsTable = map[string][]string{
	"can_read":           {"owner", "admin", "member", "developer", "operator", "viewer"},
	"can_write":          {"owner", "admin", "member", "developer"},
	"can_execute":        {"owner", "admin", "member", "developer", "operator"},
	"can_delete":         {"owner", "admin"},
	"can_manage_secrets": {"owner", "admin"},
}

func TestWorkloadsTable(t *testing.T) {
	t.Parallel()
	for _, catalog := range []string{"workloads", "platform"} {
		t.Run(catalog, func(t *testing.T) {
			t.Parallel()
			server := startAcme(t, remittest.Catalog(catalog))
			admin := server.Admin()
			admin.Grant("org-admin", "admin", "organization:acme").OK()
			admin.Grant("org-member", "member", "organization:acme").OK()
			column := map[string]string{"olivia": "owner", "org-admin": "admin", "org-member": "viewer"}
			for _, role := range workloadsTable["can_read"][1:] {
				admin.Grant("project-"+role, role, "project:p1").OK()
				column["project-"+role] = role
			}
			for _, kind := range []string{"project", "agent", "workflow", "data_connection", "artifact", "dashboard", "secret"} {
				verifyWorkloadKind(t, server, kind, column)
			}
		})
	}
}

func verifyWorkloadKind(t *testing.T, server *remittest.Server, kind string, column map[string]string) {
	admin := server.Admin()
	object, sibling, foreign := kind+":p1", kind+":p2", kind+":g1"
	if kind != "project" {
		for _, name := range []string{"p1", "p2", "g1"} {
			admin.SetParent(kind+":"+name, "project:"+name).OK()
		}
	}
	for action, holders := range workloadsTable {
		holds := func(role string) bool {
			if kind == "secret" && action == "can_write" {
				return role == "owner" || role == "admin"
			}
			return slices.Contains(holders, role)
		}
		for user, role := range column {
			client := server.User(user)
			assert.Equal(t, holds(role), client.Can(action, object), "%s %s %s", user, action, object)
			assert.Equal(t, holds(role), client.Can(kind+":"+action, "project:p1"), "%s %s:%s on the project", user, kind, action)
			assert.Equal(t, holds(role) && !strings.HasPrefix(user, "project-"), client.Can(action, sibling), "%s %s %s", user, action, sibling)
			assert.False(t, client.Can(action, foreign), "%s %s %s", user, action, foreign)
		}
		for _, role := range workloadsTable["can_read"][1:] {
			user := kind + "-only-" + role
			admin.Grant(user, role, object).OK()
			assert.Equal(t, holds(role), server.User(user).Can(action, object), "%s %s %s", user, action, object)
			assert.False(t, server.User(user).Can(action, sibling), "%s %s %s", user, action, sibling)
		}
	}
}

func TestGrantsConditions(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	owner := server.User("olivia")
	owner.Define("project:p1", api.Resources, "invoice", `{"actions":["read"]}`).OK()
	owner.Define("project:p1", api.Permissions, "maybe", `{"resource":"invoice","action":"read"}`).OK()
	owner.Define("project:p1", api.Roles, "clerk", `{"allow":["maybe"]}`).OK()

	file, err := os.Open("../../testdata/conditions.jsonl")
	require.NoError(t, err)
	defer file.Close()
	lines := 0
	for scanner := bufio.NewScanner(file); scanner.Scan(); lines++ {
		var line struct {
			Condition json.RawMessage
			Context   json.RawMessage
			Allowed   bool
		}
		var facts struct{ User struct{ ID string } }
		request := question("invoice:read", "project:p1")
		require.NoError(t, json.Unmarshal(scanner.Bytes(), &line))
		require.NoError(t, json.Unmarshal(line.Context, &facts))
		require.NoError(t, json.Unmarshal(line.Context, &request.Context))
		owner.Define("project:p1", api.Permissions, "maybe", api.DefinitionBody{Resource: "invoice", Action: "read", Condition: line.Condition}).OK()
		owner.Grant(facts.User.ID, "clerk", "project:p1").OK()

		signed := server.As(auth.Caller{ID: facts.User.ID, Metadata: request.Context.User.Metadata})
		assert.Equal(t, line.Allowed, check(signed, request), "line %d, with the user's token", lines+1)
		request.User = facts.User.ID
		assert.Equal(t, line.Allowed, check(checker(server), request), "line %d, by a checker", lines+1)
	}
	require.Equal(t, 120, lines)
}
