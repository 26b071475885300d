package main

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// amongInputs makes a copy of testdata/inputs the working directory.
func amongInputs(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("../../testdata/inputs")))
	t.Chdir(dir)
}

func writeInput(t *testing.T, name, text string) {
	require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
}

func TestAFileThatCouldBeMisreadIsRefusedWithItsCause(t *testing.T) {
	amongInputs(t)
	var packed, workbook bytes.Buffer
	require.NoError(t, gzip.NewWriter(&packed).Close())
	archive := zip.NewWriter(&workbook)
	_, err := archive.Create("[Content_Types].xml")
	require.NoError(t, err)
	require.NoError(t, archive.Close())
	for name, text := range map[string]string{
		"grants.gz": packed.String(), "grants.xlsx": workbook.String(),
		"fence.yaml": "```yaml\nlog-level: warn\n```\n", "space.yaml": "openfga:\n\u00a0\u00a0timeout: 5s\n", "glued.yaml": "log-level:\u00a0warn\n",
		"ended.yaml": "log-level: warn\n...\ntls-cert-file: a.crt\n", "variable.yaml": "data-dir: $HOME/data\n",
		"suffix.yaml": "data-dir: data\u00a0\n", "fence.toml": "```toml\nlog-level = 'warn'\n```\n",
		"tuples.json": `[{"user":"user:mira","relation":"packer","object":"crate:c1"}]`, "model.json": `{"schema_version":"1.1","type_definitions":[]}`,
		"tenant.csv": "subject,role,resource_type,resource_id\nmira,owner,organization,orchard\u200b\n",
	} {
		writeInput(t, name, text)
	}

	for line, wants := range map[string][]string{
		"serve --config two-documents.yaml":       {"line 3: a second YAML document"},
		"token --sub mira --config ended.yaml":    {"line "},
		"token --sub mira --config unquoted.toml": {"line 3: not valid TOML"},
		"token --sub mira --config tab.yaml":      {"line 3", "indented with a tab"},
		"token --sub mira --config fence.yaml":    {"line 1", "Markdown fence"},
		"token --sub mira --config space.yaml":    {"line 2", "no-break"},
		"token --sub mira --config glued.yaml":    {"line 1", "no-break"},
		"token --sub mira --config variable.yaml": {"$HOME is not expanded"},
		"token --sub mira --config suffix.yaml":   {`line 1: data\u00a0 has a no-break space`},
		"token --sub mira --config fence.toml":    {"line 1", "Markdown fence"},
		"token --sub mira --data-dir=d/${USER}/x": {"${USER} is not expanded"},
		"token --sub mira --data-dir=data-$ENV":   {"$ENV is not expanded"},
		"token --sub mira --data-dir=~mira/data":  {"~mira is not expanded"},
		"import subject-slips.csv": {
			":2: user_or_group: 'Mira Voss <mira@orchard.example>' is not a plain address: did you mean 'mira@orchard.example'?", "(column 1)",
			":3: user_or_group", ":4: user_or_group", ":5: user_or_group", ":6: user_or_group", `:7: user_or_group: 'lena@orchard.example\u200e'`, ":8: user_or_group",
		},
		"import hidden-characters.csv":            {`:2: relation: 'ad\u200dmin'`, `:3: project '\u202dcider'`},
		"import tenant.csv":                       {`:2: resource_id: 'orchard\u200b' has a hidden character`},
		"import grants.gz":                        {"a gzip file; unpack it"},
		"import grants.xlsx":                      {"an Excel workbook", "CSV"},
		"model compile --catalog grants.gz":       {"a gzip file; unpack it"},
		"model compile --catalog grants.xlsx":     {"an Excel workbook"},
		"import crates.fga":                       {"an OpenFGA model", "CSV"},
		"import model.json":                       {"an OpenFGA model"},
		"import crates.fga.yaml":                  {"an OpenFGA store file"},
		"import tuples.json":                      {"OpenFGA tuples"},
		"model compile --catalog crates.fga":      {"an OpenFGA model", "version: 1"},
		"model compile --catalog model.json":      {"an OpenFGA model"},
		"model compile --catalog crates.fga.yaml": {"an OpenFGA store file"},
		"model test crates.fga.yaml":              {"an OpenFGA store file, not a scenario"},
		"import unrevocable.jsonl":                {":3: relation: 'update-own-user' is a permission that cannot be asked on type dashboard"},
		"model test version.yaml":                 {`the unquoted 3.20`, `put it in quotes, as "3.20"`},
	} {
		message := fail(t, strings.Fields(line)...)
		for _, want := range wants {
			assert.Contains(t, message, want, line)
		}
	}
	assert.NoFileExists(t, "remit-data/remit.db")
}

func TestTheScenariosAmongTheInputsPass(t *testing.T) {
	amongInputs(t)
	catalog, err := os.ReadFile("version-catalog.yaml")
	require.NoError(t, err)
	writeInput(t, "version-catalog.yaml", strings.Replace(string(catalog), "3.20", `"3.20"`, 1))
	assert.Equal(t, "ok   deep.yaml: 1 met\nok   version.yaml: 1 met\n", succeed(t, "model", "test", "deep.yaml", "version.yaml"))
}

func TestATildeIsTheHomeFolder(t *testing.T) {
	amongInputs(t)
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	succeed(t, "token", "--sub", "mira", "--config", "tilde.yaml")
	succeed(t, "token", "--sub", "mira", "--data-dir=~/flag")
	shell{t, []string{"REMIT_DATA_DIR=~/variable"}}.exits(0, "token --sub mira")
	for _, name := range []string{"orchard-data", "flag", "variable"} {
		assert.DirExists(t, filepath.Join(home, name))
	}
	assert.NoDirExists(t, "~")

	require.NoError(t, os.MkdirAll("~/orchard-data", 0o700))
	assert.Contains(t, fail(t, "token", "--sub", "mira", "--config", "tilde.yaml"), "write ./~/orchard-data", "data that is there is not left behind")
}
