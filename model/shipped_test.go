package model_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/model"
)

var (
	workloadKinds = []string{"project", "agent", "workflow", "data_connection", "artifact", "dashboard", "secret"}
	workloadRoles = []string{"admin", "developer", "member", "operator", "viewer"}
)

func TestWorkloadsTableHoldsInTheResolvedRoles(t *testing.T) {
	all := "read write execute delete manage_secrets create"
	table := map[string]string{
		"admin": all, "member": "read write execute create", "developer": "read write execute create",
		"operator": "read execute", "viewer": "read",
	}
	check := func(role *model.Role, kind *model.Kind, actions string) {
		for action := range strings.FieldsSeq(all) {
			adminsOnly := kind.Name == "secret" && action == "write" || action == "create" && (kind.Scope || kind.Name == "secret")
			want := strings.Contains(actions, action) && (actions == all || !adminsOnly)
			permission, ok := kind.Action("can_" + action)
			require.True(t, ok)
			assert.Equal(t, want, role.Holds(permission) == model.Held, "%s: %s", role.Name, permission)
		}
	}
	for _, name := range []string{"workloads", "platform"} {
		catalog := shippedCatalog(t, name)
		organization := catalog.Kind("organization")
		for _, kindName := range workloadKinds {
			kind := catalog.Kind(kindName)
			for role, actions := range table {
				check(catalog.Project.Role(role), kind, actions)
				check(kind.Role(role), kind, actions)
			}
			check(organization.Role("owner"), kind, all)
			check(organization.Role("admin"), kind, all)
			check(organization.Role("member"), kind, "read")
			if name == "platform" {
				check(organization.Role("viewer"), kind, "read")
			}
			if name == "platform" && !kind.Scope {
				check(organization.Role("dev"), kind, table["developer"])
			}
		}
		assert.Len(t, heldBy(organization, "member"), len(workloadKinds)+1)
		assert.Contains(t, heldBy(organization, "owner"), "organization:transfer-ownership")
		assert.NotContains(t, heldBy(organization, "admin"), "organization:transfer-ownership")
	}
}

func TestPlatformProjectRoles(t *testing.T) {
	catalog := shippedCatalog(t, "platform")
	project, organizationAdmin := catalog.Project, catalog.Kind("organization").Role("admin")
	for _, permission := range project.Answers {
		assert.Equal(t, organizationAdmin.Holds(permission), project.Role("admin").Holds(permission), permission)
	}
	fromGrant := shippedCatalog(t, "grant").Project
	for _, role := range workloadRoles[1:] {
		held := slices.DeleteFunc(heldBy(project, role), func(p string) bool { return !fromGrant.AnswersFor(permissionNamed(p)) })
		assert.ElementsMatch(t, strings.Fields(`api-key:query group:query permission:query project:query project-user:query
			project-user:read resource:query role:query tag:query user:query user:read`), held, role)
		assert.Equal(t, model.HeldOnCondition, project.Role(role).Holds(permissionNamed("user-session:read")), role)
	}
}

func TestSaasRoles(t *testing.T) {
	catalog := shippedCatalog(t, "saas")
	for _, scope := range []*model.Kind{catalog.Kind("tenant"), catalog.Project} {
		all := heldBy(scope, "owner")
		assert.Len(t, scope.Answers, 35)
		assert.Len(t, all, 35)
		assert.ElementsMatch(t, all, append(heldBy(scope, "admin"), "tenants:delete", "billing:update"))
		assert.ElementsMatch(t, strings.Fields(`sessions:view reviews:view reviews:assign reviews:approve reviews:reject
			reviews:request_retry reviews:note`), heldBy(scope, "reviewer"))
		assert.ElementsMatch(t, strings.Fields(`projects:view api_keys:view api_keys:create api_keys:revoke webhooks:view
			webhooks:create webhooks:update webhooks:delete webhooks:test sessions:view sessions:create audit_logs:view
			settings:view`), heldBy(scope, "developer"))
		assert.ElementsMatch(t, strings.Fields(`tenants:view members:view projects:view api_keys:view webhooks:view
			sessions:view reviews:view audit_logs:view settings:view billing:view`), heldBy(scope, "Read-only"))
		assert.Len(t, scope.Role("readonly").Allow, 1, "a pattern stays a pattern")
	}
	assert.Nil(t, catalog.Project.Protected)
	assert.Equal(t, "projects:create", catalog.Project.Register.String())
	assert.Equal(t, "tenants:delete", catalog.Kind("tenant").Delete.String())
}

func TestDocumentsRoles(t *testing.T) {
	catalog := shippedCatalog(t, "documents")
	for _, kind := range catalog.Kinds {
		assert.Equal(t, []string{"documents:read"}, heldBy(kind, "user"))
		assert.Equal(t, []string{"documents:create", "documents:read", "documents:update"}, heldBy(kind, "editor"))
		assert.Contains(t, heldBy(kind, "admin"), "documents:flat-documents:read")
		assert.Equal(t, model.Held, kind.Role("admin").Holds(permissionNamed("audit-trail:read")))
	}
}

func TestWhoAssignsWhichShippedRole(t *testing.T) {
	projectRoles, workloads := strings.Join(workloadRoles, " "), strings.Join(workloadKinds, " ")
	for _, c := range []struct{ catalogs, holders, on, want string }{
		{"grant platform", "account/owner", "account", "owner"},
		{"grant", "account/owner organization/owner", "organization", "admin dev owner viewer"},
		{"grant", "organization/admin", "organization", "admin dev viewer"},
		{"grant platform", "organization/dev organization/viewer", "organization project", ""},
		{"workloads", "organization/owner", "organization", "admin member owner"},
		{"workloads", "organization/admin", "organization", "admin member"},
		{"platform", "account/owner organization/owner", "organization", "admin dev member owner viewer"},
		{"platform", "organization/admin", "organization", "admin dev member viewer"},
		{"workloads platform", "organization/owner organization/admin project/admin", workloads, projectRoles},
		{"workloads platform", "agent/admin", "agent", projectRoles},
		{"workloads platform", "organization/member project/member project/developer project/operator project/viewer", workloads, ""},
		{"platform", "organization/dev", workloads, ""},
		{"saas", "tenant/owner", "tenant project", "admin developer owner readonly reviewer"},
		{"saas", "tenant/admin project/admin", "tenant project", "admin developer readonly reviewer"},
		{"saas", "tenant/reviewer tenant/developer tenant/readonly", "tenant project", ""},
		{"documents", "repository/admin", "repository documents", "admin editor user"},
		{"documents", "repository/editor", "repository documents", "user"},
		{"documents", "repository/user", "repository documents", ""},
	} {
		for name := range strings.FieldsSeq(c.catalogs) {
			catalog := shippedCatalog(t, name)
			for holder := range strings.FieldsSeq(c.holders) {
				kind, role, _ := strings.Cut(holder, "/")
				for on := range strings.FieldsSeq(c.on) {
					got := assignableBy(catalog, catalog.Kind(kind).Role(role), catalog.Kind(on))
					assert.Equal(t, c.want, strings.Join(got, " "), "%s: %s on %s", name, holder, on)
				}
			}
		}
	}
}

func TestOnlyOwnersAdminsAndMaintainersInspect(t *testing.T) {
	for _, name := range model.Shipped() {
		catalog := shippedCatalog(t, name)
		for _, kind := range catalog.Kinds {
			require.False(t, kind.Inspect.IsZero(), "%s: %s", name, kind.Name)
			for _, home := range append([]*model.Kind{kind}, kind.Parents...) {
				for _, role := range home.Roles {
					assert.Equal(t, slices.Contains([]string{"owner", "admin", "maintainer"}, role.Name), role.Holds(kind.Inspect) == model.Held,
						"%s: %s of %s on %s", name, role.Name, home.Name, kind.Name)
				}
			}
		}
	}
}
