package openfga_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/openfga"
)

func readFiltersExactly(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	var (
		ann      = viewer("ann")
		parent   = tuple("doc:d", "parent", "folder:f")
		group    = tuple("doc:d", "viewer", "group:x")
		members  = tuple("doc:d", "viewer", "group:x#member")
		other    = tuple("doc:dd", "viewer", "user:ann")
		onFolder = until(tuple("folder:f", "viewer", "user:ann"), now)
	)
	f.add(ann, parent, group, members, other, onFolder)
	for filter, want := range map[openfga.Key][]openfga.Tuple{
		{}:                                 {ann, parent, group, members, other, onFolder},
		key("doc:d", "", ""):               {ann, parent, group, members},
		key("doc:d", "parent", ""):         {parent},
		key("doc:d", "viewer", "user:ann"): {ann},
		key("doc:", "", "user:ann"):        {ann, other},
		key("folder:", "", "user:ann"):     {onFolder},
		key("doc:", "parent", "user:ann"):  nil,
		key("doc:", "", "group:x"):         {group},
		key("doc:", "", "group:x#member"):  {members},
		key("doc:absent", "", ""):          nil,
	} {
		assert.ElementsMatch(t, want, f.matching(filter), "%q", filter)
	}

	require.NoError(t, f.Write(t.Context(), nil, keysOf(group)))
	assert.ErrorIs(t, f.Write(t.Context(), nil, keysOf(group)), openfga.ErrConflict)
	f.requireOnly(ann, parent, members, other, onFolder)
}

// readIsComplete goes past the 1,000 results at which OpenFGA's own lists are cut.
func readIsComplete(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	want := viewers(1101)
	f.add(want...)
	byUser := func(a, b openfga.Tuple) int { return strings.Compare(a.User, b.User) }
	slices.SortFunc(want, byUser)
	for _, filter := range []openfga.Key{{}, {Object: "doc:d"}} {
		assert.Equal(t, want, slices.SortedFunc(slices.Values(f.matching(filter)), byUser))
	}
}

// idsComeBackByteForByte has ids that a collation or a LIKE would take for each other.
func idsComeBackByteForByte(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	for _, id := range []string{"ab", "AB", "a_", "a%", "a%3A", "1", "01", "1.0", "Zoë", "Zoe\u0308", "o'neil", `a\"`, "a|b@c/d", strings.Repeat("a", 252)} {
		own := tuple("doc:"+id, "viewer", "user:"+id)
		assert.False(t, f.holds(own.Key, now), id)
		f.add(own)
		assert.True(t, f.holds(own.Key, now), id)
		assert.Equal(t, []openfga.Tuple{own}, f.matching(key(own.Object, "", "")))
		assert.Equal(t, []openfga.Tuple{own}, f.matching(key("doc:", "", own.User)))
	}
}

func readRefusesABadFilter(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	f.add(viewer("ann"))
	for _, filter := range []openfga.Key{
		{User: "user:ann"}, {Relation: "viewer"}, {Object: "doc:"}, {Object: "doc", User: "user:ann"}, {Object: "doc:Zo\xeb"},
	} {
		_, err := f.Read(t.Context(), filter)
		assert.Error(t, err, "%q", filter)
	}
}
