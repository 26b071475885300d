package remote_test

import (
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/openfga/remote"
)

// The servers here stand for what a real OpenFGA cannot be made to be: a proxy in
// front of it, another service at its address, or a stalled one.

func serve(t *testing.T, handler http.HandlerFunc) *httptest.Server {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server
}

func anyStore(t *testing.T, config remote.Config) openfga.Store {
	const id = "01ARZ3NDEKTSV4RRFFQ69G5FAV"
	return open(t, config).Store(id, id)
}

func TestAnotherServersReplyIsNoAnswer(t *testing.T) {
	for _, reply := range []struct {
		status      int
		body, cause string
	}{
		{http.StatusOK, "<html>Sign in</html>", "not OpenFGA's"},
		{http.StatusOK, "", "not OpenFGA's"},
		{http.StatusNotFound, "no such route", "404 Not Found"},
		{http.StatusConflict, `{"message":"busy"}`, "409 Conflict"},
		{http.StatusBadGateway, `{"allowed":true}`, "502 Bad Gateway"},
		{http.StatusForbidden, `{"code":"blocked","message":"Bearer api-secret"}`, "403 blocked: Bearer [redacted]"},
	} {
		server := serve(t, func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(reply.status)
			fmt.Fprint(w, reply.body)
		})
		requireFailure(t, anyStore(t, remote.Config{URL: server.URL, APIToken: "api-secret"}), reply.cause)
	}
}

func TestRedirectIsNotFollowed(t *testing.T) {
	elsewhere := serve(t, func(http.ResponseWriter, *http.Request) { t.Error("the redirect was followed") })
	server := serve(t, http.RedirectHandler(elsewhere.URL, http.StatusTemporaryRedirect).ServeHTTP)
	requireFailure(t, anyStore(t, remote.Config{URL: server.URL, APIToken: "api-secret"}), "307")
}

func TestOnlyReadsAreRetried(t *testing.T) {
	var requests atomic.Int32
	server := serve(t, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		assert.Contains(t, string(body), ann.User)
		if requests.Add(1) == 1 {
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		assert.Contains(t, string(body), "HIGHER_CONSISTENCY")
		fmt.Fprint(w, `{"allowed":true}`)
	})
	store := anyStore(t, remote.Config{URL: server.URL})
	allowed, err := store.Check(t.Context(), ann, time.Now())
	require.NoError(t, err)
	assert.True(t, allowed)

	requests.Store(0)
	assert.ErrorContains(t, store.Write(t.Context(), []openfga.Tuple{{Key: ann}}, nil), "503")
	assert.EqualValues(t, 1, requests.Load())
}

func TestTimeoutBoundsEveryWait(t *testing.T) {
	stalled := serve(t, func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		<-r.Context().Done()
	})
	busy := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", "1500")
		w.WriteHeader(http.StatusTooManyRequests)
	})
	for cause, config := range map[string]remote.Config{
		"context deadline exceeded": {URL: stalled.URL},
		"fetch a token":             {URL: stalled.URL, TokenURL: stalled.URL, ClientID: clientID, ClientSecret: clientSecret},
		"429 Too Many Requests":     {URL: busy.URL, Timeout: 3 * time.Second}, // Its first reply must come in time.
	} {
		config.Timeout = max(config.Timeout, 300*time.Millisecond)
		_, err := anyStore(t, config).Check(t.Context(), ann, time.Now())
		assert.ErrorContains(t, err, cause)
	}
}

func TestCertificateMustBeTrusted(t *testing.T) {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, `{"allowed":true}`) }))
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	requireFailure(t, anyStore(t, remote.Config{URL: server.URL}), "certificate")

	config := remote.Config{URL: server.URL, CAFile: filepath.Join(t.TempDir(), "ca.pem")}
	require.NoError(t, os.WriteFile(config.CAFile, []byte("text"), 0o600))
	_, err := remote.Open(config)
	require.ErrorContains(t, err, "holds no PEM certificate")

	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
	require.NoError(t, os.WriteFile(config.CAFile, certificate, 0o600))
	allowed, err := anyStore(t, config).Check(t.Context(), ann, time.Now())
	require.NoError(t, err)
	assert.True(t, allowed)
}

func TestValidateNamesTheFaultAndQuotesNoValue(t *testing.T) {
	const url = "https://openfga.example"
	for fault, config := range map[string]remote.Config{
		"write http://HOST:PORT":   {URL: "openfga.example:8080"},
		"no user name or password": {URL: "https://me:hush@openfga.example"},
		"no query":                 {URL: url + "?key=hush"},
		"no fragment":              {URL: url + "#hush"},
		"line break":               {URL: url, APIToken: "hush\n"},
		"not both":                 {URL: url, APIToken: "hush", ClientID: "a", ClientSecret: "hush", TokenURL: url},
		"and a token URL":          {URL: url, ClientID: "a", ClientSecret: "hush"},
		"token URL is not valid":   {URL: url, ClientID: "a", ClientSecret: "hush", TokenURL: "hush"},
		"must not be negative":     {URL: url, Timeout: -time.Second},
	} {
		err := config.Validate()
		require.ErrorContains(t, err, fault)
		assert.NotContains(t, err.Error(), "hush")
	}
}
