package openfga_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/openfga/embedded"
	"github.com/remit-authz/remit/internal/openfga/remote"
	"github.com/remit-authz/remit/internal/testing/testinfra"
)

const testModel = `model
  schema 1.1

type user

type group
  relations
    define member: [user]

type folder
  relations
    define viewer: [user, user with unexpired]

type doc
  relations
    define parent: [folder]
    define viewer: [user, user with unexpired, group, group#member]
    define can_read: viewer or viewer from parent

condition unexpired(now: timestamp, expires_at: timestamp) {
  now < expires_at
}
`

// absentID is a well-formed id of no store and no model.
const absentID = "01ARZ3NDEKTSV4RRFFQ69G5FAV"

// now is long past, so an answer that went by the wall clock would differ.
var now = time.Date(2001, 2, 3, 4, 5, 6, 0, time.UTC)

// conformance is the contract of openfga.Server and openfga.Store. Each case makes its
// own stores.
var conformance = map[string]func(*testing.T, openfga.Server){
	"stores are found by their exact name": storesAreFoundByExactName,
	"stores do not share tuples":           storesDoNotShareTuples,
	"latest model compares by meaning":     latestModelComparesByMeaning,
	"a store is pinned to its model":       storeIsPinnedToItsModel,
	"what is absent is not found":          absentIsNotFound,
	"a check sees each write":              checkSeesEachWrite,
	"expiry holds to the instant":          expiryHoldsToTheInstant,
	"a supposed tuple counts once":         supposedTupleCountsOnce,
	"a bad check is an error":              badCheckIsAnError,
	"check any has no limit":               checkAnyHasNoLimit,
	"check any reports an item's error":    checkAnyReportsAnItemsError,
	"a cancelled call is an error":         cancelledCallIsAnError,
	"checks run at once":                   checksRunAtOnce,
	"a repeated write is skipped":          repeatedWriteIsSkipped,
	"a conflict refuses the whole write":   conflictRefusesTheWholeWrite,
	"a bad write is no conflict":           badWriteIsNoConflict,
	"one of racing deletes wins":           oneOfRacingDeletesWins,
	"racing first writes leave one tuple":  racingFirstWritesLeaveOneTuple,
	"a write of any size and mix works":    writeOfAnySizeAndMixWorks,
	"read filters exactly":                 readFiltersExactly,
	"read is complete":                     readIsComplete,
	"ids come back byte for byte":          idsComeBackByteForByte,
	"read refuses a bad filter":            readRefusesABadFilter,
}

func TestConformance(t *testing.T) {
	for backend, open := range map[string]func(*testing.T) (openfga.Server, error){
		"sqlite": func(t *testing.T) (openfga.Server, error) {
			return embedded.Open(t.Context(), testinfra.Database(t, database.Location{File: filepath.Join(t.TempDir(), "openfga.db")}))
		},
		"postgres": func(t *testing.T) (openfga.Server, error) {
			return embedded.Open(t.Context(), testinfra.Database(t, database.Location{URL: testinfra.Postgres(t)}))
		},
		"remote": func(t *testing.T) (openfga.Server, error) {
			return remote.Open(remote.Config{URL: testinfra.OpenFGA(t)})
		},
	} {
		t.Run(backend, func(t *testing.T) {
			t.Parallel()
			server, err := open(t)
			require.NoError(t, err)
			t.Cleanup(func() { require.NoError(t, server.Close()) })
			for name, test := range conformance {
				t.Run(name, func(t *testing.T) { test(t, server) })
			}
		})
	}
}

// fixture is a fresh store under testModel. Its own methods require success.
type fixture struct {
	openfga.Store
	t           *testing.T
	id, modelID string
}

func newFixture(t *testing.T, server openfga.Server) fixture {
	t.Helper()
	id, err := server.CreateStore(t.Context(), "fixture")
	require.NoError(t, err)
	modelID, err := server.WriteModel(t.Context(), id, testModel)
	require.NoError(t, err)
	return fixture{Store: server.Store(id, modelID), t: t, id: id, modelID: modelID}
}

func (f fixture) add(tuples ...openfga.Tuple) {
	f.t.Helper()
	for chunk := range slices.Chunk(tuples, openfga.MaxWrite) {
		require.NoError(f.t, f.Write(f.t.Context(), chunk, nil))
	}
}

func (f fixture) holds(key openfga.Key, at time.Time) bool {
	f.t.Helper()
	allowed, err := f.Check(f.t.Context(), key, at)
	require.NoError(f.t, err)
	return allowed
}

func (f fixture) matching(filter openfga.Key) []openfga.Tuple {
	f.t.Helper()
	tuples, err := f.Read(f.t.Context(), filter)
	require.NoError(f.t, err)
	return tuples
}

func (f fixture) requireOnly(tuples ...openfga.Tuple) {
	f.t.Helper()
	require.ElementsMatch(f.t, tuples, f.matching(openfga.Key{}))
}

func key(object, relation, user string) openfga.Key {
	return openfga.Key{Object: object, Relation: relation, User: user}
}

func tuple(object, relation, user string) openfga.Tuple {
	return openfga.Tuple{Key: key(object, relation, user)}
}

func viewer(user string) openfga.Tuple { return tuple("doc:d", "viewer", "user:"+user) }

func viewers(count int) []openfga.Tuple {
	tuples := make([]openfga.Tuple, count)
	for i := range tuples {
		tuples[i] = viewer(fmt.Sprint(i))
	}
	return tuples
}

func until(t openfga.Tuple, expiry time.Time) openfga.Tuple {
	t.ExpiresAt = expiry
	return t
}

func keysOf(tuples ...openfga.Tuple) []openfga.Key {
	keys := make([]openfga.Key, len(tuples))
	for i, t := range tuples {
		keys[i] = t.Key
	}
	return keys
}
