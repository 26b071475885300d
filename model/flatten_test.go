package model_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/model"
)

const layeredRoles = `version: 1
scopes:
  team:
    actions: [delete]
    project: true
    roles:
      owner: {allow: "*", delegate: $allowed}
      deputy: {extends: owner, except: [team:delete, note:write]}
      guest: {allow: [note:read, note:write], except: note:write}
      partner: {allow: $custom}
      clerk: {groups: Small Notes, metadata: {limit: 10}, delegate: $allowed}
      trainee: {extends: clerk}
      senior: {extends: clerk, metadata: {limit: 20}}
resources:
  note:
    parents: [team]
    actions: [read, write]
    roles:
      author: {extends: team/guest, allow: Note.Write}
permissions:
  write-small:
    resource: note
    action: write
    condition:
      NumericLessThan: {resource.size: "{{role.metadata.limit}}"}
groups:
  Small Notes: [write-small]
`

func TestExceptCutsInheritedRightsToo(t *testing.T) {
	catalog := folder{"main.yaml": layeredRoles}.compiled(t)
	team := catalog.Kind("team")

	assert.Equal(t, []string{"note:read", "note:write", "team:delete"}, heldBy(team, "owner"))
	assert.Equal(t, []string{"note:read"}, heldBy(team, "deputy"))
	assert.Equal(t, []string{"deputy", "guest", "partner"}, assignableBy(catalog, team.Role("deputy"), team))
	assert.Len(t, team.Role("guest").Allow, 1)
	assert.Equal(t, []string{"note:read", "note:write"}, heldBy(catalog.Kind("note"), "author"))
}

func TestExceptDoesNotReachAnotherFile(t *testing.T) {
	catalog := folder{
		"main.yaml": "{version: 1, include: saas, scopes: {tenant: {roles: {admin: {allow: billing:update}}}}}",
	}.compiled(t)
	assert.Contains(t, heldBy(catalog.Project, "admin"), "billing:update")
	assert.NotContains(t, heldBy(catalog.Project, "admin"), "tenants:delete")
}

func TestCustomCoversNothingOfTheCatalogue(t *testing.T) {
	team := folder{"main.yaml": layeredRoles}.compiled(t).Kind("team")
	assert.Empty(t, heldBy(team, "partner"))
	assert.Equal(t, model.Held, team.Role("partner").Holds(permissionNamed("invoice:pay")))
	assert.Equal(t, model.NotHeld, team.Role("partner").Holds(permissionNamed("note:defined-later")))
}

func TestAConditionReadsTheRoleThatIsHeld(t *testing.T) {
	team := folder{"main.yaml": layeredRoles}.compiled(t).Kind("team")
	key := func(role string) string {
		require.Len(t, team.Role(role).Allow, 1)
		return team.Role(role).Allow[0].Condition.Key()
	}
	assert.Equal(t, key("clerk"), key("trainee"))
	assert.NotEqual(t, key("clerk"), key("senior"))

	senior := team.Role("senior")
	assert.Equal(t, []string{"Small Notes"}, senior.Groups)
	assert.Equal(t, "Small Notes", senior.Allow[0].Group)
	assert.Equal(t, "write-small", senior.Allow[0].Source)
	assert.Equal(t, key("senior"), senior.Delegate[0].Condition.Key())
}
