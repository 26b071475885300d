package state_test

import (
	"fmt"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

const manyGrants = 11000

func TestALargeChangeHoldsUpNoCheckAndLeavesOtherTenantsCached(t *testing.T) {
	t.Parallel()
	server := startWithLeaver(t, manyGrants, remittest.Postgres)
	replicas := []*remittest.Server{server, another(t, server)}
	var others api.BatchCheckRequest
	server.Load(func(l *remittest.Loader) {
		for i := range 300 {
			project := l.Register("project:g"+strconv.Itoa(i), l.Find("organization:globex"))
			l.Grant("gus", "viewer", project, rules.Never)
			others.Checks = append(others.Checks, api.CheckRequest{Action: "read", Object: project.Address()})
		}
	})
	loadsOfOthers := func(replica *remittest.Server) uint64 {
		before := replica.Journal().Stats().CacheLoads
		require.True(t, remittest.Decode[api.BatchCheckResponse](replica.User("gus").Post("batch-check", others)).All)
		return replica.Journal().Stats().CacheLoads - before
	}

	// The change stops among its tuples, with all of its rows written.
	obstacle, err := server.SQL().BeginTx(t.Context(), nil)
	require.NoError(t, err)
	_, err = obstacle.ExecContext(t.Context(), `SELECT FROM tuple WHERE object_id = '5000' FOR UPDATE`)
	require.NoError(t, err)
	revoked := make(chan remittest.Reply, 1)
	go func() { revoked <- revokeAll(server) }()
	require.Eventually(t, func() bool {
		return server.Count(`SELECT COUNT(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'transactionid'`) > 0
	}, patience, 20*time.Millisecond)
	for _, replica := range replicas {
		assert.Positive(t, loadsOfOthers(replica))
		assert.True(t, replica.User("leaver").Can("read", "agent:1"))
		assert.Len(t, replica.User("leaver").Objects("limit", "10"), 10)
		replica.Admin().Get("audit", remittest.Query("organization:acme")).OK()
		probe(replica, "/readyz").OK()
	}

	require.NoError(t, obstacle.Rollback())
	assert.Equal(t, manyGrants, remittest.Decode[api.DeleteResponse](<-revoked).DeletedCount)
	for _, replica := range replicas {
		assert.False(t, replica.User("leaver").Can("read", "agent:1"))
		assert.Zero(t, loadsOfOthers(replica))
	}
}

func TestAReadThatChangesKeepOvertakingAnswersFromOneMomentWithoutWaiting(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, backend remittest.Option) {
		server := start(t, backend)
		calls, allowed, release := 0, false, func() {}
		require.NoError(t, server.Journal().Read(t.Context(), server.Now(), func(view *state.View) error {
			// Each try is overtaken. In the third, ada loses her role and a writer then keeps the turn.
			if calls++; calls < 3 {
				server.Admin().Grant(fmt.Sprint("user-", calls), "user", "repository:r").OK()
			} else {
				server.Admin().Revoke("ada", "admin", "repository:r").OK()
				mayRead(server, "ada").Fails(api.CodeDenied)
				release = holdTurn(t, server)
			}
			allowed = mayDelete(t, view, "ada")
			return nil
		}))
		release()
		assert.Equal(t, 3, calls)
		assert.True(t, allowed, "as it was when the try began, with OpenFGA's confirmation")
		mayRead(server, "ada").Fails(api.CodeDenied)
	})
}

func mayDelete(t *testing.T, view *state.View, user string) bool {
	t.Helper()
	repository, err := view.Object(view.Catalog().Kind("repository"), "r")
	require.NoError(t, err)
	who := rules.Subject{Names: subject.NamesOf(subject.User(user))}
	verdict, err := view.Decide(rules.Question{Subject: who, Permission: repository.Kind.Delete, On: repository}, state.OneProof)
	return verdict.Allowed && err == nil
}

func TestAReadDoesNotTakeALaterRevokeInARemoteStoreForAFault(t *testing.T) {
	t.Parallel()
	server := start(t, remittest.Remote, onlyWriter, remittest.CacheBytes(0))
	calls, allowed := 0, false
	require.NoError(t, server.Journal().Read(t.Context(), server.Now(), func(view *state.View) error {
		switch calls++; calls {
		case 1, 2:
			server.Admin().Grant("ada", "repository:"+[]string{"read", "delete"}[calls-1], "repository:r").OK()
		case 3:
			server.Admin().Revoke("ada", "admin", "repository:r").OK()
		}
		allowed = mayDelete(t, view, "ada")
		return nil
	}))
	assert.Equal(t, 4, calls)
	assert.True(t, allowed, "by her direct grant")
}

func TestAListThatABatchTearsWaitsOnceForItsSnapshot(t *testing.T) {
	t.Parallel()
	server := start(t)
	var taken []string
	turn := func(name string) func() (func(), error) {
		return func() (func(), error) {
			taken = append(taken, name)
			return func() { taken = append(taken, "done") }, nil
		}
	}
	turns, batches := state.Turns{ForRound: turn("round"), ForSnapshot: turn("snapshot")}, 0
	require.NoError(t, server.Journal().ReadRounds(t.Context(), server.Now, turns, func(round state.Round) error {
		nothing := func(*state.View) error { return nil }
		require.NoError(t, round(nothing))
		batches++
		grant := api.Change{Op: api.OpGrant, Subject: fmt.Sprint("user-", batches), Relation: "user", Object: remittest.Object("repository:r")}
		server.Admin().Post("changes", api.ChangesRequest{Changes: []api.Change{grant, grant}}).OK()
		return round(nothing)
	}))
	assert.Equal(t, []string{"round", "done", "round", "done", "snapshot", "done"}, taken)
}
