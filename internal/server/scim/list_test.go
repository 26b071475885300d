package scim_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func TestAFilterIsAnsweredRightlyOrRefused(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		_, idp := start(t, auth.SCIM{IDIsExternal: true}, database)
		idp.create("/Users", `"externalId":"a","userName":"Ann","title":"Chef","emails":[{"type":"work","value":"Ann@x.com"},{"type":"home","value":"both@x.com"}]`)
		idp.create("/Users", `"externalId":"z","userName":"Zoë","active":false,"nickName":"ann@x.com","emails":[{"type":"work","value":"both@x.com"},{"value":"ZOË@x.com"}]`)
		idp.create("/Groups", `"externalId":"x1","displayName":"One","members":`+memberList("a", "z"))
		idp.create("/Groups", `"displayName":"Two","members":`+memberList("z"))

		for filter, want := range map[string]string{
			`userName eq "ann"`: "a", `USERNAME EQ "ANN"`: "a", ` (username  Eq "aNN") `: "a", userURI + `:userName eq "ann"`: "a",
			`userName eq "zo\u00eb"`: "z", `userName eq "ZOE\u0308"`: "z", `userName eq "an"`: "", `userName eq ""`: "", `userName eq "%"`: "",
			`externalId eq "a"`: "a", `externalId eq "A"`: "", `externalId eq ""`: "", `id eq "z"`: "z", `id eq "Z"`: "", `id eq "no id"`: "",
			`userName eq "ann" and userName eq "ANN"`: "a", `userName eq "ann" and userName eq "zoë"`: "", `userName eq "ann" and id eq "z"`: "",
			`title eq "chef" AND id eq "a"`: "a", `title eq "chef" and id eq "z"`: "", `id eq "z" and active eq false`: "z", `id eq "z" and active eq true`: "",
			`emails.value eq "both@x.com"`: "a z", `emails eq "ann@x.com"`: "a", `emails[value eq "zoe\u0308@x.com"]`: "z", `emails eq "_nn@x.com"`: "",
			`emails[type eq "work"].value eq "both@x.com"`: "z", `emails[type eq "home" and value eq "ann@x.com"]`: "", `id eq "a" and groups eq "Two"`: "",
			`id eq "a" and userName sw "AN"`: "a", `id eq "a" and emails ew "y.com"`: "",
		} {
			assert.Equal(t, want, strings.Join(idp.find("/Users", filter), " "), filter)
		}
		for filter, want := range map[string]string{
			`displayName eq "ONE"`: "One", `externalId eq "x1"`: "One", `externalId eq "X1"`: "", `members eq "z"`: "One Two", `members.value eq "A"`: "",
			`id eq "Two" and members[value eq "a"]`: "", `members eq "z" and members eq "a"`: "One", `members[value eq "a" and value eq "z"] and id eq "One"`: "",
			`id eq "One" and members sw "a"`: "One",
		} {
			assert.Equal(t, want, strings.Join(idp.find("/Groups", filter), " "), filter)
		}
		for _, filter := range []string{
			``, `userName`, `userName eq "ann`, `userName eq null`, `userName eq true and id eq "a"`, `userName pr`, `userName ne "ann"`, `userName sw "a"`,
			`not (userName eq "ann")`, `userName eq "ann" or userName eq "zoë"`, `title eq "Chef"`, `active eq true`, `nothing eq "x"`, `members eq "a"`,
			`userName.x eq "ann"`, `userName[value eq "ann"]`, `id eq "a" and name eq "x"`, `meta.lastModified gt "2020-01-01T00:00:00Z"`,
			`userName eq "a\u0000"`, "userName eq \"a\x00\"", "userName eq \"\xff\"", `userName eq "\uD800"`, strings.Repeat("(", 100000),
		} {
			idp.filter("/Users", filter).refused("invalidFilter")
		}
		idp.get(`/Users?filter=id+eq+%22a%22&Filter=id+eq+%22z%22`).refused("invalidFilter")
		idp.get(`/Users?filter=userName+eq+%22a;%22`).refused("invalidValue")

		second := idp.send(http.MethodPost, "/Users/.search", `{"filter":"emails eq \"both@x.com\"","startIndex":2,"count":5}`).ok()
		assert.Equal(t, []string{"z"}, second.ids())
		assert.Equal(t, 2, second.TotalResults)
	})
}

func TestPages(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		server, idp := start(t, auth.SCIM{}, database)
		ids := loadUsers(t, server, 1051)[1:]
		idp.delete("/Users/u000000").done()
		idp.patch("/Users/u000001", deactivate, `{"op":"add","path":"title","value":"\\u0000 \u0001 \"deleted\":true"}`).ok()

		var all []string
		for from := 1; from <= len(ids); from += 100 {
			all = append(all, idp.get(fmt.Sprintf("/Users?startIndex=%d&count=100", from)).ok().ids()...)
		}
		assert.Equal(t, ids, all)
		for query, want := range map[string]struct{ startIndex, items int }{
			"": {1, 100}, "count=0": {1, 0}, "count=-1": {1, 0}, "count=5000": {1, 1000}, "startIndex=-3&count=2": {1, 2},
			"startIndex=1001": {1001, 50}, "startIndex=1051": {1051, 0}, "startIndex=9223372036854775807": {1<<63 - 1, 0},
		} {
			page := idp.get("/Users?" + query).ok()
			assert.Equal(t, []int{len(ids), want.startIndex, want.items, want.items}, []int{page.TotalResults, page.StartIndex, page.ItemsPerPage, len(page.Resources)}, query)
		}
		idp.get("/Users?count=many").refused("invalidValue")
	})
}

func TestAPageGoesOnFromTheOneBefore(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		server, idp := start(t, auth.SCIM{}, database)
		ids := loadUsers(t, server, 9)
		expect := func(startIndex, total int, want []string) {
			t.Helper()
			page := idp.get(fmt.Sprint("/Users?count=3&startIndex=", startIndex)).ok()
			assert.Equal(t, want, page.ids())
			assert.Equal(t, total, page.TotalResults)
		}
		expect(1, 9, ids[:3])
		// Only a page that counts or skips the earlier rows can notice this.
		server.Execute(`DELETE FROM remit_users WHERE id = 'u000000'`)
		expect(4, 9, ids[3:6])
		idp.delete("/Users/u000001").done()
		expect(4, 7, ids[5:8])
		expect(7, 7, ids[8:])
	})
}

func TestAttributesAndExcludedAttributes(t *testing.T) {
	t.Parallel()
	server, idp := start(t, auth.SCIM{})
	idp.create("/Users", `"userName":"ann","name":{"givenName":"Ann","familyName":"Lee"},"`+enterprise+`":{"department":"Sales"}`)
	for query, want := range map[string]string{
		"attributes=USERNAME,name.givenName,unknown":                         `"userName":"ann","name":{"givenName":"Ann"},`,
		"attributes=unknown":                                                 ``,
		"excludedAttributes=id,groups,name.givenName,userName," + enterprise: `"active":true,"name":{"familyName":"Lee"},`,
	} {
		assert.JSONEq(t, `{`+want+`"id":"ann","schemas":["`+userURI+`"],"meta":{"resourceType":"User","location":"`+server.URL+`/scim/v2/Users/ann"}}`,
			idp.get("/Users/ann?"+query).ok().text, query)
	}
}

func BenchmarkListEverybody(b *testing.B) {
	benchmarkAtSizes(b, []int{10000, 50000}, func(b *testing.B, idp provider, ids []string) {
		for round := 0; b.Loop(); round++ {
			idp.patch("/Users/"+ids[0], set("title", fmt.Sprint(round))).ok() // No round gains from the one before.
			for from := 1; from <= len(ids); from += 100 {
				assert.Equal(b, ids[from-1:from+99], idp.get(fmt.Sprint("/Users?count=100&startIndex=", from)).ok().ids())
			}
		}
	})
}

func BenchmarkFind(b *testing.B) {
	benchmarkAtSizes(b, []int{1000, 100000}, func(b *testing.B, idp provider, ids []string) {
		last := ids[len(ids)-1]
		for name, find := range map[string]func() reply{
			"userName":   func() reply { return idp.filter("/Users", `userName eq "`+last+`"`) },
			"externalId": func() reply { return idp.filter("/Users", `externalId eq "x-`+last+`"`) },
			"email":      func() reply { return idp.filter("/Users", `emails[type eq "work"].value eq "`+last+`@example.com"`) },
			"last page":  func() reply { return idp.get(fmt.Sprint("/Users?count=100&startIndex=", len(ids)-99)) },
			"member": func() reply {
				return idp.get(`/Groups?excludedAttributes=members&filter=id+eq+%22all%22+and+members+eq+%22` + last + `%22`)
			},
		} {
			b.Run(name, func(b *testing.B) {
				for b.Loop() {
					assert.NotEmpty(b, find().ok().Resources)
				}
			})
		}
	})
}
