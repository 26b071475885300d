package scim_test

import (
	"bytes"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/server"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func TestDeactivationDeniesTheNextCheckOnAnotherReplica(t *testing.T) {
	t.Parallel()
	first, idp := start(t, auth.SCIM{}, remittest.Postgres)
	second, err := first.Another()
	require.NoError(t, err)
	first.Admin().Grant("group:staff", "viewer", acme).OK()
	ann := second.User("ann")
	idp.create("/Groups", `"displayName":"staff"`)
	idp.create("/Users", `"userName":"ann"`)

	for _, leave := range []func(){
		func() { idp.patch("/Users/ann", deactivate).ok() },
		func() { idp.put("/Users/ann", `"userName":"ann","active":false`).ok() },
		func() { idp.patch("/Groups/staff", members("remove", "ann")).done() },
		func() { idp.delete("/Users/ann").done() },
	} {
		idp.put("/Users/ann", `"userName":"ann","active":true`).ok()
		idp.patch("/Groups/staff", members("add", "ann")).done()
		for range 3 { // The answer is now cached.
			require.True(t, ann.Can("read", acme))
		}
		leave()
		assert.False(t, ann.Can("read", acme))
	}
}

func TestDeactivatingIsNeverRefused(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		server, idp := start(t, auth.SCIM{TrustEmail: true}, database)
		server.Admin().Grant("ann", "owner", acme).OK()
		idp.create("/Users", `"userName":"ann","title":"Chef"`)
		idp.create("/Users", `"userName":"bob","emails":[{"value":"bob@example.com"}]`)
		for _, doubtful := range []string{
			`"userName":"BOB"`, `"userName":null`, `"name":7`, `"nickName":"a\u0000"`,
			"\"nickName\":\"\xff\"", `"nickName":"\ud83d"`, `"nickName":"` + strings.Repeat("x", api.MaxAttributesBytes) + `"`, `"externalId":"a\n"`,
			`"title":"a","title":"b"`, `"x":1e999`, `"urn:example:User:active":true`,
		} {
			if !strings.Contains(doubtful, "userName") {
				doubtful += `,"userName":"ann"`
			}
			for _, send := range []func(active string) reply{
				func(active string) reply { return idp.put("/Users/ann", doubtful+`,"active":`+active) },
				func(active string) reply {
					return idp.patch("/Users/ann", `{"op":"replace","value":{`+doubtful+`}}`, `{"op":"Replace","path":"active","value":`+active+`}`)
				},
			} {
				assert.Contains(t, []int{400, 409, 413}, send("true").status, doubtful)
				require.True(t, server.User("ann").Can("read", acme))
				got := send(`"False"`).ok()
				assert.False(t, server.User("ann").Can("read", acme), doubtful)
				assert.Equal(t, `"Chef"`, got.attribute("title"))
				idp.patch("/Users/ann", `{"op":"replace","path":"active","value":true}`).ok()
			}
		}
		assert.False(t, idp.put("/Users/ann", `"userName":"ann","emails":[{"value":"bob@example.com"}],"active":false`).ok().Active)
		idp.patch("/Users/ann", reactivate).clashes()
		idp.put("/Users/ann", `"userName":"ann","active":true`).ok()
		assert.False(t, idp.patch("/Users/ann", `{"op":"move"}`, `7`, `{"op":"add","path":"no such","value":1}`, deactivate).ok().Active)
	})
}

func TestNoURNHidesADeactivationOrARemoval(t *testing.T) {
	t.Parallel()
	_, idp := start(t, auth.SCIM{})
	user := idp.create("/Users", `"userName":"ann"`)
	group := idp.create("/Groups", `"displayName":"staff","members":`+memberList("ann"))
	for _, uri := range []string{"urn:example:2.0:User", enterprise} {
		idp.patch(user, set(uri+":active", "False")).refused("invalidPath")
		idp.put(user, `"userName":"ann","`+uri+`:Active":false`).refused("invalidPath")
		idp.patch(group, `{"op":"remove","path":"`+uri+`:members[value eq \"ann\"]"}`).refused("invalidPath")
		idp.put(group, `"displayName":"staff","`+uri+`:members":`+memberList("ann")).refused("invalidPath")
	}
	assert.False(t, idp.patch(user, set("urn:scim:schemas:core:2.0:User:active", "False")).ok().Active)
	idp.patch(group, `{"op":"remove","path":"urn:scim:schemas:core:2.0:Group:members"}`).done()
	assert.Empty(t, idp.get(group).ok().Members)
}

func TestOnlyActiveTrueReactivates(t *testing.T) {
	t.Parallel()
	_, idp := start(t, auth.SCIM{})
	assert.False(t, idp.post("/Users", `"userName":"ann","active":false`).is(http.StatusCreated).Active)
	assert.False(t, idp.put("/Users/ann", `"userName":"ann"`).ok().Active)
	assert.False(t, idp.put("/Users/ann", `"userName":"ann","active":null`).ok().Active)
	assert.False(t, idp.patch("/Users/ann", `{"op":"remove","path":"active"}`).ok().Active)
	idp.patch("/Users/ann", `{"op":"replace","path":"active","value":"yes"}`).refused("invalidValue")
	assert.True(t, idp.patch("/Users/ann", deactivate, `{"op":"add","value":{"ACTIVE":true}}`).ok().Active)
}

func TestANewColleagueDoesNotInheritALeaversAccess(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		server, idp := start(t, auth.SCIM{TrustEmail: true}, database)
		server.Admin().Grant("ann", "viewer", acme).OK()
		idp.create("/Users", `"userName":"ann","externalId":"e1","emails":[{"value":"ann@example.com"}]`)
		idp.create("/Users", `"userName":"bob"`)
		idp.create("/Groups", `"displayName":"staff","members":`+memberList("ann", "bob"))
		idp.patch("/Users/ann", `{"op":"replace","path":"userName","value":"anna"}`).ok()
		idp.post("/Users", `"userName":"ann","externalId":"e2"`).clashes()
		idp.delete("/Users/ann").done()
		idp.delete("/Users/bob").done()

		idp.get("/Users/ann").missing()
		idp.delete("/Users/ann").missing()
		idp.put("/Users/ann", `"userName":"ann","active":true`).missing()
		idp.patch("/Groups/staff", members("add", "ann")).refused("invalidValue")
		assert.Zero(t, idp.get("/Users").ok().TotalResults)
		assert.Empty(t, idp.find("/Users", `userName eq "anna"`))
		assert.Empty(t, idp.get("/Groups/staff").ok().Members)
		for _, newcomer := range []string{
			`"userName":"ann"`, `"userName":"ann","externalId":"e2"`, `"userName":"ANNA","externalId":"E1"`, `"userName":"bob"`,
			`"userName":"other","emails":[{"value":"ann@example.com"}]`,
		} {
			assert.Contains(t, idp.post("/Users", newcomer).clashes(), "revoke=true")
		}
		assert.False(t, server.User("ann").Can("read", acme))

		back := idp.post("/Users", `"userName":"anna","externalId":"e1"`).is(http.StatusCreated)
		assert.Equal(t, "ann", back.ID)
		assert.Empty(t, back.Groups)
		assert.True(t, server.User("ann").Can("read", acme))

		idp.delete("/Users/ann").done()
		server.Admin().Unchecked().Do(http.MethodDelete, recordPath("ann")+"?revoke=true", nil).OK()
		idp.create("/Users", `"userName":"ann","externalId":"e2"`)
		assert.False(t, server.User("ann").Can("read", acme))
	})
}

func TestAnUpdateHandsNoRecordToANewcomer(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		server, idp := start(t, auth.SCIM{}, database)
		server.Admin().Grant("ann", "viewer", acme).OK()
		user := idp.create("/Users", `"userName":"ann","externalId":"e1"`)
		const unset = `{"op":"remove","path":"externalId"}`
		assert.Equal(t, "e1", idp.patch(user, unset, deactivate).ok().ExternalID)
		for _, refused := range []reply{
			idp.put(user, `"userName":"ann","externalId":"e2","active":true`), idp.put(user, `"userName":"ann","externalId":"e2"`),
			idp.patch(user, reactivate, set("externalId", "e2")), idp.patch(user, unset), idp.post("/Users", `"userName":"ANN","externalId":"e2"`),
			idp.put(user, `"userName":"ann","externalId":"e2","active":false`),
		} {
			assert.Contains(t, refused.clashes(), "revoke=true")
		}
		idp.put(user, `"userName":"ann","externalId":"e2","active":false,"displayName":5`).is(http.StatusBadRequest)
		assert.False(t, server.User("ann").Can("read", acme))
		assert.True(t, idp.put(user, `"userName":"ann","externalId":"e1","active":true`).ok().Active)
	})
}

func TestAnAdoptedRecordsExternalIDIsItsID(t *testing.T) {
	t.Parallel()
	server, idp := start(t, auth.SCIM{IDIsExternal: true})
	putRecord(server, "e1", api.UserBody{})
	idp.put("/Users/e1", `"userName":"ann","externalId":"e2"`).clashes()
	idp.put("/Users/e1", `"userName":"ann","externalId":"e1"`).ok()
	idp.patch("/Users/e1", `{"op":"remove","path":"externalId"}`).clashes()
}

func TestALeaverKeepsTheirAddress(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, database remittest.Option) {
		server, idp := start(t, auth.SCIM{TrustEmail: true}, database)
		const emails = `,"emails":[{"type":"work","value":"ann@example.com"}]`
		user := idp.create("/Users", `"userName":"ann"`+emails)
		for _, operations := range [][]string{{set(workEmail, "old@example.com"), deactivate}, {set(workEmail, "older@example.com")}, {`{"op":"remove","path":"emails"}`}} {
			assert.NotContains(t, idp.patch(user, operations...).ok().text, "ann@example.com")
			assert.Equal(t, "ann@example.com", record(server, "ann").Email)
			assert.Contains(t, idp.post("/Users", `"userName":"new"`+emails).clashes(), "revoke=true")
		}
		idp.patch(user, reactivate).ok()
		assert.Empty(t, record(server, "ann").Email)
	})
}

func TestTheLogHasWhatNoProviderShows(t *testing.T) {
	t.Parallel()
	stopped, idp := start(t, auth.SCIM{})
	stopped.Admin().Grant("ann", "owner", acme).OK()
	idp.create("/Users", `"userName":"ann"`)
	stopped.Stop()
	var log bytes.Buffer
	app, err := server.New(t.Context(), stopped.Config, server.Options{Logger: slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))})
	require.NoError(t, err)
	listener := httptest.NewServer(app.Handler())
	idp = providerAt(t, listener.URL, secret)

	idp.patch("/Users/ann", deactivate, `{"op":"add","path":"title","value":7}`).ok()
	idp.patch(idp.create("/Groups", `"displayName":"eng","members":`+memberList("ann")), members("replace", "nobody")).done()
	stopped.Execute(`ALTER TABLE remit_scim_groups RENAME TO elsewhere`)
	for _, failed := range []reply{idp.get("/Groups"), idp.get("/Groups/staff"), idp.patch("/Groups/staff", members("add", "ann"))} {
		assert.NotContains(t, failed.fails(http.StatusServiceUnavailable, ""), "remit_scim_groups")
		assert.Equal(t, "1", failed.header.Get("Retry-After"))
	}
	listener.Close()
	require.NoError(t, app.Close())

	assert.Regexp(t, `level=WARN .*subject=user:ann .*'acme'.*owner`, log.String())
	assert.Regexp(t, `level=WARN .*subject=user:ann .*left out: title`, log.String())
	assert.Regexp(t, `level=WARN .*subject=group:eng .*left out: members: .*'nobody'`, log.String())
	assert.Regexp(t, `level=ERROR .*remit_scim_groups`, log.String())
	assert.NotContains(t, log.String(), secret)
}

func TestRemovingALeaverWarnsOfAnAddressThatIsNotTrusted(t *testing.T) {
	t.Parallel()
	server, idp := start(t, auth.SCIM{})
	admin := server.Admin()
	admin.Grant("olivia", "owner", acme).OK()
	admin.Grant("ann@example.com", "viewer", acme).OK()
	idp.create("/Users", `"userName":"ann","emails":[{"value":"Ann@example.com"},{"value":"idle@example.com"}]`)
	idp.create("/Users", `"userName":"bob"`)
	warnings := func(r remittest.Reply) string {
		return strings.Join(remittest.Decode[api.DeleteResponse](r).Warnings.All(), "\n")
	}
	const want = "'ann@example.com' may be the same person, and still holds grants: if so, revoke all that it holds too"
	assert.Equal(t, want, warnings(admin.Post("revoke-all", api.RevokeAllRequest{Subject: "ann"})))
	assert.Empty(t, warnings(server.User("olivia").Post("revoke-all", api.RevokeAllRequest{Subject: "ann", Object: remittest.Object(acme)})))
	assert.Equal(t, want, warnings(admin.Do(http.MethodDelete, remittest.UserPath("ann")+"?revoke=true", nil)))
	assert.Contains(t, warnings(admin.Do(http.MethodDelete, remittest.UserPath("bob"), nil)), "can no longer deactivate")

	idp.create("/Users", `"userName":"cy@example.com"`)
	for revoked, left := range map[string]string{"cy@example.com": "user:cy@example.com", "user:cy@example.com": "cy@example.com"} {
		admin.Grant(left, "viewer", acme).OK()
		admin.Grant(revoked, "viewer", acme).OK()
		assert.Contains(t, warnings(admin.Post("revoke-all", api.RevokeAllRequest{Subject: revoked})), "'"+left+"' may be the same person")
	}
}
