package scim_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// The requests have the forms of Entra's tutorial for SCIM endpoints, and of its page on known
// departures from the standard: with the flag aadOptscim062020, and without.
func TestEntraJoinerMoverAndLeaver(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		const oid, boss, groupID = "7b1d6f0e-5c3a-4e57-9d10-2f6a8c4b9e01", "boss-oid", "c0a4e9d2-1f7b-4b68-8a35-6d9e0f2b7c44"
		server, entra := start(t, auth.SCIM{IDIsExternal: true, GroupIsExternal: true, TrustEmail: true}, database)
		server.Admin().Grant("group:"+groupID, "viewer", acme).OK()
		server.Admin().Grant("joy.old@example.com", "viewer", "organization:old").OK()
		server.Admin().Grant("joy.new@example.com", "viewer", "organization:new").OK()
		joy := server.User(oid)

		// She joins.
		assert.Empty(t, entra.get(`/Users?aadOptscim062020&filter=userName+eq+%22joy%40example.com%22`).ok().Resources)
		user := "/Users/" + entra.send(http.MethodPost, "/Users", `{"schemas":["`+userURI+`","`+enterprise+`"],"externalId":"`+oid+`",
			"userName":"Joy@example.com","active":true,"addresses":null,"emails":[{"primary":true,"type":"work","value":"Joy.Old@Example.com"}],
			"meta":{"resourceType":"User"},"name":{"formatted":"Joy Young","familyName":"Young","givenName":"Joy"},"roles":[],
			"title":null,"department":null,"manager":null,"`+enterprise+`":{"department":"Sales"}}`).is(http.StatusCreated).ID
		assert.True(t, joy.Can("read", "organization:old"))
		for _, filter := range []string{
			`userName eq "joy@example.com"`, `externalId eq "` + oid + `"`, `externalId eq ` + oid, `emails[type eq "work"].value eq "joy.old@example.com"`,
		} {
			assert.Equal(t, []string{oid}, entra.find("/Users", filter), filter)
		}
		assert.Empty(t, entra.get(`/Groups?excludedAttributes=members&filter=displayName+eq+%22Staff%22`).ok().Resources)
		group := "/Groups/" + entra.send(http.MethodPost, "/Groups", `{"externalId":"`+groupID+`","displayName":"Staff","meta":{"resourceType":"Group"},
			"schemas":["`+groupURI+`","http://schemas.microsoft.com/2006/11/ResourceManagement/ADSCIM/2.0/Group"]}`).is(http.StatusCreated).ID
		const member = `"path":"members","value":[{"$ref":null,"value":"` + oid + `"}]}`
		const isMember = `id eq "` + groupID + `" and members eq "` + oid + `"`
		assert.Empty(t, entra.find("/Groups", isMember))
		entra.patch(group, `{"op":"Add",`+member).done()
		assert.True(t, joy.Can("read", acme))
		assert.Equal(t, []string{groupID}, entra.find("/Groups", isMember))
		assert.Empty(t, entra.get(group+"?excludedAttributes=members").attribute("members"))

		// She moves.
		const hasManager = `ID eq "` + oid + `" and manager eq "` + boss + `"`
		assert.Empty(t, entra.find("/Users", hasManager))
		entra.patch(user, `{"op":"Add","path":"manager","value":[{"$ref":"https://example.com/Users/`+boss+`","value":"`+boss+`"}]}`).ok()
		assert.Equal(t, []string{oid}, entra.find("/Users", hasManager))
		entra.patch(user,
			`{"op":"Replace","path":"emails[type eq \"work\"].value","value":"Joy.New@Example.com"}`,
			`{"op":"Replace","path":"name.familyName","value":"Older"}`,
			`{"op":"Replace","path":"userName","value":"joy.older@example.com"}`,
			`{"op":"Add","path":"nickName","value":"Jo"}`,
			`{"op":"Add","path":"addresses[type eq \"other\"].Formatted","value":"Floor 2"}`,
			`{"op":"Replace","path":"`+enterprise+`:manager","value":"other-oid"}`,
			`{"op":"replace","value":{"displayName":"Joy O.","name.givenName":"Joyce","`+enterprise+`:employeeNumber":"17"}}`).ok()
		assert.JSONEq(t, `{"schemas":["`+userURI+`","`+enterprise+`"],"id":"`+oid+`","externalId":"`+oid+`","userName":"joy.older@example.com",
			"active":true,"displayName":"Joy O.","nickName":"Jo","name":{"formatted":"Joy Young","familyName":"Older","givenName":"Joyce"},
			"emails":[{"primary":true,"type":"work","value":"Joy.New@Example.com"}],"addresses":[{"type":"other","formatted":"Floor 2"}],
			"groups":[{"value":"`+groupID+`","display":"Staff"}],"meta":{"resourceType":"User","location":"`+server.URL+`/scim/v2`+user+`"},
			"`+enterprise+`":{"department":"Sales","employeeNumber":"17","manager":{"$ref":"https://example.com/Users/`+boss+`","value":"other-oid"}}}`, entra.get(user).ok().text)
		assert.False(t, joy.Can("read", "organization:old"))
		assert.True(t, joy.Can("read", "organization:new"))
		entra.patch(group, `{"op":"Replace","path":"displayName","value":"Everybody"}`).done()
		for _, removal := range []string{`{"op":"Remove",` + member, `{"op":"remove","path":"members[value eq \"` + oid + `\"]"}`} {
			assert.True(t, joy.Can("read", acme))
			entra.patch(group, removal).done()
			assert.False(t, joy.Can("read", acme))
			entra.patch(group, `{"op":"Add",`+member).done()
		}

		// She leaves, and is then deleted for good.
		for _, values := range [][2]string{{`"False"`, `"True"`}, {`false`, `true`}} {
			entra.patch(user, `{"op":"Replace","path":"active","value":`+values[0]+`}`).ok()
			assert.False(t, joy.Can("read", acme))
			assert.Equal(t, "false", entra.get(user).attribute("active"))
			entra.patch(user, `{"op":"Replace","path":"active","value":`+values[1]+`}`).ok()
			assert.True(t, joy.Can("read", acme))
		}
		assert.Contains(t, entra.patch(user, set("externalId", "new-oid")).clashes(), "revoke=true")
		entra.patch(user, set("userName", "7b1d6f0ejoy.older@example.com"), set(workEmail, "7b1d6f0ejoy.new@example.com"), set("active", "False")).ok()
		assert.Empty(t, entra.find("/Users", `userName eq "joy.older@example.com"`))
		assert.Contains(t, entra.post("/Users", `"userName":"joy.older@example.com","externalId":"new-oid","emails":[{"value":"joy.new@example.com"}]`).clashes(), "revoke=true")
		entra.delete(user).done()
		assert.False(t, joy.Can("read", "organization:new"))
		entra.get(user).missing()
		entra.delete(group).done()
		entra.get(group).missing()
	})
}

// By default Entra's externalId is mailNickname, which can change.
func TestEntraWithIDsFromUserName(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		server, entra := start(t, auth.SCIM{}, database)
		server.Admin().Grant("user:lee@example.com", "viewer", acme).OK()
		user := entra.create("/Users", `"userName":"lee@example.com","externalId":"lee"`)
		assert.Equal(t, "lee.ray", entra.patch(user, set("externalId", "lee.ray")).ok().ExternalID)

		// He is disabled, and a newcomer matches him.
		entra.patch(user, set("active", "False")).ok()
		assert.Equal(t, []string{"lee@example.com"}, entra.find("/Users", `userName eq "lee@example.com"`))
		assert.Contains(t, entra.patch(user, set("externalId", "lee.new"), set("active", "True")).clashes(), "revoke=true")

		// He is deleted in Entra, which renames him, and so the newcomer matches nobody.
		assert.Equal(t, "283405f5lee@example.com", entra.patch(user, set("userName", "283405f5lee@example.com"), set("active", "False")).ok().UserName)
		assert.Contains(t, entra.post("/Users", `"userName":"lee@example.com","externalId":"lee.new"`).clashes(), "revoke=true")
		assert.False(t, server.User("lee@example.com").Can("read", acme))
	})
}
