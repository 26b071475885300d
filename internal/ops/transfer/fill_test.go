package transfer_test

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/ops/transfer"
	"github.com/remit-authz/remit/internal/testing/remittest"
	"github.com/remit-authz/remit/internal/testing/testinfra"
)

func indexesOf(t *testing.T, server *remittest.Server) []string {
	t.Helper()
	db := testinfra.Database(t, database.Location{URL: server.Config.DatabaseURL, File: server.DatabaseFile()})
	indexes, err := database.Collect(t.Context(), db, database.Value[string], db.Dialect(
		`SELECT name || ' ' || COALESCE(sql, '') FROM sqlite_schema WHERE type = 'index' ORDER BY 1`,
		`SELECT indexdef FROM pg_indexes WHERE schemaname = current_schema() UNION ALL
			SELECT conname || ' ' || pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = current_schema()::regnamespace ORDER BY 1`))
	require.NoError(t, err)
	require.NotEmpty(t, indexes)
	return indexes
}

// filled agents take 43,204 lines, and 20,000 are sent to the database at once.
const filled = 36_000

func TestFillingANewStoreGivesWhatAnImportByPagesGives(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, backend remittest.Option) {
		for _, file := range []string{export(t, remittest.StartRich(t).Config, nil), manyAgents(filled)} {
			atOnce := remittest.Start(t, backend, importing(file), importing(anotherTenant))
			byPages := remittest.Start(t, backend, importing(anotherTenant), importing(file))
			assert.Equal(t, 3, atOnce.Count(`SELECT MAX(seq) FROM remit_changes`), "the catalogue, and a commit for each file")
			assert.Equal(t, sortedLines(export(t, byPages.Config, nil)), sortedLines(export(t, atOnce.Config, nil)))
			assert.Equal(t, indexesOf(t, byPages), indexesOf(t, atOnce))
			for _, table := range []string{"remit_ancestry", "remit_matches", "remit_levels", "remit_trails", "tuple"} {
				assert.Equal(t, byPages.Count(`SELECT COUNT(*) FROM `+table), atOnce.Count(`SELECT COUNT(*) FROM `+table), table)
			}
		}
	})
}

func TestAFillSearchesNoTableThatLacksItsIndexes(t *testing.T) {
	t.Parallel()
	server := remittest.Start(t, remittest.Postgres, importing(manyAgents(2000)))
	// PostgreSQL publishes a connection's counts a little later.
	require.Eventually(t, func() bool {
		return server.Count(`SELECT n_tup_ins FROM pg_stat_user_tables WHERE relname = 'remit_matches'`) > 0
	}, time.Minute, 10*time.Millisecond)
	// Building an index reads its table once.
	assert.Less(t, server.Count(`SELECT MAX(seq_tup_read / n_tup_ins) FROM pg_stat_user_tables WHERE n_tup_ins > 100`), 10)
}

func TestAnInterruptedFillLeavesNothing(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, backend remittest.Option) {
		file := manyAgents(filled)
		server := remittest.Start(t, backend, func(t testing.TB, cfg *config.Config) {
			first := importer(*cfg, file)
			_, err := first.Check(t.Context())
			require.NoError(t, err)
			ctx, interrupt := context.WithCancel(t.Context())
			defer interrupt()
			first.Progress = func(counts transfer.Counts) {
				if counts.Objects > filled-1000 {
					interrupt()
				}
			}
			counts, err := first.Apply(ctx)
			require.ErrorContains(t, err, "run the import again")
			require.Zero(t, counts)
		})
		assert.Zero(t, server.Count(`SELECT COUNT(*) FROM remit_objects`))
		assert.Equal(t, indexesOf(t, remittest.Start(t, backend)), indexesOf(t, server))
		server.Stop()
		assert.Equal(t, filled+2, importFile(t, server.Config, file).Objects)
	})
}

// ownOrigin is that of an object that had none in its file, and so differs between two stores.
var ownOrigin = regexp.MustCompile(`"origin":"\w+:\d+"`)

func sortedLines(text string) []string {
	return slices.Sorted(strings.Lines(ownOrigin.ReplaceAllString(text, "")))
}

func TestAFileThatDeletesAnObjectAndThenUsesItIsRefusedByTheCheck(t *testing.T) {
	t.Parallel()
	_, err := importer(emptyStore(t), `{"remit_export":{"version":1}}
{"object":{"resource_type":"organization","resource_id":"acme","deleted":true}}
{"object":{"resource_type":"organization","resource_id":"acme"}}
{"end":true}`).Check(t.Context())
	assert.ErrorContains(t, err, "file:3: an earlier line says that organization 'acme' is deleted")
}
