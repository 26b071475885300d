package releases_test

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/testing/testinfra"
)

// A form is a way to keep Remit's data, as files in one directory. Each has the token key.
type form struct {
	// store starts a server, has fill use and stop it, and leaves the files in dir.
	store func(t *testing.T, remit program, dir string, fill func(*server))
	// open serves those files.
	open func(t *testing.T, remit program, dir string) *server
}

// forms are by the name of their archive.
var forms = map[string]form{
	"stored-data-dir.zip": {storeDataDir, openDataDir},
	"stored-postgres.zip": {storeDump, openDump},
	"stored-remote.zip":   {storeRemote, openRemote},
	"stored-export.zip":   {storeExport, openExport},
}

func storeDataDir(t *testing.T, remit program, dir string, fill func(*server)) {
	fill(remit.serve(t, dir))
}

func openDataDir(t *testing.T, remit program, dir string) *server {
	return remit.serve(t, dir)
}

func storeDump(t *testing.T, remit program, dir string, fill func(*server)) {
	database := testinfra.Postgres(t)
	fill(remit.serve(t, dir, "--database-url", database))
	dump := program("pg_dump").run(t, dir, "--inserts", "--no-owner", database)
	psqlCommands := regexp.MustCompile(`(?m)^\\.*$`)
	writeFile(t, dir, "postgres.sql", psqlCommands.ReplaceAllString(dump, ""))
}

func openDump(t *testing.T, remit program, dir string) *server {
	database := testinfra.Postgres(t)
	conn, err := pgx.Connect(t.Context(), database)
	require.NoError(t, err)
	defer conn.Close(t.Context())
	_, err = conn.Exec(t.Context(), readFile(t, dir, "postgres.sql"))
	require.NoError(t, err)
	return remit.serve(t, dir, "--database-url", database)
}

func storeRemote(t *testing.T, remit program, dir string, fill func(*server)) {
	url, stop := startOpenFGA(t, dir)
	fill(remit.serve(t, dir, "--openfga-url", url))
	stop()
}

func openRemote(t *testing.T, remit program, dir string) *server {
	url, _ := startOpenFGA(t, dir)
	return remit.serve(t, dir, "--openfga-url", url)
}

func storeExport(t *testing.T, remit program, dir string, fill func(*server)) {
	fill(remit.serve(t, dir))
	remit.run(t, dir, "export", "--output", "export.jsonl")
	for _, name := range glob(t, dir, "remit-data/remit.db*") {
		require.NoError(t, os.Remove(filepath.Join(dir, name)))
	}
}

func openExport(t *testing.T, remit program, dir string) *server {
	remit.run(t, dir, "import", "export.jsonl")
	return remit.serve(t, dir)
}
