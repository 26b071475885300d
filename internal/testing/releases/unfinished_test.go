package releases_test

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/testing/testinfra"
)

// This file is about what 75f112c alone has: an outbox and a position tuple with an embedded OpenFGA.
const firstRelease = releasesDir + "/75f112c"

// interruption returns the statements that turn the recorded data into what a kill would have
// left. Of the last three writes in the outbox, the store has only taken the first.
func interruption(user string) (outbox, tuples string) {
	const step = `{%s"object":"project:p1","relation":"%s","user":"user:%s"%s}`
	for behind, batch := range []string{
		fmt.Sprintf(step, "", "admin", "temp", `,"expires_at":"2999-01-01T00:00:00Z"`),
		fmt.Sprintf(step, `"delete":true,`, "admin", "temp", "") + "," + fmt.Sprintf(step, `"delete":true,`, "viewer", "leo", ""),
		fmt.Sprintf(step, "", "viewer", "leo", "") + "," + fmt.Sprintf(step, "", "admin", "temp", ""),
	} {
		outbox += fmt.Sprintf(`INSERT INTO remit_outbox SELECT MAX(last_batch) - %d, '[%s]' FROM remit_changes;`, behind, batch)
	}
	tuples = `UPDATE tuple SET condition_name = '', condition_context = NULL WHERE USER LIKE '%temp';
		INSERT INTO tuple (store, object_type, object_id, relation, user_type, ulid, inserted_at, COLUMNS)
		SELECT store, object_type, object_id, 'viewer', user_type, '01ARZ3NDEKTSV4RRFFQ69G5FAV', inserted_at, LEO FROM tuple WHERE USER LIKE '%temp';
		UPDATE tuple SET USER = BEHIND WHERE object_type = 'journal';`
	if user == "_user" {
		return outbox, strings.NewReplacer("USER", user, "COLUMNS", user, "LEO", `'user:leo'`, "BEHIND", `'position:' || (substr(_user, 10)::int - 2)`).Replace(tuples)
	}
	return outbox, strings.NewReplacer("USER", user, "COLUMNS", "user_object_type, user_object_id, user_relation", "LEO", `'user', 'leo', ''`, "BEHIND", user+` - 2`).Replace(tuples)
}

func executeInFile(t *testing.T, path, statements string) {
	db, err := sql.Open("sqlite", path)
	require.NoError(t, err)
	defer db.Close()
	_, err = db.ExecContext(t.Context(), statements)
	require.NoError(t, err)
}

// requireWhole serves the data, and holds it to the tables and to the recorded answers.
func requireWhole(t *testing.T, dir string, flags ...string) {
	s := today(t).serve(t, dir, flags...)
	assert.Contains(t, s.remit.run(t, dir, append([]string{"verify", "--openfga-only-writer"}, flags...)...), "Differences: 0.")
	require.NoError(t, json.Unmarshal([]byte(readFile(t, dir, "tokens.json")), &s.tokens))
	s.replay(t, readFile(t, dir, "questions.txt"), corrections["75f112c"])
}

func TestAChangeThatWasLeftInTheOutboxIsFinished(t *testing.T) {
	t.Parallel()
	outbox, tuples := interruption("user_object_id")
	t.Run("data directory", func(t *testing.T) {
		dir := unpack(t, firstRelease, "stored-data-dir.zip")
		executeInFile(t, filepath.Join(dir, "remit-data", "remit.db"), outbox+tuples)
		requireWhole(t, dir)
	})
	t.Run("remote", func(t *testing.T) {
		dir := unpack(t, firstRelease, "stored-remote.zip")
		executeInFile(t, filepath.Join(dir, "remit-data", "remit.db"), outbox)
		executeInFile(t, filepath.Join(dir, "openfga.db"), tuples)
		url, _ := startOpenFGA(t, dir)
		requireWhole(t, dir, "--openfga-url", url)
	})
	t.Run("postgres", func(t *testing.T) {
		dir, database := interruptedDump(t)
		requireWhole(t, dir, "--database-url", database)
	})
}

func interruptedDump(t *testing.T) (dir, database string) {
	dir, database = unpack(t, firstRelease, "stored-postgres.zip"), testinfra.Postgres(t)
	outbox, tuples := interruption("_user")
	testinfra.Execute(t, database, readFile(t, dir, "postgres.sql"))
	testinfra.Execute(t, database, outbox+tuples)
	return dir, database
}

// The statements are those by which a replica of 75f112c follows changes, finds its store in
// step, and commits a change that has tuples.
func TestARunningReplicaOfTheFirstReleaseCanFollowAndCannotWriteTuples(t *testing.T) {
	t.Parallel()
	dir, database := interruptedDump(t)
	old, err := pgx.Connect(t.Context(), database)
	require.NoError(t, err)
	defer old.Close(t.Context())
	inStep := func() (yes bool) {
		require.NoError(t, old.QueryRow(t.Context(), `
			SELECT NOT EXISTS (SELECT 1 FROM remit_outbox WHERE position = c.last_batch)
			   AND ARRAY['position:' || last_batch] = ARRAY(SELECT _user FROM tuple WHERE object_type = 'journal')
			FROM remit_changes c ORDER BY seq DESC LIMIT 1`).Scan(&yes))
		return yes
	}
	require.False(t, inStep())

	s := today(t).serve(t, dir, "--database-url", database)
	assert.True(t, inStep())
	assert.Equal(t, 200, s.send(t, `root,admin POST grant {"user_or_group":"new","relation":"viewer","resource_type":"project","resource_id":"p1"}`, "new").Status)
	assert.True(t, inStep())
	_, err = old.Exec(t.Context(), `INSERT INTO remit_outbox VALUES (1000, '[]')`)
	require.ErrorContains(t, err, "cannot insert")

	require.NoError(t, old.Close(t.Context()))
	require.EventuallyWithT(t, func(c *assert.CollectT) {
		s.remit.run(t, dir, "bootstrap", "--database-url", database)
		conn, err := pgx.Connect(t.Context(), database)
		require.NoError(c, err)
		defer conn.Close(t.Context())
		var left int
		require.NoError(c, conn.QueryRow(t.Context(), `SELECT COUNT(*) FROM tuple WHERE object_type = 'journal'`).Scan(&left))
		assert.Zero(c, left)
	}, patience, 100*time.Millisecond)
}
