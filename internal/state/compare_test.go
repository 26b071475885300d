package state_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func keys(differences []openfga.Difference) []openfga.Key {
	return rules.Map(differences, func(d openfga.Difference) openfga.Key { return d.Key })
}

func TestEveryKindOfDifferenceIsFoundAndMended(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := remittest.StartRich(t, backend, onlyWriter, remittest.CacheBytes(0))
		server.RequireInStep()
		right, export := server.Tuples(), server.Export()
		var (
			link      = openfga.Key{Object: "project:p1", Relation: "parent", User: "organization:acme"}
			binding   = openfga.Key{Object: "binding:project,p1,clerk", Relation: "holder", User: "user:carl"}
			unexpired = openfga.Key{Object: "project:p1", Relation: "admin", User: "user:temp"}
			expiring  = openfga.Key{Object: "organization:acme", Relation: "dev", User: "user:dana"}
			swept     = openfga.Key{Object: "project:p1", Relation: "admin", User: "user:past"}
		)
		require.NoError(t, server.Store().Write(t.Context(), nil, []openfga.Key{link, binding, unexpired, expiring}))
		require.NoError(t, server.Store().Write(t.Context(), []openfga.Tuple{{Key: unexpired}, {Key: expiring, ExpiresAt: time.Unix(1, 0)}, {Key: swept}}, nil))
		wrong := server.Tuples()

		found, err := server.Verify(false)
		require.NoError(t, err)
		assert.Equal(t, []openfga.Key{binding, expiring, swept, unexpired, link}, keys(found.Differences))
		assert.ElementsMatch(t, wrong, server.Tuples(), "it changes nothing")

		repaired, err := server.Verify(true)
		require.NoError(t, err)
		assert.Equal(t, found, repaired)
		assert.ElementsMatch(t, right, server.Tuples())
		assert.True(t, server.User("dana").Can("read", "project:p1"))
		server.RequireInStep()

		events := remittest.Decode[api.AuditResponse](server.Admin().Get("audit", remittest.Query("", "actor", "remit:verify"))).Events
		require.Len(t, events, 1)
		assert.Equal(t, state.RepairOperation, events[0].Operation)
		assert.Equal(t, string(export), string(server.Export()))
	})
}

func TestInASharedStoreTheTuplesOfOthersAreReportedAndStay(t *testing.T) {
	t.Parallel()
	server := start(t, remittest.Remote)
	time.Sleep(2 * time.Millisecond) // OpenFGA's history is to the millisecond.
	require.NoError(t, server.Store().Write(t.Context(), []openfga.Tuple{{Key: adminOf("guest")}}, []openfga.Key{adminOf("ada")}))
	for _, mended := range [][]openfga.Key{{adminOf("ada")}, {}} {
		found, err := server.Verify(true)
		require.NoError(t, err)
		assert.Equal(t, mended, keys(found.Differences))
		assert.Equal(t, []openfga.Key{adminOf("guest")}, keys(found.Foreign))
	}
	mayRead(server, "guest").OK()
	mayRead(server, "ada").OK()
}

func TestChangesUnderWayAreNoDifference(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := start(t, backend, onlyWriter)
		done := make(chan struct{})
		go func() { churn(t, server)(); close(done) }()
		for running := true; running; {
			found, err := server.Verify(false)
			assert.NoError(t, err)
			assert.Equal(t, state.Comparison{Wanted: found.Wanted}, found)
			select {
			case <-done:
				running = false
			default:
			}
		}
	})
}

func TestDamagedTablesAreNamedAndNothingIsRepaired(t *testing.T) {
	t.Parallel()
	server := start(t)
	server.Execute(`UPDATE remit_assignments SET relation = 'emperor'`)
	_, err := server.Verify(true)
	require.ErrorContains(t, err, `"emperor" on repository "r"`)
	assert.Len(t, server.Tuples(), 1)
}

func TestARepairWorksBesideABusyServer(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := start(t, backend, onlyWriter)
		wait := churn(t, server)
		for range 3 {
			assert.NoError(t, server.Store().Write(t.Context(), []openfga.Tuple{{Key: adminOf("eve")}}, nil))
			found, err := server.Verify(true)
			assert.NoError(t, err)
			assert.Equal(t, []openfga.Key{adminOf("eve")}, keys(found.Differences))
		}
		wait()
		server.RequireInStep()
	})
}
