package database_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/database"
)

func TestANewDatabaseIsPrivateEvenBehindALink(t *testing.T) {
	dir := t.TempDir()
	link, target := filepath.Join(dir, "link.db"), filepath.Join(dir, "target.db")
	require.NoError(t, os.Symlink(target, link))

	db, err := database.Open(t.Context(), database.Location{File: link})
	require.NoError(t, err)
	require.NoError(t, db.Exec(t.Context(), `CREATE TABLE notes (text TEXT)`))
	require.NoError(t, db.Close())
	info, err := os.Stat(target)
	require.NoError(t, err)
	assert.EqualValues(t, 0o600, info.Mode().Perm())
}
