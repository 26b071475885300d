package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	teamsCatalog = "version: 1\nscopes: {team: {actions: [read, write], roles: {reader: {allow: [team:read]}}}}"
	readerOfTeam = "grants: {team:t: {reader: ann}}\nsteps:\n"
)

// inScenarioTree moves the test to a directory that has these files.
func inScenarioTree(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o700))
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
}

func TestScenariosReportEachMiss(t *testing.T) {
	inScenarioTree(t, map[string]string{
		"teams.yaml":          teamsCatalog,
		"tests/a.yaml":        readerOfTeam + "- {as: ann, on: team:t, can: [read, write]}\n- {as: ann, on: team:t, cannot: read}",
		"tests/more/b.YML":    readerOfTeam + "- {as: ann, on: team:t, can: read}",
		"tests/._a.yaml":      "\x00",
		"tests/.cache/c.yaml": "not a scenario",
		"tests/README.md":     "not a scenario",
	})
	var stdout, stderr bytes.Buffer
	assert.Equal(t, 1, run(t.Context(), []string{"model", "test", "--catalog", "teams.yaml", "tests"}, nil, &stdout, &stderr))
	assert.Equal(t, `tests/a.yaml:3: as ann, check write on team:t: expected allowed, got denied
tests/a.yaml:4: as ann, check read on team:t: expected denied, got allowed
FAIL tests/a.yaml: 1 met, 2 missed
ok   tests/more/b.YML: 1 met
`, filepath.ToSlash(stdout.String()))
	assert.Equal(t, "remit: 1 of 2 scenarios failed\n", stderr.String())
	assert.NoDirExists(t, "remit-data")
}

func TestScenarioNamesItsCatalogueUnlessTheFlagDoes(t *testing.T) {
	inScenarioTree(t, map[string]string{
		"saas":         teamsCatalog,
		"tests/a.yaml": "catalog: ../saas\n" + readerOfTeam + "- {as: ann, on: team:t, can: read}",
	})
	assert.Equal(t, "ok   tests/a.yaml: 1 met\n", succeed(t, "model", "test", "tests/a.yaml"))
	assert.Contains(t, fail(t, "model", "test", "tests/a.yaml", "--catalog", "sass"), `did you mean "saas"?`)
}

func TestNothingToTestIsAFailure(t *testing.T) {
	inScenarioTree(t, map[string]string{"docs/README.md": "", "idle.yaml": readerOfTeam})
	assert.Contains(t, fail(t, "model", "test"), "nothing to test")
	assert.Regexp(t, `docs: nothing to test.*\nidle.yaml:1:1: nothing to test.*\n.*absent.yaml`,
		fail(t, "model", "test", "docs", "idle.yaml", "absent.yaml"))
}
