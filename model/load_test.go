package model_test

import (
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/model"
)

const notes = `version: 1
scopes:
  team:
    actions: [read, delete]
    project: true
resources:
  note:
    parents: [team]
    actions: [create, read, write]
`

// outline spells out a catalogue, since compiled conditions cannot be compared.
func outline(catalog *model.Catalog) []string {
	lines := []string{catalog.Name, catalog.DSL, fmt.Sprint(catalog.Definitions), string(catalog.Snapshot())}
	for _, kind := range catalog.Kinds {
		lines = append(lines, fmt.Sprint(kind.Name, kind.Answers, kind.Register, kind.Delete, kind.List, kind.Inspect))
		for _, role := range kind.Roles {
			lines = append(lines, fmt.Sprint(role.Name, role.Aliases, role.Groups, role.Metadata, role == kind.Protected))
			for list, entries := range [][]model.Entry{role.Allow, role.Grant, role.Delegate} {
				for _, e := range entries {
					lines = append(lines, fmt.Sprint(list, e.Pattern, e.Except, e.Group, e.Condition.Key()))
				}
			}
		}
	}
	return lines
}

func TestIncludesMergeByName(t *testing.T) {
	files := folder{
		"main.yaml": `{version: 1, include: [parts/a.yaml, parts/b.yaml], resources: {note: {description: main}}}`,
		"base.yaml": notes + "name: base\ninspect: team:read\ndefinitions: {roles: {create: team:read, list: team:read}}",
		"parts/a.yaml": `{version: 1, include: ../base.yaml, inspect: team:delete, definitions: {default: {change: note:write}},
 scopes: {team: {description: a, roles: {lead: {allow: note:read, delegate: $allowed, metadata: {x: a, y: a}}}}}}`,
		"parts/b.yaml": `{version: 1, include: ./../base.yaml, resources: {note: {description: b, actions: [read, share]}},
 scopes: {team: {description: b, roles: {lead: {allow: note:share, metadata: {y: b}}}}}}`,
	}
	catalog := files.compiled(t)
	team, lead := catalog.Kind("team"), catalog.Kind("team").Role("lead")

	assert.Equal(t, "main", catalog.Name)
	assert.Equal(t, "main", catalog.Kind("note").Description)
	assert.Equal(t, "b", team.Description)
	assert.Equal(t, "team:delete", team.Inspect.String(), "the shared file is merged once, before both")
	assert.Len(t, catalog.Kind("note").Actions, 4)
	assert.Equal(t, []string{"note:read", "note:share"}, heldBy(team, "lead"))
	assert.Equal(t, lead.Allow, lead.Delegate)
	assert.Equal(t, map[string]any{"x": "a", "y": "b"}, lead.Metadata)
	write := permissionNamed("note:write")
	assert.Equal(t, model.DefinitionRights{Create: write, Update: write, Delete: write, List: permissionNamed("team:read")},
		catalog.Definitions[api.Roles])
	assert.Zero(t, catalog.Definitions[api.Groups].List)

	restored, err := model.Restore(catalog.Snapshot())
	require.NoError(t, err)
	assert.Equal(t, outline(catalog), outline(restored))
}

func TestBadIncludes(t *testing.T) {
	deep, wide := folder{"main.yaml": "{version: 1, include: 0.yaml}"}, folder{"main.yaml": "version: 1\ninclude:\n"}
	for i := range 64 {
		deep[fmt.Sprint(i, ".yaml")] = fmt.Sprintf("{version: 1, include: %d.yaml}", i+1)
		wide[fmt.Sprint(i, ".yaml")] = "version: 1"
		wide["main.yaml"] += fmt.Sprintf("- %d.yaml\n", i)
	}
	half := "version: 1\n#" + strings.Repeat("x", model.MaxCatalogBytes/2)
	for want, files := range map[string]folder{
		`a.yaml:1:23: "main.yaml" includes itself`:                              {"main.yaml": "{version: 1, include: a.yaml}", "a.yaml": "{version: 1, include: main.yaml}"},
		`cannot read "platfrom": file does not exist; did you mean "platform"?`: {"main.yaml": "{version: 1, include: platfrom}"},
		`main.yaml:3:10: the catalogue and its includes are larger than`:        {"main.yaml": half + "\ninclude: a.yaml", "a.yaml": half},
		`"apikey" is the same name as "api-key" at grant:`:                      {"main.yaml": "{version: 1, include: grant, resources: {apikey: {}}}"},
		`"tag" is both a scope and a resource`:                                  {"main.yaml": "{version: 1, include: grant, scopes: {tag: {}}}"},
		`"tag:delete" takes nothing out`:                                        {"main.yaml": "{version: 1, include: grant, scopes: {organization: {roles: {owner: {except: tag:delete}}}}}"},
		"nested more than 8 deep":                                               deep,
		"more than 64 files":                                                    wide,
	} {
		problems := files.problems(t)
		require.Len(t, problems, 1, want)
		assert.Contains(t, problems[0].String(), want)
	}

	_, err := model.Load("absent.yaml", folder{}.read)
	require.ErrorIs(t, err, fs.ErrNotExist)
	_, err = model.Load("absent.yaml", nil)
	require.ErrorContains(t, err, "only shipped catalogues")
}

func TestSnapshotStandsAlone(t *testing.T) {
	for _, name := range model.Shipped() {
		catalog := shippedCatalog(t, name)
		restored, err := model.Restore(catalog.Snapshot())
		require.NoError(t, err)
		assert.Equal(t, outline(catalog), outline(restored))
	}

	stored := `{"files":[
		{"name":"grant","text":"{version: 1, scopes: {former: {}}}"},
		{"name":"mine.yaml","text":"{version: 1, include: grant}"}]}`
	restored, err := model.Restore([]byte(stored))
	require.NoError(t, err)
	require.Len(t, restored.Kinds, 1, "the stored include counts, not today's")
	assert.Equal(t, "former", restored.Kinds[0].Name)

	for _, damaged := range []string{"", "{}", `{"files":[{"name":"a","text":"["}]}`} {
		_, err := model.Restore([]byte(damaged))
		require.Error(t, err)
	}
}

func TestACatalogueAsPeopleSaveIt(t *testing.T) {
	clean, err := os.ReadFile("catalogs/saas.yaml")
	require.NoError(t, err)
	windows := strings.ReplaceAll(string(clean), "\n", "\r\n")
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(windows)
	require.NoError(t, err)
	recased := strings.NewReplacer("version:", "VERSION:", "also_on:", "AlsoOn:", "true", "True", "$allowed", "$Allowed")

	for _, saved := range []string{"\uFEFF" + windows, wide, "\xff\xfe" + wide, recased.Replace(windows), "---\n" + windows + "---\n"} {
		assert.Equal(t, shippedCatalog(t, "saas").DSL, folder{"main.yaml": saved}.compiled(t).DSL)
	}
}

func FuzzLoad(f *testing.F) {
	for _, name := range []string{"documents", "saas", "platform"} {
		text, err := os.ReadFile("catalogs/" + name + ".yaml")
		require.NoError(f, err)
		f.Add(string(text))
	}
	f.Add(layeredRoles)
	f.Add(manyFaults)
	f.Fuzz(func(t *testing.T, text string) {
		catalog, err := model.Load("main.yaml", folder{"main.yaml": text}.read)
		if err != nil {
			var refusal *model.Error
			require.ErrorAs(t, err, &refusal)
			for _, problem := range refusal.Problems {
				require.NotEmpty(t, problem.File, problem)
				require.NotEmpty(t, problem.Suggestion, problem)
				require.NotContains(t, problem.Suggestion, "a fault in Remit", problem)
			}
			return
		}
		validatedModel(t, catalog)
		restored, err := model.Restore(catalog.Snapshot())
		require.NoError(t, err)
		require.Equal(t, catalog.DSL, restored.DSL)
	})
}
