package openfga_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/model"
)

func storesAreFoundByExactName(t *testing.T, server openfga.Server) {
	create := func(name string) string {
		id, err := server.CreateStore(t.Context(), name)
		require.NoError(t, err)
		return id
	}
	create("Twin")
	create("twins")
	var twins []string
	for range 101 { // one more than a page
		twins = append(twins, create("twin"))
		time.Sleep(time.Millisecond) // Within one, ids have no order.
	}
	for name, want := range map[string][]string{"twin": twins, "twi": nil, "tw_n": nil} {
		found, err := server.FindStores(t.Context(), name)
		require.NoError(t, err)
		assert.Equal(t, want, found, name)
	}
}

func storesDoNotShareTuples(t *testing.T, server openfga.Server) {
	first, second := newFixture(t, server), newFixture(t, server)
	first.add(viewer("ann"))
	assert.True(t, first.holds(viewer("ann").Key, now))
	assert.False(t, second.holds(viewer("ann").Key, now))
	second.requireOnly()
}

func latestModelComparesByMeaning(t *testing.T, server openfga.Server) {
	id, err := server.CreateStore(t.Context(), "models")
	require.NoError(t, err)
	latest := func(dsl string) string {
		modelID, err := server.LatestModel(t.Context(), id, dsl)
		require.NoError(t, err)
		return modelID
	}
	assert.Empty(t, latest(testModel))
	first, err := server.WriteModel(t.Context(), id, testModel)
	require.NoError(t, err)

	for _, edit := range []struct{ from, to, want string }{
		{"type folder", "# A comment.\ntype folder", first},
		{"viewer or viewer from parent", "viewer from parent or viewer", first},
		{"group, group#member", "group#member, group", first},
		{"viewer or viewer from parent", "viewer and viewer from parent", ""},
		{"viewer or viewer from parent", "viewer but not viewer from parent", ""},
		{"group, group#member", "group#member", ""},
		{"member: [user]", "member: [user:*]", ""},
		{"member: [user]", "member: [user with unexpired]", ""},
		{"type folder", "type other\n\ntype folder", ""},
		{"now < expires_at", "now <= expires_at", ""},
		{"now: timestamp", "now: duration", ""},
	} {
		require.Contains(t, testModel, edit.from)
		assert.Equal(t, edit.want, latest(strings.Replace(testModel, edit.from, edit.to, 1)), edit.to)
	}

	for _, name := range model.Shipped() {
		catalog, err := model.Load(name, nil)
		require.NoError(t, err)
		written, err := server.WriteModel(t.Context(), id, catalog.DSL)
		require.NoError(t, err, name)
		assert.Equal(t, written, latest(catalog.DSL), name)
	}
	assert.Empty(t, latest(testModel), "an older model does not count")
}

func storeIsPinnedToItsModel(t *testing.T, server openfga.Server) {
	f := newFixture(t, server)
	member := tuple("doc:d", "viewer", "group:g")
	f.add(member)
	narrower, err := server.WriteModel(t.Context(), f.id, strings.Replace(testModel, "group, group#member", "group#member", 1))
	require.NoError(t, err)
	later := fixture{Store: server.Store(f.id, narrower), t: t}

	assert.True(t, f.holds(member.Key, now))
	assert.False(t, later.holds(member.Key, now))

	// A tuple that the model no longer admits is kept, so it must be possible to purge it.
	later.requireOnly(member)
	require.NoError(t, later.Write(t.Context(), nil, keysOf(member)))
	assert.False(t, f.holds(member.Key, now))
}

func absentIsNotFound(t *testing.T, server openfga.Server) {
	_, err := server.LatestModel(t.Context(), absentID, testModel)
	assert.ErrorIs(t, err, openfga.ErrNotFound)
	_, err = server.WriteModel(t.Context(), absentID, testModel)
	assert.ErrorIs(t, err, openfga.ErrNotFound)

	f := newFixture(t, server)
	for name, store := range map[string]openfga.Store{"store": server.Store(absentID, f.modelID), "model": server.Store(f.id, absentID)} {
		_, err = store.Check(t.Context(), viewer("ann").Key, now)
		assert.ErrorIs(t, err, openfga.ErrNotFound, name)
		_, err = store.CheckAny(t.Context(), keysOf(viewers(2)...), now)
		assert.ErrorIs(t, err, openfga.ErrNotFound, name)
		assert.ErrorIs(t, store.Write(t.Context(), viewers(1), nil), openfga.ErrNotFound, name)
	}
	f.requireOnly()
}
