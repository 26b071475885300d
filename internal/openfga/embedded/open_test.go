package embedded_test

import (
	"database/sql"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga/embedded"
	"github.com/remit-authz/remit/internal/testing/testinfra"
)

type backend struct {
	driver, address string
	open            func() (*embedded.Server, error)
}

func open(t *testing.T, at database.Location) (*embedded.Server, error) {
	db, err := database.Open(t.Context(), at)
	if err != nil {
		return nil, err
	}
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return embedded.Open(t.Context(), db)
}

func onEachDatabase(t *testing.T, test func(*testing.T, backend)) {
	t.Run("sqlite", func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "openfga.db")
		test(t, backend{"sqlite", path, func() (*embedded.Server, error) { return open(t, database.Location{File: path}) }})
	})
	t.Run("postgres", func(t *testing.T) {
		url := testinfra.Postgres(t)
		test(t, backend{"pgx", url, func() (*embedded.Server, error) { return open(t, database.Location{URL: url}) }})
	})
}

func TestServersThatStartAtOnceShareOneDatabase(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, db backend) {
		ids := make([]string, 3)
		var starters sync.WaitGroup
		for i := range ids {
			starters.Go(func() {
				server, err := db.open()
				if assert.NoError(t, err) {
					defer server.Close()
					ids[i], err = server.CreateStore(t.Context(), "shared")
					assert.NoError(t, err)
				}
			})
		}
		starters.Wait()

		server, err := db.open()
		require.NoError(t, err)
		defer server.Close()
		found, err := server.FindStores(t.Context(), "shared")
		require.NoError(t, err)
		assert.ElementsMatch(t, ids, found)
	})
}

func TestNewerTablesAreRefused(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, db backend) {
		server, err := db.open()
		require.NoError(t, err)
		require.NoError(t, server.Close())
		direct, err := sql.Open(db.driver, db.address)
		require.NoError(t, err)
		defer direct.Close()
		_, err = direct.ExecContext(t.Context(), `INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, true)`)
		require.NoError(t, err)

		_, err = db.open()
		assert.ErrorIs(t, err, database.ErrNewer)
	})
}

func TestSQLiteFileIsPrivateWhateverItsName(t *testing.T) {
	path := filepath.Join(t.TempDir(), "Zoë 100% #1?.db")
	server, err := open(t, database.Location{File: path})
	require.NoError(t, err)
	require.NoError(t, server.Close())
	info, err := os.Stat(path)
	require.NoError(t, err)
	assert.Positive(t, info.Size())
	assert.Equal(t, os.FileMode(0o600), info.Mode().Perm())
}

func TestAnotherKindOfFileIsNamedAndKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), "notes.txt")
	const text = "This is somebody's text, and not a database."
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	_, err := open(t, database.Location{File: path})
	assert.ErrorContains(t, err, path)
	kept, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, text, string(kept))
}
