package database_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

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

// A statement that waited for the file with the second connection would keep the transaction from
// preparing its next one, until the wait failed.
func TestAWriterThatWaitsForTheFileHoldsNoConnection(t *testing.T) {
	db, err := database.Open(t.Context(), database.Location{File: filepath.Join(t.TempDir(), "notes.db"), MaxConnections: 2})
	require.NoError(t, err)
	defer db.Close()
	require.NoError(t, db.Exec(t.Context(), `CREATE TABLE notes (text TEXT)`))
	tx, err := db.Begin(t.Context())
	require.NoError(t, err)
	tx.Queue(`INSERT INTO notes VALUES ('first')`)
	_, _, err = database.First(t.Context(), tx, database.Value[int64], `SELECT COUNT(*) FROM notes`)
	require.NoError(t, err)

	waited := make(chan error)
	go func() { waited <- db.Exec(t.Context(), `INSERT INTO notes VALUES ('third')`) }()
	time.Sleep(50 * time.Millisecond) // for it to begin waiting
	tx.Queue(`INSERT INTO notes VALUES ('second')`)
	require.NoError(t, tx.Commit(t.Context()))
	require.NoError(t, <-waited)
}
