package embedded_test

import (
	"database/sql"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
)

// A scan for each write would make a cascade take the square of its size.
func TestSQLiteDeletesManyTuplesWithoutScanningTheStore(t *testing.T) {
	path := filepath.Join(t.TempDir(), "openfga.db")
	server, err := open(t, database.Location{File: path})
	require.NoError(t, err)
	require.NoError(t, server.Close())
	db, err := sql.Open("sqlite", path)
	require.NoError(t, err)
	defer db.Close()

	tuples := make([]string, openfga.MaxWrite)
	for i := range tuples {
		tuples[i] = fmt.Sprintf(`object_type = 't%d' AND object_id = 'o%[1]d' AND relation = 'r%[1]d' AND user_object_type = 'u%[1]d'
			AND user_object_id = 'i%[1]d' AND user_relation = '' AND user_type = 'user'`, i)
	}
	var id, parent, unused int
	var firstStep string
	require.NoError(t, db.QueryRowContext(t.Context(), `EXPLAIN QUERY PLAN DELETE FROM tuple WHERE store = 's' AND (`+strings.Join(tuples, " OR ")+`)`).
		Scan(&id, &parent, &unused, &firstStep))
	assert.Equal(t, "MULTI-INDEX OR", firstStep)
}
