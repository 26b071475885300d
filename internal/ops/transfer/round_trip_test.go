package transfer_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/ops/transfer"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// answers returns what a server says of organization acme.
func answers(server *remittest.Server) map[string]string {
	all := map[string]string{}
	admin := server.Admin().In("p1")
	for _, user := range []string{"olivia", "carl", "rita", "dana", "eve@example.com", "group:/eng", "ivan", "temp", "past", "nobody"} {
		all["objects of "+user] = string(admin.Get("accessible-objects", remittest.Query("", "user", user)).OK().Body)
		for _, object := range []string{"organization:acme", "project:p1", "api-key:k1", "invoice:i1", "agent:s3://b/k#v2 <Zoë>"} {
			all[user+" on "+object] = string(admin.Get("effective", remittest.Query(object, "user", user)).OK().Body)
		}
	}
	all["grants"] = string(admin.Get("grants", remittest.Query("project:p1", "inherited", "true")).OK().Body)
	for _, event := range remittest.Decode[api.AuditResponse](admin.Get("audit", remittest.Query("organization:acme"))).Events {
		if event.Operation != "import" {
			all["audit"] += fmt.Sprintln(event.Time, event.Actor, event.RequestID, event.Outcome, event.Detail)
		}
	}
	return all
}

func TestAnImportedExportGivesTheSameAnswersAndTheSameExport(t *testing.T) {
	t.Parallel()
	source := remittest.StartRich(t)
	file, want := export(t, source.Config, nil), answers(source)
	require.Contains(t, want["carl on invoice:i1"], "invoice:approve")

	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		copied := remittest.Start(t, backend, importing(file))
		assert.Equal(t, file, export(t, copied.Config, nil))
		assert.Equal(t, want, answers(copied))
		assert.Len(t, copied.Tuples(), len(source.Tuples()))

		greta := copied.User("greta")
		assert.Contains(t, greta.SetParent("project:gone", "organization:globex").Fails(api.CodeConflict), "taken", "a deleted id stays reserved")
		greta.SetParent("agent:stray", "project:g1").Fails(api.CodeConflict)
		assert.True(t, copied.User("sam").Can("read", "agent:stray"))
	})
}

func TestATenantIsExportedWithWhatItInheritsAndNothingOfItsNeighbours(t *testing.T) {
	t.Parallel()
	source := remittest.StartRich(t)
	acme := remittest.Object("organization:acme")
	file := export(t, source.Config, &acme)
	for _, neighbour := range []string{"globex", "greta", "sibling"} {
		assert.NotContains(t, file, neighbour)
	}
	copied := remittest.Start(t, importing(file))
	assert.Equal(t, answers(source), answers(copied))
	assert.Equal(t, file, export(t, copied.Config, &acme))
}

func TestImportingWhatIsThereChangesNothing(t *testing.T) {
	t.Parallel()
	source := remittest.StartRich(t)
	source.Stop()
	file := export(t, source.Config, nil)
	assert.Equal(t, transfer.Counts{Unchanged: strings.Count(file, "\n") - 2}, importFile(t, source.Config, file))
	assert.Equal(t, file, export(t, source.Config, nil))
}

func TestAnExportBringsItsCatalogueToAnEmptyStore(t *testing.T) {
	t.Parallel()
	source := remittest.Start(t, remittest.Catalog("documents"))
	source.Admin().Grant("ada", "admin", "repository:r").OK()
	file, target := export(t, source.Config, nil), emptyStore(t)
	importFile(t, target, file)
	assert.Equal(t, file, export(t, target, nil))
}

// manyAgents returns an export of an organization with agents, every tenth with a grant.
func manyAgents(count int) string {
	var file strings.Builder
	file.WriteString(`{"remit_export":{"version":1}}
{"object":{"resource_type":"organization","resource_id":"acme"}}
{"object":{"resource_type":"project","resource_id":"p1","parent":{"resource_type":"organization","resource_id":"acme"}}}
`)
	for i := range count {
		agent := fmt.Sprintf(`"resource_type":"agent","resource_id":"a%06d"`, i)
		attributes := ""
		if i%10 == 5 {
			attributes = `,"attributes":{"status":"draft"}`
		}
		fmt.Fprintf(&file, `{"object":{%s,"parent":{"resource_type":"project","resource_id":"p1"}%s}}`+"\n", agent, attributes)
		if i%10 == 0 {
			fmt.Fprintf(&file, `{"grant":{"subject":"user:u","relation":"viewer",%s}}`+"\n", agent)
			fmt.Fprintf(&file, `{"event":{"origin":"x:%d","body":{"time":"2026-01-01T00:00:00Z","actor":"a",%s}}}`+"\n", i, agent)
		}
	}
	return file.String() + `{"end":true}` + "\n"
}

// anotherTenant makes a store a used one, into which an import goes page by page.
const anotherTenant = `{"remit_export":{"version":1}}
{"object":{"resource_type":"organization","resource_id":"another"}}
{"end":true}
`

func TestAnInterruptedImportCanBeRunAgain(t *testing.T) {
	t.Parallel()
	file, target := manyAgents(2100), emptyStore(t)
	importFile(t, target, anotherTenant)
	first := importer(target, file)
	_, err := first.Check(t.Context())
	require.NoError(t, err)
	ctx, interrupt := context.WithCancel(t.Context())
	first.Progress = func(transfer.Counts) { interrupt() }
	partial, err := first.Apply(ctx)
	require.ErrorContains(t, err, "run the import again")
	require.Positive(t, partial.Events)

	rest := importFile(t, target, file)
	assert.Equal(t, partial.Total(), rest.Unchanged)
	exported := export(t, target, nil)
	for record, want := range map[string]int{`{"object"`: 2103, `{"grant"`: 210, `{"event"`: 210} {
		assert.Equal(t, want, strings.Count(exported, record), record)
	}
}

func BenchmarkImport(b *testing.B) {
	for _, count := range []int{10000, 100000} {
		file := manyAgents(count)
		b.Run(fmt.Sprint("objects=", count), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				require.Equal(b, count+2, importFile(b, emptyStore(b), file).Objects)
			}
		})
	}
}

func TestRestoringATenantBringsBackItsTrailAndNothingAboveIt(t *testing.T) {
	t.Parallel()
	server := remittest.StartRich(t)
	server.Admin().Grant("leaver", "owner", "account:holdings").OK()
	acme := remittest.Object("organization:acme")
	file, trail := export(t, server.Config, &acme), answers(server)["audit"]
	server.Admin().Revoke("leaver", "owner", "account:holdings").OK()
	server.Admin().DeleteAll("organization:acme", true).OK()
	server.Stop()

	restored, err := server.Another(importing(file))
	require.NoError(t, err)
	assert.False(t, restored.User("leaver").Can("read", "organization:sibling"))
	assert.True(t, restored.User("carl").In("p1").Can("approve", "invoice:i1"))
	assert.Equal(t, trail, answers(restored)["audit"])
}
