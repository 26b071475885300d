package auth_test

import (
	"crypto/rand"
	"encoding/pem"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func down(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) }

func TestNewKeyWorksOnFirstUse(t *testing.T) {
	t.Parallel()
	realm, next := newRealm(t, httptest.NewServer), ecKey(t, "next")
	server := remittest.Start(t, trusting(realm.issuer()), keyTimes(time.Hour, time.Hour))
	probe(t, server, realm.token(nil)).OK()
	realm.publish(realm.key.public(), next.public())
	probe(t, server, realm.tokenBy(next, nil)).OK()
	probe(t, server, realm.token(nil)).OK()
}

func TestRemovedKeyStopsWorking(t *testing.T) {
	t.Parallel()
	realm := newRealm(t, httptest.NewServer)
	server := remittest.Start(t, trusting(realm.issuer()), keyTimes(100*time.Millisecond, time.Hour))
	token := realm.token(nil)
	probe(t, server, token).OK()
	realm.publish()
	await(t, server, token, http.StatusUnauthorized)
}

func TestMadeUpKeyIDsDoNotFloodTheProvider(t *testing.T) {
	t.Parallel()
	began := time.Now()
	realm := newRealm(t, httptest.NewServer)
	server := remittest.Start(t, trusting(realm.issuer()))
	var callers sync.WaitGroup
	for range 100 {
		token := realm.tokenBy(ecKey(t, rand.Text()), nil)
		callers.Go(func() { assert.Equal(t, http.StatusUnauthorized, probe(t, server, token).Status) })
	}
	callers.Wait()
	probe(t, server, realm.token(nil)).OK()
	assert.LessOrEqual(t, realm.fetchCount(), 1+int(time.Since(began)/time.Second))
}

func TestFewRequestsWaitForKeys(t *testing.T) {
	t.Parallel()
	const mayWait = 128
	realm, release := newRealm(t, httptest.NewServer), make(chan struct{})
	verifier, err := newOIDC(t, realm.issuer())
	require.NoError(t, err)
	_, err = verifier.Verify(t.Context(), realm.token(nil))
	require.NoError(t, err)
	realm.override(keysPath, func(http.ResponseWriter, *http.Request) { <-release })
	defer close(release)

	unknown, faults := realm.tokenBy(ecKey(t, "unknown"), nil), make(chan error, mayWait+1)
	for range mayWait + 1 {
		go func() {
			_, err := verifier.Verify(t.Context(), unknown)
			faults <- err
		}()
	}
	require.ErrorContains(t, <-faults, "too many tokens are waiting")
	_, err = verifier.Verify(t.Context(), realm.token(nil))
	require.NoError(t, err, "a known key does not wait")
}

func TestProviderOutage(t *testing.T) {
	t.Parallel()
	realm := newRealm(t, httptest.NewServer)
	realm.override(discoveryPath, down)
	patient := remittest.Start(t, trusting(realm.issuer()), keyTimes(50*time.Millisecond, time.Hour))
	strict := remittest.Start(t, trusting(realm.issuer()), keyTimes(50*time.Millisecond, 200*time.Millisecond))
	token := realm.token(nil)
	probe(t, patient, token).Fails(api.CodeUnavailable)

	realm.override(discoveryPath, nil)
	await(t, patient, token, http.StatusOK)
	await(t, strict, token, http.StatusOK)

	realm.override(keysPath, down)
	await(t, strict, token, http.StatusServiceUnavailable)
	await(t, patient, realm.tokenBy(ecKey(t, "unknown"), nil), http.StatusServiceUnavailable)
	probe(t, patient, realm.token(nil)).OK()

	realm.override(keysPath, nil)
	await(t, strict, token, http.StatusOK)
}

func TestProviderOverTLS(t *testing.T) {
	t.Parallel()
	realm, plain := newRealm(t, httptest.NewTLSServer), newRealm(t, httptest.NewServer)
	plain.publish(realm.key.public())
	issuer := realm.issuer()
	verify := func() error {
		verifier, err := newOIDC(t, issuer)
		require.NoError(t, err)
		_, err = verifier.Verify(t.Context(), realm.token(nil))
		assert.NotErrorIs(t, err, api.CodeUnauthenticated)
		return err
	}
	require.ErrorContains(t, verify(), "certificate")

	issuer.CAFile = filepath.Join(t.TempDir(), "ca.pem")
	authority := string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: realm.server.Certificate().Raw}))
	require.NoError(t, os.WriteFile(issuer.CAFile, []byte("\ufeff"+strings.ReplaceAll(authority, "\n", "\r\n")), 0o600))
	require.NoError(t, verify())

	plainKeys := plain.server.URL + keysPath
	for _, test := range []struct {
		path    string
		handler http.HandlerFunc
		want    string
	}{
		{discoveryPath, answer(map[string]string{"issuer": plain.url, "jwks_uri": realm.server.URL + keysPath}), "did not match"},
		{discoveryPath, answer(map[string]string{"issuer": realm.url}), "no jwks_uri"},
		{discoveryPath, answer(map[string]string{"issuer": realm.url, "jwks_uri": plainKeys}), "not https"},
		{keysPath, http.RedirectHandler(plainKeys, http.StatusFound).ServeHTTP, "not https"},
		{keysPath, answer(map[string]string{"error": "busy"}), "not a JSON Web Key Set"},
		{keysPath, answer(strings.Repeat("a", 2<<20)), "too large"},
	} {
		realm.override(test.path, test.handler)
		assert.ErrorContains(t, verify(), test.want)
		realm.override(test.path, nil)
	}
}
