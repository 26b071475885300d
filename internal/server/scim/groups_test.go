package scim_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func TestPatchOfAGroup(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		_, idp := start(t, auth.SCIM{}, database)
		for _, name := range []string{"a", "b", "c"} {
			idp.create("/Users", `"userName":"`+name+`"`)
		}
		group := idp.create("/Groups", `"displayName":"staff"`)
		for operations, want := range map[string][]string{
			members("add", "c", "c", "a"):                                  {"a", "b", "c"},
			members("remove", "a", "c", "nobody", "no id"):                 {"b"},
			`{"op":"remove","path":"members[value eq\"b\"]"}`:              {"a"},
			members("remove"):                                              {"a", "b"},
			members("replace", "c", "b"):                                   {"b", "c"},
			members("replace"):                                             nil,
			members("add", "c") + "," + members("remove", "c", "a"):        {"b"},
			members("remove", "a") + "," + members("add", "a"):             {"a", "b"},
			members("add", "c") + `,{"op":"remove","path":"members"}`:      nil,
			`{"op":"remove","path":"members"},` + members("add", "a", "c"): {"a", "c"},
			`{"op":"add","value":{"members":[{"value":"c"}]}}`:             {"a", "b", "c"},
			`{"op":"replace","value":{"displayName":"STAFF"}}`:             {"a", "b"},
		} {
			idp.put(group, `"displayName":"staff","members":`+memberList("a", "b")).ok()
			assert.Equal(t, want, idp.patch(group+"?attributes=members", operations).ok().memberIDs(), operations)
			assert.Equal(t, want, idp.get(group).ok().memberIDs(), operations)
		}

		idp.put(group, `"displayName":"staff","members":`+memberList("a", "b")).ok()
		for operation, scimType := range map[string]string{
			members("add", "nobody"):                                    "invalidValue",
			members("add", "staff"):                                     "invalidValue",
			`{"op":"remove","path":"members","value":[{"$ref":"b"}]}`:   "invalidValue",
			`{"op":"remove","path":"displayName"}`:                      "mutability",
			`{"op":"remove","path":"members[value sw \"b\"]"}`:          "invalidPath",
			`{"op":"remove","path":"members.value"}`:                    "invalidPath",
			`{"op":"remove","path":"members[value ne \"b\"]"}`:          "invalidFilter",
			`{"op":"remove","path":"members[display eq \"somebody\"]"}`: "invalidFilter",
		} {
			idp.patch(group, members("add", "c"), members("remove", "nobody-else"), operation).refused(scimType)
			assert.Equal(t, []string{"a", "b"}, idp.get(group).memberIDs(), "a refused request changes nothing")
			assert.Equal(t, []string{"b", "c"}, idp.patch(group+"?attributes=members", operation, members("remove", "a"), members("add", "c")).ok().memberIDs())
			idp.patch(group, members("replace", "a", "b")).done()
		}
		assert.Empty(t, idp.put(group, `"displayName":"staff"`).ok().Members)
	})
}

func TestNoFaultKeepsSomebodyInAGroup(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		_, idp := start(t, auth.SCIM{}, database)
		for _, name := range []string{"a", "b", "c", "gone"} {
			idp.create("/Users", `"userName":"`+name+`"`)
		}
		idp.delete("/Users/gone").done()
		idp.create("/Groups", `"displayName":"taken"`)
		group := idp.create("/Groups", `"displayName":"staff"`)
		for _, test := range []struct {
			name, member string
			status       int
		}{{"staff", "gone", 400}, {"staff", "absent", 400}, {"staff", "no id", 400}, {"TAKEN", "c", 409}, {"", "c", 400}} {
			idp.patch(group, members("replace", "a", "b")).done()
			fields := `"displayName":"` + test.name + `","members":`
			idp.put(group, fields+memberList("a", "b", test.member, "c")).is(test.status)
			assert.Equal(t, []string{"a", "b"}, idp.get(group).memberIDs())
			got := idp.put(group, fields+memberList("b", test.member, "c")).ok()
			assert.Equal(t, []string{"b", "c"}, got.memberIDs())
			assert.Equal(t, "staff", got.DisplayName)
			assert.Equal(t, got.text, idp.get(group).text)
		}

		for _, unreadable := range []string{`7`, `[{"$ref":"b"}]`, `[{"value":"b"},null]`, `[`} {
			idp.put(group, `"displayName":"staff","members":`+unreadable).is(http.StatusBadRequest)
			idp.patch(group, `{"op":"remove","path":"members"}`, `{"op":"add","path":"members","value":`+unreadable+`}`).is(http.StatusBadRequest)
		}
		assert.Equal(t, []string{"b", "c"}, idp.get(group).memberIDs(), "a list that cannot be read takes nobody out")

		idp.patch(group, members("add", "b"), `{"op":"replace","path":"members","value":[{"value":"c"},{"display":"b"}]}`).is(http.StatusBadRequest)
		idp.patch(group, `{"op":"remove","path":"members","value":[{"value":"b"},null]}`).done()
		assert.Equal(t, []string{"c"}, idp.get(group).memberIDs())
		idp.patch(group, members("remove", "c"), members("replace", "a"), set("description", "unknown")).done()
		assert.Equal(t, []string{"a"}, idp.get(group).memberIDs())
	})
}

func TestAnUpdateHandsNoGroupToAnother(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		server, idp := start(t, auth.SCIM{GroupIsExternal: true}, database)
		ids := loadUsers(t, server, 3)
		group := idp.create("/Groups", `"displayName":"staff","externalId":"g1","members":`+memberList(ids[:2]...))
		idp.patch(group, set("externalId", "g2")).clashes()
		idp.patch(group, `{"op":"remove","path":"externalId"}`).clashes()
		idp.patch(group, set("externalId", "g1")).done()
		idp.put(group, `"displayName":"staff","externalId":"g2","members":`+memberList(ids[1:]...)).clashes()
		got := idp.get(group)
		assert.Equal(t, "g1", got.ExternalID)
		assert.Equal(t, ids[1:2], got.memberIDs(), "the other group's members do not join")
	})
}

func TestAGroupsNameIsFixedAndNotReused(t *testing.T) {
	t.Parallel()
	server, idp := start(t, auth.SCIM{})
	putRecord(server, "ann", api.UserBody{Groups: []string{"admins"}})
	assert.Equal(t, []string{"ann"}, idp.post("/Groups", `"displayName":"admins","members":[]`).is(http.StatusCreated).memberIDs())
	other := idp.create("/Groups", `"displayName":"other"`)
	idp.post("/Groups", `"displayName":"ADMINS"`).clashes()
	idp.put(other, `"displayName":"Admins"`).clashes()
	idp.post("/Groups", `"members":[]`).refused("invalidValue")

	idp.patch("/Groups/admins", `{"op":"replace","path":"displayName","value":"operators"}`).done()
	assert.Equal(t, []string{"admins"}, idp.find("/Groups", `displayName eq "Operators"`))
	assert.Empty(t, idp.find("/Groups", `displayName eq "admins"`))
	idp.post("/Groups", `"displayName":"admins"`).clashes()
	assert.Equal(t, []string{"admins"}, record(server, "ann").Groups)
}

func TestEachChangeOfAGroupIsAudited(t *testing.T) {
	t.Parallel()
	server, idp := start(t, auth.SCIM{})
	loadUsers(t, server, 2)
	group := idp.create("/Groups", `"displayName":"staff","members":`+memberList("u000000"))
	idp.patch(group, members("add", "u000000", "u000001")).done()
	idp.delete(group).done()

	var events []string
	for _, event := range trail(server) {
		if event.Actor == "remit:scim" {
			assert.NotEmpty(t, event.RequestID)
			events = append(events, event.Operation+" "+event.Subject)
		}
	}
	assert.Equal(t, []string{
		"put-scim-group group:staff", "put-user user:u000000", "put-user user:u000001",
		"delete-scim-group group:staff", "put-user user:u000000", "put-user user:u000001",
	}, events)
	assert.Empty(t, record(server, "u000001").Groups)
}

func TestAGroupOfTenThousand(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		server, idp := start(t, auth.SCIM{}, database)
		server.Admin().Grant("group:all", "viewer", acme).OK()
		ids := loadUsers(t, server, 10000)
		group := idp.create("/Groups", `"displayName":"all","members":`+memberList(ids...))
		for _, id := range []string{ids[0], ids[5000], ids[9999]} {
			idp.patch(group, `{"op":"remove","path":"members[value eq \"`+id+`\"]"}`).done()
			assert.False(t, server.User(id).Can("read", acme))
			assert.True(t, server.User(ids[1]).Can("read", acme))
			idp.patch(group, members("Add", id)).done()
			assert.True(t, server.User(id).Can("read", acme))
		}
		require.Equal(t, ids, idp.get(group).ok().memberIDs())
		assert.Less(t, len(idp.get("/Groups?excludedAttributes=members").ok().text), 500)
	})
}

func BenchmarkOneMemberJoinsAndLeaves(b *testing.B) {
	benchmarkAtSizes(b, []int{100, 10000}, func(b *testing.B, idp provider, _ []string) {
		idp.create("/Users", `"userName":"ann"`)
		for b.Loop() {
			idp.patch("/Groups/all", members("add", "ann")).done()
			idp.patch("/Groups/all", `{"op":"remove","path":"members[value eq \"ann\"]"}`).done()
		}
	})
}

// benchmarkAtSizes measures on each database, with so many users, all of them in the group "all".
func benchmarkAtSizes(b *testing.B, sizes []int, measure func(b *testing.B, idp provider, ids []string)) {
	for name, database := range databases {
		for _, size := range sizes {
			b.Run(fmt.Sprint(name, "/", size), func(b *testing.B) {
				server, idp := start(b, auth.SCIM{}, database)
				idp.create("/Groups", `"displayName":"all"`)
				measure(b, idp, loadUsers(b, server, size, "all"))
			})
		}
	}
}
