package scenario_test

import (
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/ops/scenario"
	"github.com/remit-authz/remit/internal/server"
)

const setUp = `objects: {repository:r: [documents:d]}
grants: {repository:r: {admin: ada, user: una}}
steps:
`

func play(t *testing.T, text string) scenario.Result {
	t.Helper()
	s, err := scenario.Parse("s.yaml", []byte(text))
	require.NoError(t, err)
	result, err := server.Play(t.Context(), s, "documents")
	require.NoError(t, err)
	return result
}

func TestEachKindOfExpectationCanMiss(t *testing.T) {
	steps := [][2]string{
		{"as: una, on: documents:d, can: update", "as una, check update on documents:d: expected allowed, got denied"},
		{"for: una, on: documents:d, cannot: read", "check read on documents:d for una: expected denied, got allowed"},
		{"as: una, on: documents:d, cannot: raed", "expected denied, got unknown_name (action: "},
		{"as: una, for: ada, on: documents:d, check: read, expect: denied", "expected denied, got forbidden ("},
		{"as: ada, for: una, on: documents:d, check: read, expect: forbidden", "expected forbidden, got allowed"},
		{"as: una, list: objects, expect: [documents:x]", "got [documents:d]; missing [documents:x]; unexpected [documents:d]"},
		{"as: una, list: objects, expect: []", "expected [], got [documents:d]"},
		{"as: una, list: objects, expect: forbidden", "expected forbidden, got [documents:d]"},
		{"as: una, list: grants, on: documents:d, expect: []", "expected [], got forbidden ("},
		{`list: subjects, action: read, on: documents:d, expect: ["user:ada, user:una"]`, "got [user:ada, user:una]; missing"},
		{"as: una, grant: user, to: ben, on: documents:d", "as una, grant user to ben on documents:d: expected ok, got forbidden ("},
		{"as: una, grant: user, to: ben, on: documents:d, expect: conflict", "expected conflict, got forbidden ("},
		{"as: una, grant: user, to: ben, on: documents:d, expect: forbidden, saying: moon", `expected forbidden saying "moon", got`},
		{"as: ada, grant: user, to: ben, on: documents:d, expect: forbidden", "expected forbidden, got changed"},
		{"grant: user, to: ben, on: documents:d, expect: changed", "expected changed, got unchanged"},
		{"revoke: user, from: ben, on: documents:d, expect: unchanged", "expected unchanged, got changed"},
		{"set-parent: documents:d, to: repository:r, expect: changed", "expected changed, got unchanged"},
		{"define: roles/x, on: repository:r, body: {allow: [documents:read]}, expect: replaced", "expected replaced, got created"},
		{"undefine: roles/x, on: repository:r, expect: in_use", "expected in_use, got ok"},
		{"revoke-all: una, on: repository:r, deleted: 0", "expected 0 deleted, got 1 deleted"},
		{"delete-all: documents:d, deleted: 2", "expected 2 deleted, got 1 deleted"},
		{`grant: user, to: "b\e[2J\n", on: repository:r`, `grant user to b\x1b[2J\n on`},
	}
	text := setUp
	for _, step := range steps {
		text += "- {" + step[0] + "}\n"
	}
	result := play(t, text+"- {as: ada, on: repository:r, can: [read, update]}")
	assert.Equal(t, 2, result.Met)
	require.Len(t, result.Misses, len(steps))
	for i, step := range steps {
		assert.Regexp(t, `^s\.yaml:`+strconv.Itoa(4+i)+": .*"+regexp.QuoteMeta(step[1]), result.Misses[i].String())
	}
}

func TestMissInTheSetUpEndsTheScenario(t *testing.T) {
	result := play(t, strings.Replace(setUp, "user:", "usr:", 1)+"- {as: una, on: documents:d, cannot: read}")
	assert.Zero(t, result.Met)
	require.Len(t, result.Misses, 1)
	assert.Regexp(t, `^s\.yaml:2: in the set-up, grant usr to una on repository:r: expected ok, got unknown_name .*user`, result.Misses[0].String())
}

func TestRunLeavesNoFile(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	assert.Equal(t, scenario.Result{Met: 1}, play(t, setUp+"- {as: una, on: documents:d, can: read}"))
	left, err := os.ReadDir(temporary)
	require.NoError(t, err)
	assert.Empty(t, left)
}

func TestExampleOfTheReferenceHolds(t *testing.T) {
	page, err := os.ReadFile("../../../docs/scenarios.md")
	require.NoError(t, err)
	s, err := scenario.Parse("scenarios.md", regexp.MustCompile("(?s)```yaml\r?\n(.*?)```").FindSubmatch(page)[1])
	require.NoError(t, err)
	result, err := server.Play(t.Context(), s, s.Catalog)
	require.NoError(t, err)
	assert.Empty(t, result.Misses)
}
