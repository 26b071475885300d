package model_test

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/model"
)

func TestGrantMatrixHoldsInTheResolvedRoles(t *testing.T) {
	file, err := os.Open("../testdata/grant-matrix.csv")
	require.NoError(t, err)
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	require.NoError(t, err)
	require.Len(t, rows[1:], 226)

	verdicts := map[model.Holding]string{model.Held: "yes", model.HeldOnCondition: "own", model.NotHeld: "no"}
	for _, name := range []string{"grant", "platform"} {
		catalog := shippedCatalog(t, name)
		for _, row := range rows[1:] {
			scope := catalog.Kind(row[0])
			permission, ok := scope.Answer(row[2], row[3])
			require.True(t, ok, "%s %v", name, row)
			assert.Equal(t, row[4], verdicts[scope.Role(row[1]).Holds(permission)], "%s %v", name, row)
		}
	}
}

func TestGrantBeyondTheMatrix(t *testing.T) {
	for _, name := range []string{"grant", "platform"} {
		catalog := shippedCatalog(t, name)
		account, organization := catalog.Kind("account"), catalog.Kind("organization")
		for _, role := range []string{"owner", "admin", "developer", "viewer"} {
			holds := func(text string) model.Holding { return organization.Role(role).Holds(permissionNamed(text)) }
			assert.Equal(t, model.Held, holds("organization:read"), role)
			assert.Equal(t, holds("user:update"), holds("user:upload-picture"), role)
			for _, permission := range catalog.Kind("ProjectApp").Actions {
				assert.Equal(t, role != "viewer", holds(permission.String()) == model.Held, role)
			}
			assert.Equal(t, role == "owner" || role == "admin", holds("invoice:approve") == model.Held, role)
		}
		assert.ElementsMatch(t,
			append(heldBy(organization, "owner"), "account:read", "account:delete", "account:query"), heldBy(account, "owner"))
		assert.False(t, organization.AnswersFor(permissionNamed("account:read")))
		assert.False(t, catalog.Project.AnswersFor(permissionNamed("organization-member:read")))
		assert.Same(t, account.Role("owner"), account.Protected)
		assert.Same(t, organization.Role("owner"), organization.Protected)

		assert.Zero(t, catalog.Kind("user").Register)
		assert.Zero(t, catalog.Kind("user-session").Delete)
		assert.Equal(t, "organization-member:remove", catalog.Kind("organization-member").Delete.String())
		assert.Equal(t, "api-key:query", catalog.Kind("api_key").List.String())
		assert.Equal(t, "user:export-data", catalog.Project.Inspect.String())
		assert.Equal(t, "role:update", catalog.Definitions[api.Roles].Update.String())
	}
	assert.Len(t, shippedCatalog(t, "grant").Kinds, 16)
}

func TestGrantOwnRecordRules(t *testing.T) {
	is := func(field string) string { return `{"StringEquals":{"resource.` + field + `":"{{user.id}}"}}` }
	rules := map[string]string{
		"user":                       is("id"),
		"api-key":                    is("createdBy"),
		"user-session":               `{"Or":[` + is("userId") + `,` + is("createdBy") + `]}`,
		"user-authentication-method": `{"Or":[` + is("userId") + `,` + is("createdBy") + `]}`,
	}
	named := shippedCatalog(t, "grant").Permissions
	require.Len(t, named, 8)
	for _, permission := range named {
		text, err := json.Marshal(permission.Condition)
		require.NoError(t, err)
		assert.JSONEq(t, rules[permission.Permission.Resource], string(text), permission.Name)
	}
}

func TestGrantDevHandsOutOnlyCustomResources(t *testing.T) {
	catalog := shippedCatalog(t, "grant")
	var rights model.Rights
	rights.Add(catalog.Kind("organization").Role("dev"))
	for text, want := range map[string]bool{"invoice:approve": true, "invoice:*": true, "project:query": false, "*:approve": false, "*": false} {
		pattern, err := model.ParsePattern(text)
		require.NoError(t, err)
		role := &model.Role{Allow: []model.Entry{{Pattern: pattern}}}
		assert.Equal(t, want, catalog.Shortfall(&rights, role, catalog.Project).IsEmpty(), text)
	}
}
