package scenario_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/remit-authz/remit/internal/ops/scenario"
)

func TestFaultsInAStepAreLocated(t *testing.T) {
	for step, want := range map[string]string{
		"as: una, on: documents:d, canot: read":                        `4:30: unknown key "canot"; did you mean "cannot"?`,
		"as: una, on: documents:d, can: read, contxt: {}":              `unknown key "contxt"; did you mean "context"?`,
		"as: una, on: documents:d, can: read, context: {resorce: {}}":  `did you mean "resource"?`,
		"as: una, on: documents:d, can: read, Can: update":             `"Can" repeats the key of line 4`,
		"as: una, on: documents:d, can: read, expect: denied":          `unknown key "expect"`,
		"as: una, on: documents:d, can: []":                            "the list is empty",
		"as: [], on: documents:d, can: read":                           "the list is empty",
		"as: , on: documents:d, can: read":                             "a value is missing",
		"as: una, on: documents:d":                                     "the step does nothing",
		"as: una, can: read":                                           `this "can" step needs "on"`,
		"on: documents:d, cannot: read":                                "the question is about nobody",
		"as: uma, on: documents:d, cannot: read":                       `4:8: unknown caller "uma"; did you mean "una"?`,
		"for: Una, on: documents:d, cannot: read":                      `unknown caller "Una"`,
		"as: una, on: documents:e, cannot: read":                       `unknown object "documents:e"; did you mean "documents:d"?`,
		"as: una, on: d, can: read":                                    `"d" is not an object; write it as type:id`,
		"as: una, on: documents:d, can: read, grant: user":             `unknown key "grant"`,
		"as: una, list: objcts, expect: []":                            `unknown list "objcts"; did you mean "objects"?`,
		"as: una, list: objects, on: documents:d, expect: []":          `unknown key "on"`,
		"as: una, list: objects, expect: documents:d":                  "write the entries in brackets",
		"list: subjects, on: documents:d, expect: []":                  `needs "action"`,
		"grant: user, to: a, on: documents:d, expect: forbiden":        `unknown outcome "forbiden"; did you mean "forbidden"?`,
		"grant: user, to: a, on: documents:d, saying: no":              `"saying" is for the detail of a refusal`,
		"grant: user, to: [a, b], on: documents:d":                     "expected one value, not a list",
		"grant: user, to: a, on: documents:d, expires_in: 60":          `"60" is not a duration`,
		"grant: user, to: a, on: documents:d, expires_in: 999999999d":  "is not a duration",
		"delete-all: documents:d, cascade: maybe":                      "expected true or false",
		"delete-all: documents:d, deleted: 1, expect: forbidden":       `"deleted" counts`,
		"define: x, on: repository:r, body: {}":                        "write it as kind/name",
		"define: role/x, on: repository:r, body: {}":                   `did you mean "roles"?`,
		"define: roles/x, on: repository:r, body: {metadata: {a: 01}}": `"01" is ambiguous`,
		"advance: -1h": "time only moves forward",
		"advance: 1h":  "nothing to test",
	} {
		_, err := scenario.Parse("s.yaml", []byte(setUp+"- {"+step+"}"))
		if assert.ErrorContains(t, err, want, step) {
			assert.Regexp(t, `^s\.yaml:[14]:\d+: [^\n]+$`, err.Error(), step)
		}
	}
}

func TestFaultsInAFileNameTheirCause(t *testing.T) {
	many := "[" + strings.Repeat("una, ", 400) + "]"
	for text, want := range map[string]string{
		"":                                   "s.yaml:1:1: nothing to test",
		setUp:                                "nothing to test",
		"- a":                                "s.yaml:1:1: expected a mapping",
		"version: 1\nscopes: {}":             "this is a catalogue, not a scenario",
		"grant: {}\nstep: []":                "did you mean \"grants\"?\ns.yaml:2:1: unknown key \"step\"",
		"steps:\n\t- a":                      "s.yaml:2: not valid YAML",
		"steps: []\n---\nsteps: []":          "a second YAML document",
		"callers: &a {}\ngrants: *a":         "s.yaml:2:9: YAML aliases are not supported",
		"steps:\n# caf\xe9\n":                "s.yaml:2: the text cannot be read",
		strings.Repeat("#", 1<<20+1):         "larger than 1048576 bytes",
		strings.Repeat("- ", 100):            "nested more than 64 deep",
		setUp + strings.Repeat("- a\n", 200): "there are more problems",
		setUp + "- {on: documents:d, as: " + many + ", can: " + many + "}": "more than 100000 calls",
	} {
		_, err := scenario.Parse("s.yaml", []byte(text))
		assert.ErrorContains(t, err, want)
	}
}

func TestFileAsPeopleSaveIt(t *testing.T) {
	const clean = setUp + `- {grant: user, to: Zoë, on: documents:d, expires_in: 1d}
- {as: Zoë, on: documents:d, can: [read, update]}
`
	want := play(t, clean)
	require.Equal(t, 2, want.Met)
	require.Len(t, want.Misses, 1)

	windows := strings.ReplaceAll(clean, "\n", "\r\n")
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(windows)
	require.NoError(t, err)
	respelled := strings.NewReplacer("steps:", "STEPS:", "expires_in", "Expires-In", "can:", "Can:").Replace(clean)
	for _, saved := range []string{"\ufeff" + windows, wide, respelled} {
		assert.Equal(t, want, play(t, saved))
	}
}

func FuzzParse(f *testing.F) {
	f.Add(setUp + "- {as: una, on: documents:d, can: read, context: {resource: {a: [1]}}}")
	f.Add(setUp + "- {list: definitions, kind: roles, on: repository:r, expect: [a]}\n- {advance: 1d}")
	f.Add("callers: {a: {groups: [b]}}\ndefinitions: {a:b: {roles: {c: }}}\nsteps: {undefine: roles/c, on: a:b}")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := scenario.Parse("s.yaml", []byte(text)); err != nil {
			require.Regexp(t, `^s\.yaml:`, err.Error())
		}
	})
}
