package state_test

import (
	"net/http"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// startOnPostgres returns a server whose repository r is ada's, and a way into its database.
func startOnPostgres(t *testing.T) (*remittest.Server, func(statements string)) {
	server := remittest.Start(t, remittest.Postgres, remittest.Catalog("documents"))
	server.Admin().Grant("ada", "admin", "repository:r").OK()
	return server, func(statements string) {
		conn, err := pgx.Connect(t.Context(), server.Config.DatabaseURL)
		require.NoError(t, err)
		defer conn.Close(t.Context())
		_, err = conn.Exec(t.Context(), statements)
		require.NoError(t, err)
	}
}

// backUp copies tables aside, and returns the function that puts the copies back.
func backUp(execute func(string), suffix string, tables ...string) (restore func()) {
	for _, table := range tables {
		execute("CREATE TABLE " + table + suffix + " AS TABLE " + table)
	}
	return func() {
		for _, table := range tables {
			execute("TRUNCATE " + table + "; INSERT INTO " + table + " TABLE " + table + suffix)
		}
	}
}

func mayRead(server *remittest.Server, user string) remittest.Reply {
	return server.User(user).Get("check", remittest.Query("repository:r", "action", "read"))
}

func TestAReplicaNeverAnswersFromChangesThatARestoreHasLost(t *testing.T) {
	t.Parallel()
	server, execute := startOnPostgres(t)
	restore := backUp(execute, "_old", "tuple", "remit_changes", "remit_assignments", "remit_events", "remit_trails")
	server.Admin().Grant("bob", "admin", "repository:r").OK()
	mayRead(server, "bob").OK()

	// The lost change's number is used again before the replica next looks.
	restore()
	restarted, err := server.Another()
	require.NoError(t, err)
	restarted.Admin().Grant("cy", "admin", "repository:other").OK()
	restarted.Admin().Grant("di", "admin", "repository:other").OK()
	mayRead(restarted, "bob").Fails(api.CodeDenied)
	mayRead(server, "bob").Fails(api.CodeUnavailable)
	server.Admin().Do(http.MethodGet, "/readyz", nil).Fails(api.CodeUnavailable)
}

func TestAStoreThatIsOutOfStepGivesNoAnswerUntilItIsMended(t *testing.T) {
	t.Parallel()
	server, execute := startOnPostgres(t)
	rewind := backUp(execute, "_old", "tuple")
	server.Admin().Grant("bob", "admin", "repository:r").OK()
	mend := backUp(execute, "_new", "tuple")

	rewind()
	mayRead(server, "bob").Fails(api.CodeUnavailable)
	server.Admin().Do(http.MethodGet, "/readyz", nil).Fails(api.CodeUnavailable)
	mayRead(server, "ada").Fails(api.CodeUnavailable)
	mend()
	server.Admin().Do(http.MethodGet, "/readyz", nil).OK()
	mayRead(server, "bob").OK()
}

func TestAFailedCommitLeavesTheCacheWorking(t *testing.T) {
	t.Parallel()
	server, execute := startOnPostgres(t)
	execute(`ALTER TABLE remit_assignments ADD CHECK (subject <> 'user:bob')`)
	server.Admin().Grant("bob", "admin", "repository:r").Fails(api.CodeUnavailable)
	mayRead(server, "bob").Fails(api.CodeDenied)
	mayRead(server, "ada").OK()

	stats := server.App.Deployment().Journal().Stats
	loads := stats().CacheLoads
	mayRead(server, "ada").OK()
	assert.Equal(t, loads, stats().CacheLoads)
	assert.Equal(t, []string{"grant"}, operations(server))
}
