package state_test

import (
	"net/http"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/testing/remittest"
	"github.com/remit-authz/remit/internal/testing/testinfra"
)

func sharedOrNot(t *testing.T, test func(*testing.T, remittest.Option)) {
	t.Parallel()
	for name, sharing := range map[string]remittest.Option{"shared": shared, "only writer": onlyWriter} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, sharing)
		})
	}
}

func shared(_ testing.TB, c *config.Config) { c.OnlyWriter = false }

// backUp starts an OpenFGA on a copy of the present one's data, and returns the function that
// puts it in that one's place.
func (n *network) backUp(t *testing.T) (restore func()) {
	dir := t.TempDir()
	n.execute(t, `VACUUM INTO '`+filepath.Join(dir, "openfga.db")+`'`)
	return func() { n.serveFrom(t, dir) }
}

func TestARestoredStoreRevivesNoGrantAndCatchesUp(t *testing.T) {
	sharedOrNot(t, func(t *testing.T, sharing remittest.Option) {
		for name, whileDown := range map[string]bool{"with a change unfinished": true, "with none": false} {
			t.Run(name, func(t *testing.T) {
				var net network
				server := start(t, net.connect, sharing)
				restore := net.backUp(t)
				server.Admin().Revoke("ada", "admin", "repository:r").OK()
				net.pass(0)
				if whileDown {
					server.Admin().Grant("bob", "admin", "repository:r").Fails(api.CodeUnavailable)
				}

				restore()
				assert.NotEqual(t, 200, mayRead(server, "ada").Status, "while the store can be asked and not yet written")
				probe(server, "/readyz").Fails(api.CodeUnavailable)
				probe(server, "/healthz").OK()
				net.pass(-1)
				mayRead(server, "ada").Fails(api.CodeDenied)
				require.NoError(t, server.Journal().Finish(t.Context()))
				assert.Equal(t, whileDown, server.User("bob").Can("read", "repository:r"))
				probe(server, "/readyz").OK()
				server.RequireInStep()
			})
		}
	})
}

func TestAWriteNumberThatAFailoverFreesIsNotMistakenForTheLostOne(t *testing.T) {
	sharedOrNot(t, func(t *testing.T, sharing remittest.Option) {
		var net network
		primary := testinfra.Primary(t)
		address := testinfra.NewProxy(t, primary)
		a := start(t, at(address.URL), net.connect, sharing)
		b := another(t, a)
		older := testinfra.OlderCopy(t, primary)
		net.pass(0)
		a.Admin().Grant("lost", "admin", "repository:r").Fails(api.CodeUnavailable)
		address.MoveTo(t, older)
		address.Cut()
		eventually(t, func() remittest.Reply { return probe(b, "/readyz") }).OK()
		require.NoError(t, b.Journal().Finish(t.Context()))
		require.Equal(t, []int{200}, net.deliverLate(), "the lost grant reaches OpenFGA")
		net.pass(-1)

		b.Admin().Revoke("ada", "admin", "repository:r").Fails(api.CodeUnavailable)
		require.Equal(t, []string{"grant", "revoke"}, operations(b))
		for _, replica := range []*remittest.Server{a, b} {
			for range 5 {
				assert.NotEqual(t, 200, mayRead(replica, "ada").Status)
				assert.NotEqual(t, 200, mayRead(replica, "lost").Status)
			}
			probe(replica, "/readyz").Fails(api.CodeUnavailable)
			probe(replica, "/healthz").Fails(api.CodeUnavailable)
		}
		_, err := a.Another()
		require.ErrorContains(t, err, "remit verify --repair")

		found, err := a.Verify(true)
		require.NoError(t, err)
		assert.ErrorIs(t, found.Fault, openfga.ErrMismatch)
		assert.Len(t, found.Differences, 2, "both are Remit's own tuples")
		for _, replica := range []*remittest.Server{a, b} {
			mayRead(replica, "ada").Fails(api.CodeDenied)
			mayRead(replica, "lost").Fails(api.CodeDenied)
			probe(replica, "/readyz").OK()
			probe(replica, "/healthz").OK()
			replica.Admin().Grant("cy", "admin", "repository:r").OK()
		}
		a.RequireInStep()
	})
}

// outOfStep returns a server whose shared store has two revoked grants, and a tuple of another
// writer. That writer also stored eve's grant, before Remit did. What was the second write has
// been lost by the database or, if the store is far behind, trimmed.
func outOfStep(t *testing.T, net *network, farBehind bool) *remittest.Server {
	server := start(t, net.connect, shared)
	time.Sleep(2 * time.Millisecond) // OpenFGA's history is to the millisecond.
	require.NoError(t, server.Store().Write(t.Context(), []openfga.Tuple{{Key: adminOf("guest")}, {Key: adminOf("eve")}}, nil))
	server.Admin().Grant("eve", "admin", "repository:r").OK()
	restore := net.backUp(t)
	server.Admin().Revoke("eve", "admin", "repository:r").OK()
	server.Admin().Revoke("ada", "admin", "repository:r").OK()
	if farBehind {
		server.Execute(`DELETE FROM remit_openfga_outbox WHERE position < 4`)
	} else {
		server.Execute(`UPDATE remit_openfga_outbox SET nonce = 'another' WHERE position = 2`)
	}
	restore()
	for _, user := range []string{"ada", "eve", "guest"} {
		mayRead(server, user).Fails(api.CodeUnavailable)
	}
	mayRead(server, "nobody").Fails(api.CodeDenied)
	return server
}

func adminOf(user string) openfga.Key {
	return openfga.Key{Object: "repository:r", Relation: "admin", User: "user:" + user}
}

func TestARepairTellsARevokedGrantFromAnotherWritersTuple(t *testing.T) {
	t.Parallel()
	server := outOfStep(t, new(network), false)
	server.Config.KeepUnknown = true
	found, err := server.Verify(true)
	require.NoError(t, err)
	assert.Equal(t, []openfga.Key{adminOf("ada"), adminOf("eve")}, keys(found.Differences))
	assert.Equal(t, []openfga.Key{adminOf("guest")}, keys(found.Foreign))
	mayRead(server, "ada").Fails(api.CodeDenied)
	mayRead(server, "guest").OK()
}

func TestNoFaultDuringARepairLetsARevokedGrantCount(t *testing.T) {
	t.Parallel()
	var net network
	server := outOfStep(t, &net, false)
	server.Config.KeepUnknown = true
	// The first request fails in the first run, the second in the second, until one run gets through.
	for failing, reached := 1, true; reached; failing++ {
		requests := 0
		net.mu.Lock()
		net.drop = func(*http.Request) bool { requests++; return requests == failing }
		net.mu.Unlock()
		_, err := server.Verify(true)
		net.mu.Lock()
		net.drop, reached = nil, requests >= failing
		net.mu.Unlock()
		require.True(t, reached || err == nil, "%v", err)
		for _, user := range []string{"ada", "eve"} {
			require.NotEqual(t, http.StatusOK, mayRead(server, user).Status, "%s, when request %d fails", user, failing)
		}
	}
	mayRead(server, "ada").Fails(api.CodeDenied)
	mayRead(server, "guest").OK()
}

func TestABackupFromBeforeARepairIsNotTrustedByItsNumber(t *testing.T) {
	t.Parallel()
	var net network
	server := start(t, net.connect, shared)
	restoreOlder := net.backUp(t)
	time.Sleep(2 * time.Millisecond) // OpenFGA's history is to the millisecond.
	require.NoError(t, server.Store().Write(t.Context(), []openfga.Tuple{{Key: adminOf("eve")}}, nil))
	server.Admin().Grant("eve", "admin", "repository:r").OK()
	restoreNewer := net.backUp(t)
	server.Admin().Revoke("eve", "admin", "repository:r").OK()
	server.Execute(`DELETE FROM remit_openfga_outbox WHERE position < 3`)
	restoreOlder()
	_, err := server.Verify(true)
	require.NoError(t, err)

	restoreNewer()
	_, err = server.Verify(true)
	require.ErrorContains(t, err, "repository:r#admin@user:eve may be a grant that was revoked")
	mayRead(server, "eve").Fails(api.CodeUnavailable)
}

func TestARepairThatCannotTellWhoseATupleIsLeavesTheStoreOutOfUse(t *testing.T) {
	t.Parallel()
	server := outOfStep(t, new(network), true)
	for range 2 {
		_, err := server.Verify(true)
		require.ErrorContains(t, err, "--keep-unknown")
		mayRead(server, "eve").Fails(api.CodeUnavailable)
	}

	require.NoError(t, server.Store().Write(t.Context(), nil, []openfga.Key{adminOf("eve")}))
	server.Config.KeepUnknown = true
	_, err := server.Verify(true)
	require.NoError(t, err)
	mayRead(server, "ada").Fails(api.CodeDenied)
	mayRead(server, "guest").OK()
	server.Admin().Grant("cy", "admin", "repository:r").OK()
}

func TestAHistoryThatIsCoarseOrMissingNamesNoAuthor(t *testing.T) {
	t.Parallel()
	var net network
	server := start(t, net.connect, shared)
	time.Sleep(2 * time.Millisecond) // OpenFGA's history is to the millisecond.
	require.NoError(t, server.Store().Write(t.Context(), []openfga.Tuple{{Key: adminOf("guest")}}, nil))
	author := func() openfga.Author {
		found, err := server.Verify(true)
		require.NoError(t, err)
		require.Equal(t, []openfga.Key{adminOf("guest")}, keys(found.Foreign))
		return found.Foreign[0].Author
	}
	assert.Equal(t, openfga.ByAnother, author())
	net.execute(t, `UPDATE changelog SET inserted_at = '2026-01-01 00:00:00'`)
	assert.Equal(t, openfga.ByUnknown, author())
	net.execute(t, `DELETE FROM changelog`)
	assert.Equal(t, openfga.ByUnknown, author())
}

func TestAStoreRestoredToAnEarlierCatalogueIsRepaired(t *testing.T) {
	t.Parallel()
	var net network
	server := start(t, net.connect)
	restore := net.backUp(t)
	server.Admin().Grant("bob", "admin", "repository:r").OK()
	server.Stop()
	server = another(t, server, remittest.Catalog("workloads"), func(_ testing.TB, c *config.Config) { c.Prune = true })
	server.Admin().Grant("olivia", "owner", "organization:acme").OK()

	restore()
	probe(server, "/readyz").Fails(api.CodeUnavailable)
	probe(server, "/healthz").Fails(api.CodeUnavailable)
	found, err := server.Verify(true)
	require.NoError(t, err)
	assert.ErrorIs(t, found.Fault, openfga.ErrNotFound)
	assert.True(t, server.User("olivia").Can("delete", "organization:acme"))
	probe(server, "/readyz").OK()
	server.RequireInStep()
}
