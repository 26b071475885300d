package model_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/remit-authz/remit/internal/testing/testinfra"
	"github.com/remit-authz/remit/model"
)

// entriesOf reads entries such as "a:*" and "* - a:x - b:*".
func entriesOf(t require.TestingT, texts ...string) (entries []model.Entry) {
	for _, text := range texts {
		var patterns []model.Pattern
		for part := range strings.SplitSeq(text, " - ") {
			pattern, err := model.ParsePattern(part)
			require.NoError(t, err)
			patterns = append(patterns, pattern)
		}
		entries = append(entries, model.Entry{Pattern: patterns[0], Except: patterns[1:]})
	}
	return entries
}

func mayHandOut(catalog *model.Catalog, on string, rights, needs []model.Entry) bool {
	var held model.Rights
	held.Add(&model.Role{Grant: rights})
	return catalog.Shortfall(&held, &model.Role{Allow: needs}, catalog.Kind(on)).IsEmpty()
}

func TestAPatternNeedsARightThatCoversAllItCouldMatch(t *testing.T) {
	catalog, err := model.Load("saas", nil)
	require.NoError(t, err)
	for _, test := range []struct {
		rights   []string
		need, on string
		want     bool
	}{
		{[]string{"*"}, "*:view", "tenant", true},
		{[]string{"*:view"}, "*", "tenant", false},
		{[]string{"billing:view", "billing:update"}, "billing:*", "tenant", false},
		{[]string{"doc:*"}, "Doc.flat-documents.*", "tenant", true},
		{[]string{"*:read"}, "doc:flat:read", "tenant", true},
		{[]string{"doc:*:read"}, "doc:read", "tenant", false},
		{[]string{"* - billing:update"}, "*:view", "tenant", true},
		{[]string{"* - billing:update"}, "billing:*", "tenant", false},
		{[]string{"* - billing:update"}, "*:update", "tenant", false},
		{[]string{"* - billing:update"}, "* - billing:*", "tenant", true},
		{[]string{"* - billing:update", "billing:update"}, "*", "tenant", true},
		{[]string{"* - billing:update", "* - billing:*"}, "*", "tenant", false},
		{[]string{"* - billing:update"}, "*", "sessions", true},
		{[]string{"sessions:view"}, "*:view", "sessions", false},
	} {
		got := mayHandOut(catalog, test.on, entriesOf(t, test.rights...), entriesOf(t, test.need))
		assert.Equal(t, test.want, got, "%v hands out %s on %s", test.rights, test.need, test.on)
	}
}

// Every permission over a few segments, one of which no pattern names, stands for all
// that could ever be defined.
func TestCoveringIsSound(t *testing.T) {
	catalog, err := model.Load("saas", nil)
	require.NoError(t, err)
	var universe []model.Permission
	for actions := []string{""}; len(actions[0]) < 8; {
		var longer []string
		for _, action := range actions {
			longer = append(longer, action+":a", action+":b", action+":z")
		}
		for _, action := range longer {
			for _, resource := range []string{"a", "b", "z"} {
				universe = append(universe, model.NewPermission(resource, action[1:]))
			}
		}
		actions = longer
	}
	segments := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "b", "*", "*"}), 2, 3)
	pattern := rapid.Map(segments, func(s []string) string { return strings.Join(s, ":") })
	entry := rapid.Map(rapid.SliceOfN(pattern, 1, 3), func(s []string) string { return strings.Join(s, " - ") })

	covered, first := 0, int(testinfra.Seed(t)-testinfra.FixedSeed)*3000
	for seed := range 3000 {
		texts := rapid.SliceOfN(entry, 2, 4).Example(first + seed)
		entries := entriesOf(t, texts...)
		need, rights := entries[0], entries[1:]
		if !mayHandOut(catalog, "tenant", rights, entries[:1]) {
			continue
		}
		covered++
		for _, p := range universe {
			if need.Matches(p) && !slices.ContainsFunc(rights, func(right model.Entry) bool { return right.Matches(p) }) {
				require.Failf(t, "unsound", "%v hands out %s, and with it %s", texts[1:], texts[0], p)
			}
		}
	}
	require.Greater(t, covered, 300)
}
