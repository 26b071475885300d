package state

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// The values are made by reflection, so a field that is added and not packed fails these tests.

func TestPackedAssignmentsComeBackWholeAndOnlyToTheirHolders(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		all := rapid.SliceOfN(rapid.Make[rules.Assignment](), 1, 5).Draw(t, "assignments")
		names := subject.NamesOf(all[0].Subject, all[len(all)/2].Subject)
		got := unpackAssignments(packAssignments(all), names)
		require.Equal(t, slices.DeleteFunc(all, func(a rules.Assignment) bool { return !names.Has(a.Subject) }), got)
	})
}

func TestAnEntryComesBackFromTheRingAsItWentIn(t *testing.T) {
	shared := newCache(64 << 20)
	defer shared.close()
	found := &entry{}
	rapid.Check(t, func(t *rapid.T) {
		key, tick := rapid.String().Draw(t, "key"), rapid.Int64().Draw(t, "tick")
		e := &entry{isPacked: true, text: rapid.String().Draw(t, "text"), dependencies: rapid.SliceOfN(rapid.Uint64(), 1, 100).Draw(t, "topics")}
		require.True(t, shared.ring.set(key, e, tick))
		require.True(t, shared.ring.get(key, found))
		require.Equal(t, []any{e.text, e.dependencies, tick, tick}, []any{found.text, found.dependencies, found.since, found.until.Load()})
	})
	require.False(t, shared.ring.set("large", &entry{isPacked: true, text: string(make([]byte, largestPacked))}, 1))
}

func TestTinyEntriesDoNotOutgrowTheRingsIndex(t *testing.T) {
	shared := newCache(64 << 20)
	defer shared.close()
	for n := range 3 * shared.ring.capacity / leastPacked {
		shared.set(uidText(n), &entry{isPacked: true}, 1)
	}
	require.LessOrEqual(t, shared.ring.size(), shared.ring.capacity*5/3)
}
