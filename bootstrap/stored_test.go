package bootstrap_test

import (
	"archive/zip"
	"bytes"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/bootstrap"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/ops"
	"github.com/remit-authz/remit/internal/ops/transfer"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

const storedDir = "../testdata/stored"

var newFixture = flag.String("new-fixture", "", "name of a fixture to add to "+storedDir)

// TestStoredDataOfEveryVersionOpensWhole holds each later Remit to what earlier ones wrote.
func TestStoredDataOfEveryVersionOpensWhole(t *testing.T) {
	t.Parallel()
	fixtures, err := filepath.Glob(storedDir + "/*.zip")
	require.NoError(t, err)
	require.NotEmpty(t, fixtures)
	for _, fixture := range fixtures {
		for form, restore := range map[string]func(testing.TB, string, *config.Config){
			"data directory": restoreDataDir, "PostgreSQL dump": restoreDump, "export": restoreExport,
		} {
			t.Run(filepath.Base(fixture)+"/"+form, func(t *testing.T) {
				t.Parallel()
				archive, err := zip.OpenReader(fixture)
				require.NoError(t, err)
				defer archive.Close()
				dir := t.TempDir()
				require.NoError(t, os.CopyFS(dir, archive))
				requireRichData(t, remittest.Start(t, func(t testing.TB, cfg *config.Config) { restore(t, dir, cfg) }))
			})
		}
	}
}

func TestTheFirstFormatIsExportedWithoutAMigration(t *testing.T) {
	t.Parallel()
	archive, err := zip.OpenReader(storedDir + "/format-1.zip")
	require.NoError(t, err)
	defer archive.Close()
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, archive))
	cfg := config.Default()
	restoreDataDir(t, dir, &cfg)
	writeExport(t, dir, cfg)
	requireRichData(t, remittest.Start(t, func(t testing.TB, cfg *config.Config) { restoreExport(t, dir, cfg) }))
}

func writeExport(t *testing.T, dir string, cfg config.Config) {
	var export bytes.Buffer
	require.NoError(t, bootstrap.Inspect(t.Context(), ops.Storage(cfg, nil), func(view *state.View) error {
		_, err := transfer.Export(view, nil, &export, func(transfer.Counts) {})
		return err
	}))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "export.jsonl"), export.Bytes(), 0o600))
}

func restoreDataDir(_ testing.TB, dir string, cfg *config.Config) {
	cfg.DataDir = filepath.Join(dir, "remit-data")
}

func restoreDump(t testing.TB, dir string, cfg *config.Config) {
	remittest.Postgres(t, cfg)
	conn, err := pgx.Connect(t.Context(), cfg.DatabaseURL)
	require.NoError(t, err)
	defer conn.Close(t.Context())
	psqlCommands := regexp.MustCompile(`(?m)^\\.*$`)
	_, err = conn.Exec(t.Context(), string(psqlCommands.ReplaceAll(readFile(t, dir, "postgres.sql"), nil)))
	require.NoError(t, err)
}

func restoreExport(t testing.TB, dir string, cfg *config.Config) {
	importer := ops.Importer{Config: *cfg, Import: transfer.Import{
		Source:   transfer.Source{Name: "export", File: bytes.NewReader(readFile(t, dir, "export.jsonl"))},
		Progress: func(transfer.Counts) {},
		Warn:     func(warning string) { t.Error(warning) },
	}}
	_, err := importer.Check(t.Context())
	require.NoError(t, err)
	_, err = importer.Apply(t.Context())
	require.NoError(t, err)
}

func readFile(t testing.TB, path ...string) []byte {
	content, err := os.ReadFile(filepath.Clean(filepath.Join(path...)))
	require.NoError(t, err)
	return content
}

func requireRichData(t *testing.T, server *remittest.Server) {
	const awkward = "agent:s3://b/k#v2 <Zoë>"
	long := "agent:" + strings.Repeat("long", 100)
	assert.Equal(t, []string{long, awkward}, server.User("olivia").Objects("resource_type", "agent"))
	assert.True(t, server.User("carl").In("p1").Can("approve", "invoice:i1"))
	assert.False(t, server.User("ivan").In("p1").Can("approve", "invoice:i1"))
	assert.True(t, server.User("ivan").In("p1").Can("read", "invoice:i1"))
	assert.True(t, server.User("rita").Can("read", awkward))
	assert.True(t, server.User("dana").Can("delete", "api-key:k1"))
	assert.True(t, server.As(auth.Caller{ID: "e", Email: "eve@example.com"}).Can("execute", long))
	assert.True(t, server.As(auth.Caller{ID: "g", Groups: []string{"/eng"}}).Can("read", "project:p1"))
	assert.True(t, server.User("temp").Can("delete", awkward))
	assert.False(t, server.User("past").Can("read", awkward))
	assert.False(t, server.User("greta").Can("read", awkward))
	assert.True(t, server.User("sam").Can("read", "agent:stray"))
	refused := remittest.Decode[api.AuditResponse](server.User("olivia").Get("audit", remittest.Query("organization:acme", "actor", "dana")))
	assert.Len(t, refused.Events, 1)
	server.User("greta").SetParent("project:gone", "organization:globex").Fails(api.CodeConflict)

	server.Admin().DeleteAll("agent:stray", false).OK()
	server.Admin().DeleteAll("account:holdings", true).OK()
	assert.Len(t, server.Tuples(), 2, "the old tuples are found and deleted, but for globex's two")
}

func TestAddFixture(t *testing.T) {
	if *newFixture == "" {
		t.Skip("pass -new-fixture NAME to record what this version stores")
	}
	dir := t.TempDir()
	onDisk := remittest.StartRich(t, func(t testing.TB, cfg *config.Config) { restoreDataDir(t, dir, cfg) })
	onDisk.Stop()
	writeExport(t, dir, onDisk.Config)

	database := remittest.StartRich(t, remittest.Postgres).Config.DatabaseURL
	dump := exec.CommandContext(t.Context(), "pg_dump", "--inserts", "--no-owner", "--file", filepath.Join(dir, "postgres.sql"), database)
	output, err := dump.CombinedOutput()
	require.NoError(t, err, "%s", output)

	file, err := os.OpenFile(filepath.Clean(filepath.Join(storedDir, *newFixture+".zip")), os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	require.NoError(t, err, "a fixture is never made again")
	archive := zip.NewWriter(file)
	require.NoError(t, archive.AddFS(os.DirFS(dir)))
	require.NoError(t, archive.Close())
	require.NoError(t, file.Close())
}
