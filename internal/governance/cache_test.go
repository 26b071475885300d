package governance_test

import (
	"fmt"
	"net/http"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func TestAChangeInOneTenantLeavesAnothersCacheWarm(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	loads := func(user, project string) uint64 {
		stats := server.Journal().Stats
		before := stats().CacheLoads
		require.True(t, server.User(user).Can("read", project))
		return stats().CacheLoads - before
	}
	require.Positive(t, loads("greta", "project:g1"))
	loads("olivia", "project:p1")

	olivia := server.User("olivia")
	olivia.Define("organization:acme", api.Roles, "clerk", `{"allow":["agent:read"]}`).OK()
	olivia.SetParent("agent:a", "project:p1").OK()
	olivia.SetParent("agent:a", "project:p2").OK()
	olivia.DeleteAll("project:p2", true).OK()
	olivia.Grant("greta", "clerk", "organization:acme").OK()
	assert.Zero(t, loads("greta", "project:g1"))
	assert.Positive(t, loads("olivia", "project:p1"))
}

func TestANewMemberAndAMovedFolderLeaveTheRestOfTheCacheWarm(t *testing.T) {
	t.Parallel()
	server := startWorkspace(t)
	server.Load(func(l *remittest.Loader) {
		l.Register("document:d", nestFolders(l, l.Find("workspace:w"), "kept", 3))
		nestFolders(l, l.Find("workspace:w"), "moved", 3)
		nestTeams(l, 2, 1)
	})
	olivia, ann, stats := server.User("olivia"), server.User("ann"), server.Journal().Stats
	olivia.Grant("team:1-1#member", "viewer", "folder:kept1").OK()
	olivia.Grant("ann", "member", "team:2-1").OK()
	require.True(t, ann.Can("read", "document:d"))

	olivia.Grant("bob", "member", "team:2-1").OK()
	olivia.Grant("cy", "member", "team:1-1").OK()
	olivia.SetParent("folder:moved2", "folder:kept2").OK()
	before := stats().CacheLoads
	require.True(t, ann.Can("read", "document:d"))
	assert.Zero(t, stats().CacheLoads-before)
}

func TestAnAnswerThatWasGivenBeforeStillFollowsTheClock(t *testing.T) {
	t.Parallel()
	server := startWorkspace(t)
	admin, end := server.Admin(), server.Now().Add(time.Hour)
	until := func(change api.Change) api.Change {
		change.ExpiresAt = &end
		return change
	}
	admin.Define("workspace:w", api.Permissions, "read-today", fmt.Sprintf(
		`{"resource":"document","action":"read","condition":{"DateLessThan":{"request.time":%q}}}`, end.Format(time.RFC3339Nano))).OK()
	apply(admin, creation("document:d", "workspace:w"), creation("team:inner", "workspace:w"), creation("team:outer", "workspace:w"),
		granting("team:outer#member", "viewer", "document:d"), until(granting("team:inner#member", "member", "team:outer")),
		until(granting("direct", "viewer", "document:d")), granting("nested", "member", "team:inner"),
		granting("conditional", "read-today", "workspace:w"), until(granting("inspector", "admin", "workspace:w")))
	forOlivia := question("read", "document:d")
	forOlivia.User = "olivia"
	for _, want := range []bool{true, false} {
		for range 3 {
			for _, user := range []string{"direct", "nested", "conditional"} {
				assert.Equal(t, want, server.User(user).Can("read", "document:d"), user)
			}
			assert.Equal(t, want, server.User("inspector").Post("check", forOlivia).Status == http.StatusOK)
		}
		server.Advance(2 * time.Hour)
	}
}

func TestAnAnswerThatWasGivenBeforeEndsWithItsPrerequisite(t *testing.T) {
	t.Parallel()
	server := remittest.Start(t, remittest.Catalog("../../testdata/catalogs/guards/prerequisites.yaml"))
	membership := granting("ed", "member", "workspace:w")
	membership.ExpiresAt = new(server.Now().Add(time.Hour))
	apply(server.Admin(), granting("olivia", "owner", "workspace:w"), creation("document:d", "workspace:w"), membership, granting("ed", "editor", "document:d"))
	for _, want := range []bool{true, false} {
		for range 3 {
			assert.Equal(t, want, server.User("ed").Can("write", "document:d"))
		}
		server.Advance(2 * time.Hour)
	}
}

// Each step gives or takes access in another way, while readers keep the caches full.
// An answer counts if no step was under way from its question to its reply.
func TestNoAnswerIsStaleWhileChangesAndExpiryRaceTheChecks(t *testing.T) {
	t.Parallel()
	for name, options := range map[string][]remittest.Option{
		"sqlite": nil, "tiny cache": {remittest.CacheBytes(4 << 10)}, "postgres": {remittest.Postgres},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			race := func(server *remittest.Server, object string, steps []func()) {
				reader := server
				if server.Config.DatabaseURL != "" {
					var err error
					reader, err = server.Another()
					require.NoError(t, err)
				}
				raceChecks(t, reader.User("eve").Unchecked(), object, steps)
			}
			acme, workspace := startAcme(t, options...), startWorkspace(t, options...)
			race(acme, "agent:a", flips(acme))
			race(workspace, "document:d", flipsThroughSets(workspace))
		})
	}
}

// flipsThroughSets is flips for document d, by teams, folders, links and attributes.
func flipsThroughSets(server *remittest.Server) []func() {
	server.Load(func(l *remittest.Loader) {
		l.Register("document:d", nestFolders(l, l.Find("workspace:w"), "f", 3))
		nestFolders(l, l.Find("workspace:w"), "shared", 2)
		nestTeams(l, 3, 1)
	})
	admin := server.Admin().Unchecked()
	admin.Define("workspace:w", api.Permissions, "read-open", `{"resource":"document","action":"read","condition":{"Equals":{"scope.folder.open":true}}}`).OK()
	admin.Grant("eve", "read-open", "workspace:w").OK()
	admin.Grant("team:1-1#member", "viewer", "folder:f1").OK()
	admin.Grant("eve", "viewer", "folder:shared1").OK()
	link := api.GrantRequest{Anyone: true, Relation: "viewer", Object: remittest.Object("folder:f2")}
	open := func(is bool) {
		admin.Post("set-attributes", api.SetAttributesRequest{Object: remittest.Object("folder:f3"), Attributes: api.Attributes{"open": is}}).OK()
	}
	return []func(){
		func() { admin.Grant("eve", "member", "team:3-1").OK() },
		func() { admin.Revoke("team:3-1#member", "member", "team:2-1").OK() },
		func() { admin.Grant("team:3-1#member", "maintainer", "team:2-1").OK() },
		func() { admin.DeleteAll("team:3-1", false).OK() },
		func() {
			admin.SetParent("team:3-1", "workspace:w").OK()
			admin.Grant("team:3-1#member", "member", "team:2-1").OK()
			admin.Grant("eve", "member", "team:3-1").OK()
		},
		func() { admin.Revoke("eve", "member", "team:3-1").OK() },
		func() { admin.SetParent("folder:f2", "folder:shared2").OK() },
		func() { admin.SetParent("folder:f2", "folder:f1").OK() },
		func() { admin.Post("grant", link).OK() },
		func() { admin.Post("revoke", link).OK() },
		func() { open(true) },
		func() { open(false) },
	}
}

// flips returns steps that give eve and take from her, in turn, the reading of agent a.
func flips(server *remittest.Server) []func() {
	admin := server.Admin().Unchecked()
	admin.SetParent("agent:a", "project:p1").OK()
	admin.Grant("eve", "viewer", "project:p2").OK()
	admin.Define("project:p1", api.Roles, "clerk", `{}`).OK()
	admin.Grant("eve", "clerk", "project:p1").OK()
	server.Load(func(l *remittest.Loader) { // too many for one read, unlike the project's
		for i := range 100 {
			l.Grant("staff-"+strconv.Itoa(i), "viewer", l.Find("organization:acme"), rules.Never)
		}
	})
	return []func(){
		func() { admin.Grant("eve", "viewer", "project:p1").OK() },
		func() { admin.Revoke("eve", "viewer", "project:p1").OK() },
		func() { admin.Grant("eve", "viewer", "organization:acme").OK() },
		func() { admin.Revoke("eve", "viewer", "organization:acme").OK() },
		func() { admin.SetParent("agent:a", "project:p2").OK() },
		func() { admin.SetParent("agent:a", "project:p1").OK() },
		func() { admin.Define("project:p1", api.Roles, "clerk", `{"allow":["agent:read"]}`).OK() },
		func() { admin.Define("project:p1", api.Roles, "clerk", `{}`).OK() },
		func() {
			expiry := server.Now().Add(time.Minute)
			admin.Post("grant", api.GrantRequest{Subject: "eve", Relation: "viewer", Object: remittest.Object("agent:a"), ExpiresAt: &expiry}).OK()
		},
		func() { server.Advance(time.Minute) },
	}
}

func raceChecks(t *testing.T, eve remittest.Client, object string, steps []func()) {
	// phase is odd during a step. Of the even ones, every other one allows.
	var phase atomic.Int64
	var done atomic.Bool
	ask := func() {
		before, allowed := phase.Load(), eve.Can("read", object)
		if before%2 == 0 && phase.Load() == before {
			assert.Equal(t, before%4 == 2, allowed, "after step %d", before/2)
		}
	}
	var readers sync.WaitGroup
	defer readers.Wait()
	defer done.Store(true)
	for range 3 {
		readers.Go(func() {
			for !done.Load() {
				ask()
			}
		})
	}
	for i := range 5 * len(steps) {
		phase.Add(1)
		steps[i%len(steps)]()
		phase.Add(1)
		ask()
	}
}
