package governance_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/testing/remittest"
	"github.com/remit-authz/remit/internal/testing/testinfra"
)

func TestTheDeepestTeamsAndFoldersAreAnsweredOnEveryEngine(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		// One team to a level gives a shared store's plain check its greatest depth, and two give it 32,768 paths.
		for width := 1; width <= 2; width++ {
			server := startWorkspace(t, backend)
			server.Load(func(l *remittest.Loader) {
				l.Register("document:d", nestFolders(l, l.Find("workspace:w"), "f", api.MaxScopeLevels-1))
				nestTeams(l, api.MaxSetLevels, width)
			})
			olivia, ann := server.User("olivia"), server.User("ann")
			olivia.Grant("ann", "maintainer", "team:16-1").OK()
			for _, folder := range []string{"folder:f1", "folder:f40", "folder:f55", "folder:f63"} {
				olivia.Grant("team:1-1#member", "editor", folder).OK()
				assert.True(t, ann.Can("write", "document:d"), folder)
				assert.False(t, ann.Can("delete", "document:d"), folder)
				assert.False(t, server.User("eve").Can("write", "document:d"), folder)
				assert.Len(t, explain(ann, question("write", "document:d")).Paths[0].Via, api.MaxSetLevels)
				assert.Equal(t, []string{"document:d"}, ann.Objects("resource_type", "document"))
				assert.Len(t, subjects(olivia, "write", "document:d").Subjects, 1+width*(api.MaxSetLevels-1)+2)
				olivia.Revoke("team:1-1#member", "editor", folder).OK()
			}

			olivia.SetParent("team:more", "workspace:w").OK()
			assert.Contains(t, olivia.Grant("team:more#member", "member", "team:16-1").Fails(api.CodeConflict), "17 levels")
			assert.Contains(t, olivia.Grant("team:1-1#member", "maintainer", "team:more").Fails(api.CodeConflict), "17 levels")
			assert.Contains(t, olivia.Grant("team:1-1#member", "member", "team:9-1").Fails(api.CodeConflict), "a member of itself")
			assert.Contains(t, olivia.SetParent("folder:f64", "folder:f63").Fails(api.CodeConflict), "65 scopes")
			server.RequireInStep()
		}
	})
}

// docs/architecture.md gives this limit.
func TestAStockCheckReachesTheDeepestWithAResolveLimitOf81(t *testing.T) {
	t.Parallel()
	for limit, reaches := range map[int]bool{80: false, 81: true} {
		server := startWorkspace(t, func(t testing.TB, cfg *config.Config) {
			t.Helper()
			cfg.OpenFGA.URL = testinfra.OpenFGA(t, testinfra.Option{fmt.Sprint("--resolve-node-limit=", limit)})
		})
		server.Load(func(l *remittest.Loader) {
			l.Register("document:d", nestFolders(l, l.Find("workspace:w"), "f", api.MaxScopeLevels-1))
			nestTeams(l, api.MaxSetLevels, 1)
		})
		server.Admin().Grant("ann", "member", "team:16-1").OK()
		server.Load(func(l *remittest.Loader) { l.Grant("team:1-1#member", "admin", l.Find("workspace:w"), rules.Never) })
		allowed, err := server.Store().Check(t.Context(), openfga.Key{Object: "document:d", Relation: "can_write", User: "user:ann"}, server.Now())
		assert.Equal(t, reaches, allowed, "limit %d: %v", limit, err)
	}
}

func TestASubjectInAThousandTeams(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := startWorkspace(t, backend)
		server.Load(func(l *remittest.Loader) {
			workspace := l.Find("workspace:w")
			common := l.Register("document:common", workspace)
			for i := range 1000 {
				team, set := l.Register(fmt.Sprint("team:", i), workspace), fmt.Sprint("team:", i, "#member")
				l.Grant("ann", "member", team, rules.Never)
				l.Grant(set, "viewer", common, rules.Never)
				if i%100 == 99 {
					l.Grant(set, "editor", l.Register(fmt.Sprint("document:", i), workspace), rules.Never)
				}
			}
		})
		ann := server.User("ann")
		assert.True(t, ann.Can("write", "document:999"))
		assert.True(t, ann.Can("read", "document:common"))
		assert.False(t, ann.Can("write", "document:common"))
		assert.False(t, server.User("eve").Can("read", "document:common"))
		assert.Len(t, ann.Objects("resource_type", "document"), 11)
	})
}

func TestAccessThroughSetsLastsAsLongAsItsBestPath(t *testing.T) {
	t.Parallel()
	server := startWorkspace(t)
	in := func(hours time.Duration) rules.Instant { return rules.At(server.Now().Add(hours * time.Hour)) }
	server.Load(func(l *remittest.Loader) {
		workspace := l.Find("workspace:w")
		all, left, right := l.Register("team:all", workspace), l.Register("team:left", workspace), l.Register("team:right", workspace)
		l.Grant("ann", "member", all, in(1))
		l.Grant("ann", "member", left, in(5))
		l.Grant("ann", "member", right, in(3))
		l.Grant("team:left#member", "member", all, in(2))
		l.Grant("team:right#member", "member", all, rules.Never)
		l.Grant("team:all#member", "viewer", l.Register("document:d", workspace), rules.Never)
	})
	ann := server.User("ann")
	for range 3 {
		require.Equal(t, "ann → member of team right → member of team all → viewer on document d → document:read", explain(ann, question("read", "document:d")).Paths[0].Text)
		server.Advance(time.Hour)
	}
	aboutAnn := question("read", "document:d")
	aboutAnn.UserID = "ann"
	assert.Equal(t, api.ReasonExpired, explain(server.User("olivia"), aboutAnn).Reasons[0].Code)
}

func TestInASharedStoreOthersMayAddToSetsAndTakeFromThem(t *testing.T) {
	t.Parallel()
	server := startWorkspace(t, remittest.Remote)
	server.Load(func(l *remittest.Loader) {
		l.Register("document:d", nestFolders(l, l.Find("workspace:w"), "f", 30))
		nestTeams(l, 2, 2)
	})
	olivia := server.User("olivia")
	olivia.Define("workspace:w", api.Roles, "remover", `{"allow":["document:delete"]}`).OK()
	olivia.Grant("team:1-1#member", "viewer", "folder:f2").OK()
	olivia.Grant("team:1-1#member", "remover", "folder:f2").OK()
	olivia.Grant("ann", "member", "team:2-1").OK()
	olivia.Grant("ann", "member", "team:2-2").OK()

	tuple := func(object, relation, user string) openfga.Key {
		return openfga.Key{Object: object, Relation: relation, User: user}
	}
	require.NoError(t, server.Store().Write(t.Context(), []openfga.Tuple{
		{Key: tuple("team:2-1", "member", "user:zed")}, {Key: tuple("folder:f9", "commenter", "user:*")}, {Key: tuple("folder:f1", "editor", "team:2-1#member")},
	}, []openfga.Key{tuple("team:2-1", "member", "user:ann")}))
	assert.True(t, server.User("zed").Can("write", "document:d"))
	assert.True(t, server.User("eve").Can("comment", "document:d"))
	assert.True(t, server.User("ann").Can("delete", "document:d"), "her other team still leads to the custom role")

	require.NoError(t, server.Store().Write(t.Context(), nil, []openfga.Key{tuple("team:2-2", "member", "user:ann")}))
	assert.False(t, server.User("ann").Can("delete", "document:d"))

	olivia.DeleteAll("team:2-1", false).OK()
	olivia.SetParent("team:2-1", "workspace:w").OK()
	olivia.Grant("eve", "member", "team:2-1").OK()
	assert.False(t, server.User("eve").Can("write", "document:d"), "a reused id starts empty")
}

func TestARevocationSaysWhatItCanOfASet(t *testing.T) {
	t.Parallel()
	server := startWorkspace(t)
	admin, olivia := server.Admin(), server.User("olivia")
	for _, team := range []string{"team:inner", "team:outer"} {
		admin.SetParent(team, "workspace:other").OK()
	}
	admin.Grant("team:inner#member", "member", "team:outer").OK()
	admin.Grant("team:outer#member", "guest", "workspace:w").OK()
	remaining := func(client remittest.Client) *api.List[api.Grant] {
		request := api.RevokeAllRequest{Subject: "team:inner#member", Object: remittest.Object("workspace:w")}
		return remittest.Decode[api.DeleteResponse](client.Post("revoke-all", request)).Remaining
	}
	assert.Len(t, remaining(admin).All(), 1)
	assert.Nil(t, remaining(olivia), "how another tenant nests its teams is not hers to see")

	olivia.Grant("user:team:inner#member", "guest", "workspace:w").OK()
	revoked := remittest.Decode[api.ChangeResponse](olivia.Revoke("team:inner#member", "guest", "workspace:w"))
	assert.False(t, revoked.Changed)
	assert.Contains(t, revoked.Warnings.All()[0], "revoke from 'user:team:inner#member'")
}
