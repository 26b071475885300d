package state_test

import (
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/testing/remittest"
	"github.com/remit-authz/remit/internal/testing/testinfra"
)

func TestOnAReadOnlyDatabaseChangesFailAndChecksAnswer(t *testing.T) {
	t.Parallel()
	server := start(t, remittest.Postgres)
	server.Execute(setForDatabase("default_transaction_read_only = on"))
	reader := another(t, server)
	reader.Admin().Grant("bob", "admin", "repository:r").Fails(api.CodeUnavailable)
	reader.Admin().Revoke("ada", "admin", "repository:r").Fails(api.CodeUnavailable)
	mayRead(reader, "bob").Fails(api.CodeDenied)
	mayRead(reader, "ada").OK()
	assert.Equal(t, []string{"grant"}, operations(reader))
	probe(reader, "/readyz").OK()

	server.Execute(`BEGIN READ WRITE;` + setForDatabase("default_transaction_read_only = off") + `COMMIT`)
	eventually(t, func() remittest.Reply { return reader.Admin().Grant("bob", "admin", "repository:r") }).OK()
}

// churn has many callers change, check and list at once, and requires the right answer of each.
func churn(t *testing.T, replicas ...*remittest.Server) (wait func()) {
	var callers sync.WaitGroup
	for i := range 24 {
		callers.Go(func() {
			here, there, user := replicas[i%len(replicas)], replicas[(i+1)%len(replicas)], fmt.Sprint("user-", i)
			for range 3 {
				assert.True(t, changed(here.User("ada").Grant(user, "admin", "repository:r")))
				mayRead(there, user).OK()
				assert.Contains(t, string(there.Admin().Get("accessible-subjects", remittest.Query("repository:r", "action", "read")).OK().Body), user+`"`)
				assert.True(t, changed(here.User("ada").Revoke(user, "admin", "repository:r")))
				mayRead(there, user).Fails(api.CodeDenied)
			}
		})
	}
	return callers.Wait
}

func connections(most int) remittest.Option {
	return func(_ testing.TB, c *config.Config) { c.MaxConnections = most }
}

func TestAtTheBoundOnConnectionsRequestsWait(t *testing.T) {
	t.Parallel()
	for _, most := range []int{2, 5} {
		t.Run(fmt.Sprint("postgres/", most), func(t *testing.T) {
			t.Parallel()
			direct := testinfra.Postgres(t)
			address := testinfra.NewProxy(t, direct)
			server := start(t, at(address.URL), connections(most), remittest.CacheBytes(0))

			// Every connection is kept busy for longer than a replica waits for a silent database.
			conn, err := pgx.Connect(t.Context(), direct)
			require.NoError(t, err)
			defer conn.Close(t.Context())
			_, err = conn.Exec(t.Context(), `BEGIN; LOCK TABLE remit_objects`)
			require.NoError(t, err)
			var checks sync.WaitGroup
			for range 3 * most {
				checks.Go(func() { mayRead(server, "ada").OK() })
			}
			_, err = conn.Exec(t.Context(), `SELECT pg_sleep(5); COMMIT`)
			require.NoError(t, err)
			checks.Wait()

			churn(t, server)()
			assert.Equal(t, most, address.Peak())
		})
	}
	t.Run("sqlite", func(t *testing.T) {
		t.Parallel()
		churn(t, start(t, connections(2), remittest.CacheBytes(0)))()
	})
}

func TestBehindAPoolerInTransactionModeNothingLeaksToItsOtherClients(t *testing.T) {
	t.Parallel()
	const sessions = 6
	pooled := testinfra.PgBouncer(t, testinfra.Postgres(t), sessions)
	// Holding all of the pooler's sessions at once, it sees each of them.
	stateOfSessions := func() (all []string) {
		for range sessions {
			conn, err := pgx.Connect(t.Context(), pooled+"&default_query_exec_mode=simple_protocol")
			require.NoError(t, err)
			defer conn.Close(t.Context())
			tx, err := conn.Begin(t.Context())
			require.NoError(t, err)
			defer func() { require.NoError(t, tx.Rollback(t.Context())) }()
			var text string
			require.NoError(t, tx.QueryRow(t.Context(), `SELECT concat(
				(SELECT string_agg(name || '=' || setting, ' ' ORDER BY name) FROM pg_settings WHERE setting <> reset_val),
				(SELECT string_agg(name, ' ') FROM pg_prepared_statements),
				(SELECT string_agg(objid::text, ' ') FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()))`).Scan(&text))
			all = append(all, text)
		}
		return all
	}
	before := stateOfSessions()

	server := start(t, at(pooled))
	churn(t, server, another(t, server))()
	require.NoError(t, server.App.Service().Sweep(t.Context()))
	server.RequireInStep()
	assert.Equal(t, before, stateOfSessions())
}

func TestAnotherApplicationsMigrationsAreLeftAlone(t *testing.T) {
	t.Parallel()
	for name, versions := range map[string]string{"few": "(0), (1), (2)", "as many": "(0), (6)", "more": "(0), (41)", "dated": "(0), (20260101120000)"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			url := testinfra.Postgres(t)
			testinfra.Execute(t, url, `CREATE TABLE goose_db_version (version_id BIGINT, is_applied BOOLEAN DEFAULT TRUE, id SERIAL, tstamp TIMESTAMP DEFAULT NOW());
				INSERT INTO goose_db_version VALUES `+versions+`; CREATE TABLE as_it_was AS TABLE goose_db_version`)
			server := start(t, at(url))
			mayRead(another(t, server), "ada").OK()
			assert.Zero(t, server.Count(`SELECT COUNT(*) FROM ((TABLE goose_db_version EXCEPT TABLE as_it_was) UNION (TABLE as_it_was EXCEPT TABLE goose_db_version)) differences`))
		})
	}
	t.Run("later", func(t *testing.T) {
		t.Parallel()
		server := start(t, remittest.Postgres)
		server.Execute(`INSERT INTO goose_db_version (version_id, is_applied) VALUES (20260101120000, TRUE)`)
		mayRead(another(t, server), "ada").OK()
	})
}

func TestAnalyzeIsHarmlessOnSQLite(t *testing.T) {
	t.Parallel()
	server := startWithLeaver(t, 300)
	const statistics = `SELECT COUNT(*) FROM sqlite_stat1 WHERE stat NOT LIKE '1000000 %'`
	require.Zero(t, server.Count(statistics))
	server.Execute(`ANALYZE; CREATE TABLE makes_every_connection_load_them (x)`)
	require.Positive(t, server.Count(statistics))

	assert.True(t, server.User("leaver").Can("read", "agent:7"))
	assert.Equal(t, 300, remittest.Decode[api.DeleteResponse](revokeAll(server)).DeletedCount)
	assert.Equal(t, 301, remittest.Decode[api.DeleteResponse](server.Admin().DeleteAll("project:p", true)).DeletedCount)
	server.RequireInStep()

	// Kept, they would have a table scanned for good because it once was small.
	require.NoError(t, server.App.Service().Sweep(t.Context()))
	assert.Zero(t, server.Count(statistics))
}

func TestAChangeThatThinksForLongKeepsItsTransaction(t *testing.T) {
	t.Parallel()
	server := start(t, remittest.Postgres)
	release := holdTurn(t, server)
	time.Sleep(6 * time.Second) // past the limit on a writer that has fallen silent
	release()
}
