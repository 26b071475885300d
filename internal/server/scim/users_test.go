package scim_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func quote(text string) string {
	quoted, _ := json.Marshal(text)
	return string(quoted)
}

func TestAnyNameHasAnIDThatIsSafeInAURL(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		server, idp := start(t, auth.SCIM{}, database)
		for name, id := range map[string]string{
			"ann.lee@example.com": "ann.lee@example.com", "a/b": "~YS9i", "..": "~Li4", ".search": "~LnNlYXJjaA", "bulkId": "~YnVsa0lk", "~YS9i": "~fllTOWk",
			`CORP\ann`: "", `Zoë "Q" <&>`: "", "100%41": "", "a+b?c#d": "", "group:x": "", "*": "", `x"].value eq "y`: "", strings.Repeat("é", 512): "",
		} {
			user := idp.post("/Users", `"userName":`+quote(name)).is(http.StatusCreated)
			if assert.Regexp(t, `^[\w.@~-]+$`, user.ID); id != "" {
				assert.Equal(t, id, user.ID)
			}
			assert.Equal(t, name, idp.get("/Users/"+strings.ReplaceAll(user.ID, "@", "%40")).ok().UserName)
			assert.Equal(t, []string{user.ID}, idp.find("/Users", "userName eq "+quote(strings.ToUpper(name))))

			group := idp.create("/Groups", `"displayName":`+quote(name)+`,"members":`+memberList(user.ID))
			assert.Equal(t, []string{user.ID}, idp.get(group).ok().memberIDs())
			assert.Equal(t, []string{user.ID}, idp.find("/Groups", "displayName eq "+quote(name)))
			server.Admin().Grant("group:"+name, "viewer", acme).OK()
			assert.True(t, server.User(name).Can("read", acme), name)
		}
		for _, alias := range []string{"a%2Fb", "~YS9i=", "~", "~AA", "ANN.LEE@example.com"} {
			idp.get("/Users/" + alias).missing()
		}
	})
}

func TestPatchOfAUser(t *testing.T) {
	t.Parallel()
	_, idp := start(t, auth.SCIM{})
	const work, home = `{"primary":true,"type":"work","value":"w@x"}`, `{"type":"home","value":"h@x"}`
	user := idp.create("/Users", `"userName":"ann"`)
	for _, test := range []struct{ operation, attribute, want string }{
		{`{"op":"add","path":"emails","value":[` + home + `,{"value":"n@x"}]}`, "emails", `[` + work + `,` + home + `,{"value":"n@x"}]`},
		{`{"op":"add","value":{"emails":{"value":"n@x","primary":"True"}}}`, "emails",
			`[{"primary":false,"type":"work","value":"w@x"},` + home + `,{"primary":true,"value":"n@x"}]`},
		{`{"op":"replace","path":"emails","value":[` + home + `]}`, "emails", `[` + home + `]`},
		{`{"op":"replace","path":"emails","value":[]}`, "emails", ``},
		{`{"op":"replace","path":"EMAILS[TYPE EQ \"Home\"]","value":{"value":"n@x"}}`, "emails", `[` + work + `,{"value":"n@x"}]`},
		{`{"op":"add","path":"emails[type eq \"home\"]","value":{"value":"n@x"}}`, "emails", `[` + work + `,{"type":"home","value":"n@x"}]`},
		{`{"op":"add","path":"emails","value":[{"value":"H@X","primary":false}]}`, "emails", `[` + work + `,` + home + `]`},
		{`{"op":"remove","path":"emails","value":[{"value":"W@X"}]}`, "emails", `[` + home + `]`},
		{`{"op":"remove","path":"emails[primary eq false]"}`, "emails", `[` + work + `]`},
		{`{"op":"remove","path":"emails[type eq \"work\" and value ew \"@X\"]"}`, "emails", `[` + home + `]`},
		{`{"op":"remove","path":"emails[value sw \"h\" and type co \"om\"]"}`, "emails", `[` + work + `]`},
		{`{"op":"remove","path":"emails[value ew \"w\"]"}`, "emails", `[` + work + `,` + home + `]`},
		{`{"op":"replace","path":"emails[primary eq \"True\"].value","value":"n@x"}`, "emails", `[{"primary":true,"type":"work","value":"n@x"},` + home + `]`},
		{`{"op":"remove","path":"emails[type eq \"work\" and value eq \"w@x\"]"}`, "emails", `[` + home + `]`},
		{`{"op":"remove","path":"emails[type eq \"other\"].value"}`, "emails", `[` + work + `,` + home + `]`},
		{`{"op":"remove","path":"emails[type eq \"home\"].value"}`, "emails", `[` + work + `,{"type":"home"}]`},
		{`{"op":"remove","path":"emails","value":[{"value":"w@x"},{}]}`, "emails", `[` + home + `]`},
		{`{"op":"remove","path":"emails"}`, "emails", ``},
		{`{"op":"replace","path":"name","value":{"GivenName":"Anna","unknown":1}}`, "name", `{"familyName":"Lee","givenName":"Anna"}`},
		{`{"op":"remove","path":"name.givenName","value":"Ann"}`, "name", `{"familyName":"Lee"}`},
		{`{"OP":"REPLACE","Path":"` + userURI + `:title","Value":"Cook"}`, "title", `"Cook"`},
		{`{"op":"replace","path":"title","value":null}`, "title", ``},
		{`{"op":"add","value":{"` + enterprise + `":{"division":"North"}}}`, enterprise, `{"department":"Sales","division":"North"}`},
		{`{"op":"remove","path":"` + enterprise + `"}`, enterprise, ``},
		{`{"op":"add","path":"urn:example:custom:2.0:User:title","value":"Cook"}`, "title", `"Chef"`},
	} {
		idp.put(user, `"userName":"ann","title":"Chef","name":{"givenName":"Ann","familyName":"Lee"},"emails":[`+work+`,`+home+`],
			"`+enterprise+`":{"department":"Sales"},"unknown":1,"urn:example:custom:2.0:User":{"title":"x"}`).ok()
		assert.Equal(t, test.want, idp.patch(user, test.operation).attribute(test.attribute), test.operation)
		assert.Equal(t, test.want, idp.get(user).attribute(test.attribute), test.operation)
	}

	before := idp.get(user).text
	for operation, scimType := range map[string]string{
		`{"op":"move","path":"title"}`:                   "invalidSyntax",
		`{"op":"add","value":{"title":"a","Title":"b"}}`: "invalidSyntax",
		`{"op":"remove"}`:                                "noTarget",
		`{"op":"replace","path":"emails[type eq \"other\"]","value":{"value":"x"}}`:  "noTarget",
		`{"op":"replace","path":"actve","value":false}`:                              "invalidPath",
		`{"op":"replace","value":{"actve":false}}`:                                   "invalidPath",
		`{"op":"replace","path":"name.nick","value":"x"}`:                            "invalidPath",
		`{"op":"remove","path":"emails[` + strings.Repeat("(", 1<<20) + `"}`:         "invalidPath",
		`{"op":"remove","path":"emails[value gt \"x\"]"}`:                            "invalidFilter",
		`{"op":"add","path":"groups","value":[{"value":"admins"}]}`:                  "mutability",
		`{"op":"replace","path":"id","value":"x"}`:                                   "mutability",
		`{"op":"add","path":"title"}`:                                                "invalidValue",
		`{"op":"add","path":"emails","value":[null]}`:                                "invalidValue",
		`{"op":"replace","path":"emails[type eq \"work\"].primary","value":"maybe"}`: "invalidValue",
		`{"op":"remove","path":"userName"}`:                                          "mutability",
		`{"op":"replace","value":{"userName":null}}`:                                 "mutability",
		`{"op":"add","path":"emails[value ew \"y\"].display","value":"x"}`:           "noTarget",
	} {
		idp.patch(user, `{"op":"add","path":"nickName","value":"A"}`, operation).refused(scimType)
	}
	idp.patch(user).refused("invalidSyntax")
	assert.Equal(t, before, idp.get(user).text, "a refused request changes nothing")
}

func TestConcurrentPatchesLoseNothing(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		const each = 10
		_, idp := start(t, auth.SCIM{}, database)
		user := idp.create("/Users", `"userName":"ann"`)
		var requests sync.WaitGroup
		for i := range each {
			group := idp.create("/Groups", fmt.Sprintf(`"displayName":"g%d"`, i))
			requests.Go(func() { idp.patch(group, members("add", "ann")).done() })
			requests.Go(func() { idp.patch(user, fmt.Sprintf(`{"op":"add","path":"roles","value":[{"value":"r%d"}]}`, i)).ok() })
		}
		requests.Wait()
		assert.Len(t, idp.get(user).Groups, each)
		assert.Equal(t, each, strings.Count(idp.get(user).attribute("roles"), "value"))
	})
}

func TestWhatSCIMWritesIntoARecord(t *testing.T) {
	t.Parallel()
	server, idp := start(t, auth.SCIM{Tenants: []string{"Organization:acme"}})
	putRecord(server, "ann", api.UserBody{
		Email: "ann@example.com", Name: "Ann", Groups: []string{"own"}, Tenants: []string{"*"}, Metadata: api.StoredAttributes{"level": "high"},
	})
	assert.Equal(t, []string{"ann"}, idp.find("/Users", `userName eq "ANN" and displayName eq "Ann"`), "a provider can adopt the record")
	idp.post("/Users", `"userName":"ann"`).clashes()

	idp.put("/Users/ann", `"userName":"ann","externalId":"e1","displayName":"Ann\tLee\r\n","emails":[{"value":"ceo@example.com"}]`).ok()
	want := api.StoredUser{
		ID: "ann", Email: "ann@example.com", Name: "Ann Lee", Groups: []string{"own"}, Tenants: []string{acme}, Active: true,
		Metadata: api.StoredAttributes{"level": "high"}, SCIM: api.SCIMUser{UserName: "ann", ExternalID: "e1"},
	}
	assert.Equal(t, want, record(server, "ann"))
	assert.Equal(t, `"Ann\tLee\r\n"`, idp.get("/Users/ann").attribute("displayName"))

	events := trail(server)
	last := events[len(events)-1]
	assert.Equal(t, []string{"remit:scim", "put-user", "user:ann"}, []string{last.Actor, last.Operation, last.Subject})
	idp.patch("/Users/ann", `{"op":"replace","path":"externalId","value":"e1"}`).ok()
	require.Len(t, trail(server), len(events), "a repeat is no change")
}

func TestWhichEmailCounts(t *testing.T) {
	t.Parallel()
	server, idp := start(t, auth.SCIM{TrustEmail: true})
	putRecord(server, "ann", api.UserBody{Email: "first@example.com", Tenants: []string{"*"}})
	idp.patch("/Users/ann", deactivate).ok()
	assert.Equal(t, "first@example.com", record(server, "ann").Email)
	idp.patch("/Users/ann", reactivate).ok()
	for _, test := range [][2]string{
		{`{"value":"a@x.com"},{"value":"b@x.com","type":"work"},{"value":"C@x.com","primary":true}`, "c@x.com"},
		{`{"value":"a@x.com"},{"value":"b@x.com","type":"work"}`, "b@x.com"},
		{`{"value":"<a@x.com>"}`, ""},
		{`{"value":"a@x.com"}`, "a@x.com"},
		{``, ""},
	} {
		idp.put("/Users/ann", `"userName":"ann","emails":[`+test[0]+`]`).ok()
		assert.Equal(t, test[1], record(server, "ann").Email, test[0])
	}
	assert.Equal(t, []string{"first@example.com", "c@x.com", "b@x.com", "a@x.com"}, record(server, "ann").FormerEmails)
	assert.Equal(t, []string{"*"}, record(server, "ann").Tenants)
}

func TestAnEmailThatIsNoLongerTrustedGoesAtTheNextWrite(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		trusting, idp := start(t, auth.SCIM{TrustEmail: true}, database)
		for _, id := range []string{"given", "gone", "corrected"} {
			idp.create("/Users", `"userName":"`+id+`","emails":[{"type":"work","value":"`+id+`@example.com"}]`)
		}
		putRecord(trusting, "corrected", api.UserBody{Email: "right@example.com"})
		putRecord(trusting, "adopted", api.UserBody{Email: "adopted@example.com"})
		idp.patch("/Users/adopted", set("title", "Chef")).ok()
		trusting.Stop()

		server, err := trusting.Another(withSCIM(auth.SCIM{}))
		require.NoError(t, err)
		idp = providerAt(t, server.URL, secret)
		emailAfter := func(id, operation string) string {
			idp.patch("/Users/"+id, operation).ok()
			return record(server, id).Email
		}
		assert.Empty(t, emailAfter("given", set("title", "Cook")))
		assert.Equal(t, "gone@example.com", emailAfter("gone", deactivate))
		assert.Empty(t, emailAfter("gone", reactivate))

		putRecord(server, "given", api.UserBody{Email: "given@example.com"})
		putRecord(server, "late", api.UserBody{Email: "late@example.com"})
		for id, want := range map[string]string{"given": "given", "corrected": "right", "adopted": "adopted", "late": "late"} {
			for _, operation := range []string{set("title", "Baker"), set(workEmail, "other@example.com")} {
				assert.Equal(t, want+"@example.com", emailAfter(id, operation), "the API set it")
			}
		}
	})
}

func TestAProviderSeesTheSameAfterAnExportAndAnImport(t *testing.T) {
	t.Parallel()
	from, before := start(t, auth.SCIM{})
	before.create("/Users", `"userName":"Zoë <Q>","externalId":"e1","title":"A & B","`+enterprise+`":{"manager":{"value":"bob"}}`)
	before.create("/Users", `"userName":"bob","externalId":"e2"`)
	before.create("/Groups", `"displayName":"staff","externalId":"g1","members":`+memberList(before.get("/Users").ids()...))
	before.delete("/Users/bob").done()

	to, after := start(t, auth.SCIM{})
	to.Admin().Unchecked().Post("import", string(from.Export())).OK()
	for _, path := range []string{"/Users", "/Groups"} {
		assert.Equal(t, strings.ReplaceAll(before.get(path).text, from.URL, to.URL), after.get(path).text)
	}
	after.post("/Users", `"userName":"bob","externalId":"e3"`).clashes()
}
