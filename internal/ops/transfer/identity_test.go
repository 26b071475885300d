package transfer_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/ops/transfer"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

var objectOrigin = regexp.MustCompile(`(?m)^(\{"object":.*),"origin":"[^"]*"`)

func faults(t *testing.T, cfg config.Config, file string) string {
	t.Helper()
	_, err := importer(cfg, file).Check(t.Context())
	var bad *transfer.BadFile
	require.ErrorAs(t, err, &bad)
	return bad.Error()
}

func TestAnExportIsNotMergedWithALaterObjectOfTheSameID(t *testing.T) {
	t.Parallel()
	for name, asWritten := range map[string]func(string) string{
		"with origins":    strings.Clone,
		"without origins": func(file string) string { return objectOrigin.ReplaceAllString(file, "$1") },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := remittest.Start(t)
			admin := server.Admin()
			admin.Grant("olivia", "owner", "organization:acme").OK()
			admin.SetParent("project:p1", "organization:acme").OK()
			admin.Grant("old", "admin", "project:p1").OK()
			file := asWritten(export(t, server.Config, nil))
			admin.SetParent("project:p2", "organization:acme").OK()
			_, err := importer(server.Config, file).Check(t.Context())
			require.NoError(t, err, "the same objects, in a store that has gone on")

			admin.DeleteAll("project:p1", true).OK()
			admin.SetParent("project:p1", "organization:acme").OK()
			admin.SetParent("secret:new", "project:p1").OK()
			later := asWritten(export(t, server.Config, nil))
			for first, second := range map[string]string{file: later, later: file} {
				elsewhere := emptyStore(t)
				importFile(t, elsewhere, first)
				assert.Regexp(t, `^file:4: project 'p1' in the store is not the exported one[^\n]*$`, faults(t, elsewhere, second))
			}
			assert.Regexp(t, `^file:4: project 'p1' in the store is not the exported one[^\n]*$`, faults(t, server.Config, file))

			admin.DeleteAll("organization:acme", true).OK()
			admin.Grant("greta", "owner", "organization:acme").OK()
			assert.Regexp(t, `^file:2: organization 'acme' in the store is not the exported one[^\n]*$`, faults(t, server.Config, file))

			admin.DeleteAll("organization:acme", true).OK()
			server.Stop()
			assert.Equal(t, 2, importFile(t, server.Config, file).Objects)
			assert.Zero(t, importFile(t, server.Config, file).Objects, "what an import restored is the exported one")
		})
	}
}

func TestACopyMadeWithoutOriginsIsStillTheSameObjects(t *testing.T) {
	t.Parallel()
	file, target := export(t, remittest.StartRich(t).Config, nil), emptyStore(t)
	importFile(t, target, objectOrigin.ReplaceAllString(file, "$1"))
	assert.Equal(t, transfer.Counts{Unchanged: strings.Count(file, "\n") - 2}, importFile(t, target, file))
}

func TestATenantMovesInUnderAScopeOfTheSameIDButIsNotMergedWithOne(t *testing.T) {
	t.Parallel()
	file := export(t, remittest.StartRich(t).Config, new(remittest.Object("organization:acme")))
	other := remittest.Start(t)
	other.Admin().Grant("otto", "owner", "account:holdings").OK()
	i, warnings := importer(other.Config, file), ""
	i.Warn = func(text string) { warnings += text + "\n" }
	_, err := i.Check(t.Context())
	require.NoError(t, err)
	assert.Contains(t, warnings, "file:2: account 'holdings' may be this store's own")

	other.Admin().SetParent("organization:acme", "account:holdings").OK()
	assert.Contains(t, faults(t, other.Config, file), "organization 'acme' in the store is not the exported one")
}

func TestTenantsThatWereMadeByAGrantAreToldApart(t *testing.T) {
	t.Parallel()
	source, other := remittest.StartRich(t), remittest.Start(t)
	other.Admin().Grant("otto", "owner", "account:holdings").OK()
	other.Admin().Grant("otto", "owner", "organization:globex").OK()
	other.Stop()
	importFile(t, other.Config, export(t, source.Config, new(remittest.Object("organization:acme"))))
	whole := export(t, source.Config, nil)
	for _, file := range []string{whole, objectOrigin.ReplaceAllString(whole, "$1")} {
		found := faults(t, other.Config, file)
		assert.Contains(t, found, "account 'holdings' in the store is not the exported one", "though a tenant has moved in under it")
		assert.Contains(t, found, "organization 'globex' in the store is not the exported one")
	}

	globex := func() string {
		return objectOrigin.ReplaceAllString(export(t, source.Config, new(remittest.Object("organization:globex"))), "$1")
	}
	first, elsewhere := globex(), emptyStore(t)
	source.Admin().DeleteAll("organization:globex", true).OK()
	source.Admin().Grant("nina", "owner", "organization:globex").OK()
	importFile(t, elsewhere, globex())
	assert.Contains(t, faults(t, elsewhere, first), "organization 'globex' in the store is not the exported one")
}

func TestABackupWithoutOriginsOutlivesTheEventsOfItsStore(t *testing.T) {
	t.Parallel()
	server := remittest.StartRich(t, func(_ testing.TB, c *config.Config) { c.AuditRetention = 48 * time.Hour })
	file := objectOrigin.ReplaceAllString(export(t, server.Config, nil), "$1")
	server.Advance(72 * time.Hour)
	require.NoError(t, server.App.Service().Sweep(t.Context()))
	counts, err := importer(server.Config, file).Check(t.Context())
	require.NoError(t, err)
	assert.Zero(t, counts.Objects)
}

func TestWhatGrantRefusesComesBackOnlyFromRemitsOwnExport(t *testing.T) {
	t.Parallel()
	header, _, _ := strings.Cut(export(t, remittest.Start(t).Config, nil), "\n")
	for _, line := range []string{
		`{"grant":{"subject":"user:mira","relation":"update-own-user","resource_type":"tag","resource_id":"t"}}`,
		`{"grant":{"subject":"mira@example.com,","relation":"tag:query","resource_type":"tag","resource_id":"t"}}`,
	} {
		file := exportOf(`{"object":{"resource_type":"tag","resource_id":"t"}}`, line)
		assert.Contains(t, faults(t, emptyStore(t), file), "file:4: ")
		_, rest, _ := strings.Cut(file, "\n")
		assert.Equal(t, 1, importFile(t, emptyStore(t), header+"\n"+rest).Grants)
	}
}

func TestAnOrphanKeepsItsTenantThroughAnExport(t *testing.T) {
	t.Parallel()
	file := export(t, remittest.StartRich(t).Config, new(remittest.Object("organization:acme")))
	copied := remittest.Start(t, importing(file))
	copied.User("olivia").SetParent("agent:stray", "project:p1").OK()
}

func TestAnOrphanOfAnotherTenantIsNotImportedOnto(t *testing.T) {
	t.Parallel()
	server := remittest.StartRich(t)
	file := export(t, server.Config, new(remittest.Object("organization:acme")))
	server.Admin().SetParent("agent:stray", "project:g1").OK()
	server.User("greta").DeleteAll("project:g1", false).OK()
	assert.Contains(t, faults(t, server.Config, file), "agent 'stray' is already there under another parent")
}

func TestATenantsExportNamesNoOutsider(t *testing.T) {
	t.Parallel()
	source := remittest.StartRich(t)
	source.User("mallory").Grant("mallory@example.com", "admin", "project:p1").Fails(api.CodeForbidden)
	assert.NotContains(t, export(t, source.Config, new(remittest.Object("organization:acme"))), "mallory")

	copied := remittest.Start(t, importing(export(t, source.Config, nil)))
	acme := remittest.Query("organization:acme")
	assert.NotContains(t, string(copied.User("olivia").Get("audit", acme).OK().Body), "mallory")
	assert.Contains(t, string(copied.Admin().Get("audit", acme).OK().Body), "mallory@example.com")
}

func exportOf(lines ...string) string {
	return `{"remit_export":{"version":1}}
{"object":{"resource_type":"organization","resource_id":"acme"}}
` + strings.Join(lines, "\n") + "\n" + `{"end":true}`
}

func definitionLine(kind api.DefinitionKind, name, body string) string {
	return fmt.Sprintf(`{"definition":{"scope":{"resource_type":"organization","resource_id":"acme"},"kind":%q,"name":%q,"body":%s}}`, kind, name, body)
}

func TestImportKeepsTheLimitsOnDefinitions(t *testing.T) {
	t.Parallel()
	var lines, names []string
	for i := range api.MaxScopeDefinitions + 1 {
		lines = append(lines, definitionLine(api.Groups, fmt.Sprint("g", i), "{}"))
	}
	assert.Equal(t, "file:10003: organization 'acme' already has 10000 definitions, which is the limit: delete one first",
		faults(t, emptyStore(t), exportOf(lines...)))

	lines = nil
	for i := range api.MaxRoleEntries/api.MaxDefinitionEntries + 1 {
		names = append(names, fmt.Sprintf(`"g%d"`, i))
		lines = append(lines, definitionLine(api.Groups, fmt.Sprint("g", i), `{"permissions":["tag:*"`+strings.Repeat(`,"tag:*"`, api.MaxDefinitionEntries-1)+`]}`))
	}
	lines = append(lines, definitionLine(api.Roles, "huge", `{"groups":[`+strings.Join(names, ",")+`]}`))
	assert.Contains(t, faults(t, emptyStore(t), exportOf(lines...)), "file:12: role 'huge' would have 2304 entries")
}

func TestImportRefusesANumberThatTheAPIRefusesUnlessRemitStoredIt(t *testing.T) {
	t.Parallel()
	file := exportOf(definitionLine(api.Permissions, "safe", `{"resource":"tag","action":"query","condition":{"StringEquals":{"resource.v":3.20}}}`))
	assert.Contains(t, faults(t, emptyStore(t), file), "file:3: a condition of permission 'safe' compares the number 3.20")

	catalog, err := emptyStore(t).LoadCatalog()
	require.NoError(t, err)
	exported := strings.Replace(file, `"version":1`, `"version":1,"catalog":`+string(catalog.Snapshot()), 1)
	assert.Equal(t, 1, importFile(t, emptyStore(t), exported).Definitions)
}

func TestImportKnowsWhereAPermissionOfItsOwnFileCanBeAsked(t *testing.T) {
	t.Parallel()
	const p1, bot = `"resource_type":"project","resource_id":"p1"`, `"resource_type":"agent","resource_id":"bot"`
	grantOn := func(object string) string {
		return exportOf(
			`{"object":{`+p1+`,"parent":{"resource_type":"organization","resource_id":"acme"}}}`,
			`{"object":{`+bot+`,"parent":{`+p1+`}}}`,
			`{"definition":{"scope":{`+p1+`},"kind":"resources","name":"invoice","body":{"actions":["approve"]}}}`,
			`{"definition":{"scope":{`+p1+`},"kind":"permissions","name":"sign-off","body":{"resource":"invoice","action":"approve"}}}`,
			`{"grant":{"subject":"ann","relation":"sign-off",`+object+`}}`)
	}
	assert.Equal(t, 1, importFile(t, emptyStore(t), grantOn(p1)).Grants)
	assert.Contains(t, faults(t, emptyStore(t), grantOn(bot)), "file:7: relation: 'sign-off' is a permission that cannot be asked on type agent")

	lines := strings.Split(grantOn(p1), "\n")
	resourceLast := slices.Concat(lines[:4], lines[5:7], lines[4:5], lines[7:])
	assert.Equal(t, 1, importFile(t, emptyStore(t), strings.Join(resourceLast, "\n")).Grants)
}

func TestAnExportWithBothFormsOfAnEmailKeepsTheLongerGrant(t *testing.T) {
	t.Parallel()
	const grant = `{"grant":{"subject":%q,"relation":"viewer","resource_type":"organization","resource_id":"acme"%s}}`
	server := remittest.Start(t, importing(exportOf(
		fmt.Sprintf(grant, "zoe\u0308@example.com", ""), fmt.Sprintf(grant, "zo\u00eb@example.com", `,"expires_at":"2099-01-01T00:00:00Z"`))))
	assert.Equal(t, []api.Grant{{Subject: "zo\u00eb@example.com", Relation: "viewer", Object: remittest.Object("organization:acme")}},
		remittest.Decode[api.GrantsResponse](server.Admin().Get("grants", remittest.Query("organization:acme"))).Grants)
	assert.True(t, server.As(auth.Caller{ID: "z", Email: "zoe\u0308@example.com"}).Can("read", "organization:acme"))
}
