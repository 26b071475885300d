package state_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"modernc.org/sqlite"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/testing/remittest"
	"github.com/remit-authz/remit/internal/testing/testinfra"
)

// backUp copies tables aside, and returns the function that puts the copies back.
func backUp(server *remittest.Server, suffix string, tables ...string) (restore func()) {
	for _, table := range tables {
		server.Execute("CREATE TABLE " + table + suffix + " AS TABLE " + table)
	}
	return func() {
		for _, table := range tables {
			server.Execute("TRUNCATE " + table + "; INSERT INTO " + table + " TABLE " + table + suffix)
		}
	}
}

// loseChanges gives bob access and takes ada's, fills the cache with that, and then has it lost.
func loseChanges(t *testing.T, server *remittest.Server, lose func()) {
	t.Helper()
	server.Admin().Grant("bob", "admin", "repository:r").OK()
	server.Admin().Revoke("ada", "admin", "repository:r").OK()
	mayRead(server, "bob").OK()
	mayRead(server, "ada").Fails(api.CodeDenied)
	lose()
	remittest.LetLeasesEnd()

	eventually(t, func() remittest.Reply { return mayRead(server, "bob") }).Fails(api.CodeDenied)
	eventually(t, func() remittest.Reply { return mayRead(server, "ada") }).OK()
	eventually(t, func() remittest.Reply { return server.Admin().Grant("cy", "admin", "repository:r") }).OK()
	mayRead(server, "cy").OK()
	probe(server, "/readyz").OK()
	probe(server, "/healthz").OK()
	server.RequireInStep()
	assert.Positive(t, server.Journal().Stats().Losses)
}

func TestAReplicaRecoversFromARestoreThoughTheLostNumbersAreUsedAgain(t *testing.T) {
	t.Parallel()
	server := start(t, remittest.Postgres)
	restore := backUp(server, "_old", "tuple", "remit_changes", "remit_assignments", "remit_events", "remit_trails")
	loseChanges(t, server, func() {
		restore()
		restarted := another(t, server)
		for _, user := range []string{"di", "ed", "flo"} {
			restarted.Admin().Grant(user, "admin", "repository:other").OK()
		}
	})
}

func TestAReplicaRecoversFromAFailoverThatLosesChanges(t *testing.T) {
	t.Parallel()
	primary := testinfra.Primary(t)
	address := testinfra.NewProxy(t, primary)
	server := start(t, at(address.URL))
	older := testinfra.OlderCopy(t, primary)
	loseChanges(t, server, func() {
		address.MoveTo(t, older)
		address.Cut()
	})
}

func backUpFile(t *testing.T, server *remittest.Server) string {
	path := filepath.Join(t.TempDir(), "backup.db")
	server.Execute(`VACUUM INTO '` + path + `'`)
	return path
}

// restoreFile is the .restore of the sqlite3 program.
func restoreFile(t *testing.T, server *remittest.Server, backup string) {
	type restorer interface {
		NewRestore(string) (*sqlite.Backup, error)
	}
	conn, err := server.SQL().Conn(t.Context())
	require.NoError(t, err)
	defer conn.Close()
	require.NoError(t, conn.Raw(func(driver any) error {
		restore, err := driver.(restorer).NewRestore(backup)
		require.NoError(t, err)
		_, err = restore.Step(-1)
		require.NoError(t, err)
		return restore.Finish()
	}))
}

func TestAServerRecoversFromARestoreOfItsFile(t *testing.T) {
	t.Parallel()
	server := start(t)
	backup := backUpFile(t, server)
	loseChanges(t, server, func() { restoreFile(t, server, backup) })
}

func TestAServerWhoseFileIsReplacedAcknowledgesNothingAndIsUnhealthy(t *testing.T) {
	t.Parallel()
	for _, removed := range [][]string{{}, {"-wal", "-shm"}} {
		server := start(t)
		backup, movedAside := backUpFile(t, server), t.TempDir()
		server.Admin().Grant("bob", "admin", "repository:r").OK()
		require.NoError(t, os.Rename(server.DatabaseFile(), filepath.Join(movedAside, "remit.db")))
		require.NoError(t, os.Rename(backup, server.DatabaseFile()))
		for _, suffix := range removed {
			require.NoError(t, os.Remove(server.DatabaseFile()+suffix))
		}
		remittest.LetLeasesEnd()

		server.Admin().Grant("cy", "admin", "repository:r").Fails(api.CodeUnavailable)
		probe(server, "/readyz").Fails(api.CodeUnavailable)
		probe(server, "/healthz").Fails(api.CodeUnavailable)
		mayRead(server, "bob").Fails(api.CodeUnavailable)
		server.Stop()

		// Both files are whole.
		restored := another(t, server)
		mayRead(restored, "bob").Fails(api.CodeDenied)
		restored.RequireInStep()
		mayRead(another(t, server, func(_ testing.TB, c *config.Config) { c.DataDir = movedAside }), "bob").OK()
	}
}

func TestAServerWhoseTablesAreGoneIsUnhealthy(t *testing.T) {
	t.Parallel()
	server := start(t, remittest.Postgres)
	server.Execute(`DROP SCHEMA public CASCADE; CREATE SCHEMA public`)
	mayRead(server, "ada").Fails(api.CodeUnavailable)
	probe(server, "/readyz").Fails(api.CodeUnavailable)
	probe(server, "/healthz").Fails(api.CodeUnavailable)

	another(t, server).Admin().Grant("bob", "admin", "repository:r").OK()
	eventually(t, func() remittest.Reply { return probe(server, "/readyz") }).OK()
	probe(server, "/healthz").OK()
	mayRead(server, "ada").Fails(api.CodeDenied)
	mayRead(server, "bob").OK()
}

func TestALostTupleFailsOnlyWhatRestsOnItUntilItIsMended(t *testing.T) {
	t.Parallel()
	server := start(t, remittest.Postgres)
	rewind := backUp(server, "_old", "tuple")
	server.Admin().Grant("bob", "admin", "repository:r").OK()
	rewind()
	mayRead(server, "bob").Fails(api.CodeUnavailable)
	mayRead(server, "ada").OK()
	_, err := server.Verify(true)
	require.NoError(t, err)
	mayRead(server, "bob").OK()
}

func TestAStandbyIsNeverAnsweredFrom(t *testing.T) {
	t.Parallel()
	primary := testinfra.Primary(t)
	writer := start(t, at(primary))
	standby := testinfra.PausedStandby(t, primary)
	_, err := writer.Another(at(standby))
	require.ErrorIs(t, err, database.ErrStandby)
	require.ErrorContains(t, err, "point --database-url at the primary")

	// Behind a pooler, a replica's own connections outlive the move.
	direct, behindPooler := testinfra.NewProxy(t, primary), testinfra.NewProxy(t, primary)
	readers := map[*testinfra.Proxy]*remittest.Server{
		direct:       another(t, writer, at(direct.URL)),
		behindPooler: another(t, writer, at(testinfra.PgBouncer(t, behindPooler.URL, 4))),
	}
	for address, reader := range readers {
		mayRead(reader, "ada").OK()
		address.MoveTo(t, standby)
		address.Cut()
	}
	writer.Admin().Revoke("ada", "admin", "repository:r").OK()
	for address, reader := range readers {
		for range 10 {
			mayRead(reader, "ada").Fails(api.CodeUnavailable)
		}
		probe(reader, "/readyz").Fails(api.CodeUnavailable)
		assert.ErrorIs(t, reader.Journal().Verify(t.Context()), database.ErrStandby)
		probe(reader, "/healthz").OK()

		address.MoveTo(t, primary)
		address.Cut()
		eventually(t, func() remittest.Reply { return mayRead(reader, "ada") }).Fails(api.CodeDenied)
	}
}

func TestARestoreThatCannotBeReadForAMomentLeavesTheCacheWorking(t *testing.T) {
	t.Parallel()
	server := start(t, remittest.Postgres)
	const flip = `UPDATE remit_changes SET mark = -mark;`
	server.Execute(flip + `ALTER TABLE remit_deployment RENAME TO away`)
	mayRead(server, "ada").Fails(api.CodeUnavailable)
	server.Execute(flip + `ALTER TABLE away RENAME TO remit_deployment`)
	eventually(t, func() remittest.Reply { return mayRead(server, "ada") }).OK()
	loads := server.Journal().Stats().CacheLoads
	mayRead(server, "ada").OK()
	assert.Equal(t, loads, server.Journal().Stats().CacheLoads)
}
