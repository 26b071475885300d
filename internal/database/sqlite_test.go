package database_test

import (
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/database"
)

func TestANewDatabaseIsPrivateEvenBehindALink(t *testing.T) {
	dir := t.TempDir()
	link, target := filepath.Join(dir, "link.db"), filepath.Join(dir, "target.db")
	require.NoError(t, os.Symlink(target, link))
	migrations := fstest.MapFS{"sqlite/1_first.sql": {Data: []byte("-- +goose Up\nCREATE TABLE notes (text TEXT);")}}

	db, version, err := database.Schema{Migrations: migrations, SQLiteDir: "sqlite", VersionTable: "versions"}.OpenSQLite(t.Context(), link, database.Migrate)
	require.NoError(t, err)
	require.NoError(t, db.Close())
	assert.EqualValues(t, 1, version)
	info, err := os.Stat(target)
	require.NoError(t, err)
	assert.EqualValues(t, 0o600, info.Mode().Perm())
}
