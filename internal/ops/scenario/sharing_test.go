package scenario_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/ops/scenario"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

const sharingSetUp = `objects: {workspace:w: [team:eng, {folder:f: [document:d, document:e]}]}
grants: {workspace:w: {owner: olga, member: ann}, team:eng: {member: [ann, gus]}, folder:f: {editor: team:eng#member, viewer: [vic, {anyone: true}]}}
attributes: {document:d: {status: published, size: 9007199254740993, tags: [a<b]}}
callers: {zed: }
steps:
`

func playSharing(t *testing.T, steps string) scenario.Result {
	t.Helper()
	s, err := scenario.Parse("s.yaml", []byte(sharingSetUp+steps))
	require.NoError(t, err)
	result, err := s.Run(t.Context(), overHTTP{remittest.Start(t, remittest.Catalog("../../../testdata/catalogs/sharing.yaml"))})
	require.NoError(t, err)
	return result
}

func TestStepsOnSetsAnyoneAndAttributes(t *testing.T) {
	const office = "context: {request: {ip: 192.0.2.7}, action: {paper: a4}}"
	const steps = `- {as: zed, on: document:d, can: read}
- {as: zed, on: document:d, cannot: print}
- {as: zed, on: document:d, can: print, ` + office + `}
- {as: zed, list: objects, type: document, expect: []}
- {as: zed, list: objects, type: document, include_public: true, expect: [document:d]}
- {for: zed, list: objects, action: print, type: document, include_public: true, ` + office + `, expect: [document:d, document:e]}
- {list: subjects, action: read, on: folder:f, expect: [(anyone), user:ann, user:olga, user:vic]}
- {list: subjects, action: print, on: document:d, ` + office + `, expect: [(anyone), user:ann, user:olga, user:vic]}
- {list: conditional-subjects, action: print, on: document:d, expect: [(anyone), team:eng#member, user:vic]}
- {list: grants, on: folder:f, expect: [(anyone) viewer folder:f, team:eng#member editor folder:f, user:vic viewer folder:f]}
- {for: ann, list: paths, action: write, on: document:d, expect: [ann → member of team eng → editor on folder f → document:* → document:write]}
- {for: gus, list: reasons, action: write, on: document:d, expect: [prerequisite_missing workspace:enter]}
- {for: zed, list: reasons, action: print, on: document:d, context: {request: {ip: 198.51.100.1}}, expect: [condition_false]}
- {attributes: document:d, expect: {tags: [a<b], size: 9007199254740993, status: published}}
- {as: zed, attributes: document:d, expect: forbidden}
- {as: zed, set-attributes: document:e, to: {status: published}, expect: forbidden}
- {as: ann, set-attributes: document:d, to: {}, expect: changed}
- {attributes: document:d, expect: {}}
- {revoke: viewer, anyone: true, on: folder:f, expect: changed}
- {grant: viewer, anyone: true, on: folder:f, expires_in: 1h, expect: changed}
- {revoke-all: {anyone: true}, on: workspace:w, deleted: 1, remaining: []}
- {revoke-all: ann, on: folder:f, remaining: [team:eng#member editor folder:f, user:ann member workspace:w]}
`
	assert.Equal(t, scenario.Result{Met: strings.Count(steps, "\n")}, playSharing(t, steps))
}

func TestStepsOnSetsAnyoneAndAttributesCanMiss(t *testing.T) {
	steps := [][2]string{
		{"attributes: document:d, expect: {status: published, size: 9007199254740992, tags: [a<b]}", `got {"size":9007199254740993,"status":"published","tags":["a<b"]}`},
		{"attributes: document:e, expect: forbidden", "attributes of document:e: expected forbidden, got {}"},
		{"set-attributes: document:e, to: {}, expect: changed", "set-attributes of document:e: expected changed, got unchanged"},
		{"list: subjects, action: read, on: folder:f, expect: [user:ann, user:olga, user:vic]", "unexpected [(anyone)]"},
		{"for: gus, list: paths, action: write, on: document:d, expect: [gus]", "expected [gus], got []"},
		{"for: gus, list: reasons, action: write, on: document:d, expect: [no_role]", "got [prerequisite_missing workspace:enter]"},
		{"grant: editor, anyone: true, on: folder:f", "grant editor to (anyone) on folder:f: expected ok, got invalid_request"},
		{"revoke-all: olga, on: folder:f, deleted: 0, remaining: []", "expected 0 deleted and [] remaining, got 0 deleted and [user:olga owner workspace:w] remaining"},
	}
	var text strings.Builder
	for _, step := range steps {
		text.WriteString("- {" + step[0] + "}\n")
	}
	result := playSharing(t, text.String())
	require.Len(t, result.Misses, len(steps))
	for i, step := range steps {
		assert.Regexp(t, regexp.QuoteMeta(step[1]), result.Misses[i].String())
	}
}

func TestFaultsOnSetsAnyoneAndAttributesAreLocated(t *testing.T) {
	for step, want := range map[string]string{
		"grant: viewer, on: folder:f":                                     `needs "to"; add it, or "anyone: true"`,
		"revoke: viewer, from: ann, anyone: true, on: folder:f":           `"anyone" stands in place of "from"`,
		"grant: viewer, anyone: false, on: folder:f":                      `"anyone" cannot be false`,
		"grant: viewer, anyone: ann, on: folder:f":                        "expected true or false",
		"revoke-all: {anyon: true}, on: folder:f":                         `did you mean "anyone"?`,
		"revoke-all: {group: /eng}, on: folder:f":                         `leave out the space after ":"`,
		"revoke-all: ann, on: folder:f, remaining: none":                  "write the grants in brackets",
		"revoke-all: ann, on: folder:f, remaining: [], expect: forbidden": "expect no refusal",
		"grant: editor, to: team:enf#member, on: folder:f":                `6:23: unknown object "team:enf"; did you mean "team:eng"?`,
		"revoke: editor, from: taem:eng#member, on: folder:f":             `unknown object "taem:eng"`,
		"revoke-all: ann, also: team:a#b#member, on: folder:f":            `unknown object "team:a#b"`,
		"set-attributes: document:x, to: {}":                              `unknown object "document:x"`,
		"set-attributes: document:d, to: published":                       "expected a mapping",
		"attributes: document:d, expect: [status]":                        "write the attributes in braces",
		"list: grants, on: folder:f, context: {}, expect: []":             `unknown key "context"`,
		"list: paths, action: read, on: folder:f, expect: []":             "the question is about nobody",
	} {
		_, err := scenario.Parse("s.yaml", []byte(sharingSetUp+"- {"+step+"}"))
		if assert.ErrorContains(t, err, want, step) {
			assert.Regexp(t, `^s\.yaml:6:\d+: [^\n]+$`, err.Error(), step)
		}
	}
	for _, id := range []string{"user:team:x#member", "group:a#b", "https://example.com/zoe#me"} {
		_, err := scenario.Parse("s.yaml", []byte(sharingSetUp+"- {grant: viewer, on: folder:f, to: "+id+"}"))
		assert.NoError(t, err, "an id is no set")
	}
}
