package remote_test

import (
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/openfga/remote"
	"github.com/remit-authz/remit/internal/testing/testinfra"
)

const testModel = "model\n  schema 1.1\ntype user\ntype doc\n  relations\n    define viewer: [user]\n"

var (
	ann = openfga.Key{Object: "doc:d", Relation: "viewer", User: "user:ann"}
	bob = openfga.Key{Object: "doc:d", Relation: "viewer", User: "user:bob"}
)

func open(t *testing.T, config remote.Config) *remote.Server {
	t.Helper()
	server, err := remote.Open(config)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, server.Close()) })
	return server
}

// useEveryRoute leaves a store in which ann is a viewer.
func useEveryRoute(t *testing.T, server openfga.Server) (storeID, modelID string) {
	t.Helper()
	storeID, err := server.CreateStore(t.Context(), "remit")
	require.NoError(t, err)
	found, err := server.FindStores(t.Context(), "remit")
	require.NoError(t, err)
	require.Contains(t, found, storeID)
	modelID, err = server.WriteModel(t.Context(), storeID, testModel)
	require.NoError(t, err)
	latest, err := server.LatestModel(t.Context(), storeID, testModel)
	require.NoError(t, err)
	require.Equal(t, modelID, latest)

	store := server.Store(storeID, modelID)
	require.NoError(t, store.Write(t.Context(), []openfga.Tuple{{Key: ann}}, nil))
	tuples, err := store.Read(t.Context(), openfga.Key{})
	require.NoError(t, err)
	require.Equal(t, []openfga.Tuple{{Key: ann}}, tuples)
	for _, keys := range [][]openfga.Key{{ann}, {bob, ann}} {
		allowed, err := store.CheckAny(t.Context(), keys, time.Now())
		require.NoError(t, err)
		require.True(t, allowed)
	}
	return storeID, modelID
}

// requireFailure holds each call to an error that names the cause, is not mistaken for
// an answer of OpenFGA's, and quotes no secret. Every secret here contains "secret".
func requireFailure(t *testing.T, store openfga.Store, cause string) {
	t.Helper()
	allowed, checkErr := store.Check(t.Context(), ann, time.Now())
	allowedAny, anyErr := store.CheckAny(t.Context(), []openfga.Key{bob, ann}, time.Now())
	require.False(t, allowed || allowedAny)
	_, readErr := store.Read(t.Context(), openfga.Key{})
	for _, err := range []error{checkErr, anyErr, readErr, store.Write(t.Context(), nil, []openfga.Key{ann})} {
		require.ErrorContains(t, err, cause)
		require.NotErrorIs(t, err, openfga.ErrConflict)
		require.NotErrorIs(t, err, openfga.ErrNotFound)
		require.NotContains(t, err.Error(), "secret")
	}
}

func TestPresharedKey(t *testing.T) {
	url := testinfra.OpenFGA(t, testinfra.WithPresharedKey("right-secret"))
	server := open(t, remote.Config{URL: url + "/", APIToken: "right-secret"})
	storeID, modelID := useEveryRoute(t, server)

	for token, cause := range map[string]string{"": "401 bearer_token_missing", "wrong-secret": "401 unauthenticated"} {
		requireFailure(t, open(t, remote.Config{URL: url, APIToken: token}).Store(storeID, modelID), cause)
	}
	allowed, err := server.Store(storeID, modelID).Check(t.Context(), ann, time.Now())
	require.NoError(t, err)
	assert.True(t, allowed, "the refused writes deleted nothing")
}

func TestClientCredentials(t *testing.T) {
	issuer := startIssuer(t)
	config := issuer.config(testinfra.OpenFGA(t, testinfra.WithOIDC(issuer.URL, audience)))
	storeID, modelID := useEveryRoute(t, open(t, config))
	require.EqualValues(t, 1, issuer.issued.Load())

	connect := func(t *testing.T, config remote.Config) openfga.Store {
		issuer.issued.Store(0)
		return open(t, config).Store(storeID, modelID)
	}
	assertAllows := func(t *testing.T, store openfga.Store) {
		allowed, err := store.Check(t.Context(), ann, time.Now())
		assert.NoError(t, err)
		assert.True(t, allowed)
	}

	t.Run("calls at once share one token", func(t *testing.T) {
		store := connect(t, config)
		var calls sync.WaitGroup
		for range 16 {
			calls.Go(func() { assertAllows(t, store) })
		}
		calls.Wait()
		assert.EqualValues(t, 1, issuer.issued.Load())
	})
	t.Run("a token near its end is replaced", func(t *testing.T) {
		defer issuer.expiresIn.Store(issuer.expiresIn.Swap(1))
		store := connect(t, config)
		assertAllows(t, store)
		assertAllows(t, store)
		assert.EqualValues(t, 2, issuer.issued.Load())
	})
	t.Run("a refused token is replaced", func(t *testing.T) {
		store := connect(t, config)
		issuer.stale.Store(true)
		requireFailure(t, store, "401 invalid_claims")
		issuer.stale.Store(false)
		assertAllows(t, store)
	})
	t.Run("wrong audience", func(t *testing.T) {
		wrong := config
		wrong.Audience = "another"
		requireFailure(t, connect(t, wrong), "401 invalid_claims")
	})
	t.Run("wrong client secret", func(t *testing.T) {
		wrong := config
		wrong.ClientSecret = "wrong-secret"
		requireFailure(t, connect(t, wrong), `the token endpoint answered 401 "invalid_client"`)
	})
}
