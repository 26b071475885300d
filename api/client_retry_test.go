package api_test

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
)

var (
	readP1    = api.CheckRequest{Action: "read", Object: p1}
	carolInP1 = api.GrantRequest{Subject: "carol", Relation: "viewer", Object: p1}
)

func replying(status int, body string, header ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		for i := 0; i < len(header); i += 2 {
			w.Header().Set(header[i], header[i+1])
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

func listen(t *testing.T, handler http.HandlerFunc) string {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

type transport func(*http.Request) (*http.Response, error)

func (f transport) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

func TestOnlyWhatIsSafeIsSentAgain(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	for name, c := range map[string]struct {
		fault            http.HandlerFunc
		question, change bool
	}{
		"429":            {replying(429, "slow down"), true, true},
		"503":            {replying(503, `{"status":503,"code":"unavailable","detail":"later"}`), true, false},
		"a proxy's 502":  {replying(502, "<html>Bad Gateway</html>"), true, false},
		"a lost reply":   {func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }, true, false},
		"half a reply":   {replying(200, `{"allowed":true,"changed":true}`, "Content-Length", "99"), true, false},
		"500":            {replying(500, `{"status":500,"code":"internal","detail":"broken"}`), false, false},
		"a sign-in page": {replying(200, "<html>Sign in</html>"), false, false},
		"other JSON":     {replying(200, `{"ok":true,"allowed":null}`), false, false},
		"a redirect":     {replying(307, "", "Location", "/api/governance/permissions/check"), false, false},
	} {
		t.Run(name, func(t *testing.T) {
			var requests atomic.Int32
			client := newClient(t, listen(t, func(w http.ResponseWriter, r *http.Request) {
				if requests.Add(1) == 1 {
					c.fault(w, r)
				} else {
					server.App.Handler().ServeHTTP(w, r)
				}
			}), server.User("alice").Token)

			allowed, err := client.Check(t.Context(), readP1)
			assert.Equal(t, c.question, allowed)
			assert.Equal(t, c.question, err == nil, "%v", err)
			assert.Equal(t, c.question, requests.Swap(0) == 2)
			assert.NotErrorIs(t, err, api.ErrOutcomeUnknown)

			changed, err := client.Grant(t.Context(), carolInP1)
			assert.Equal(t, c.change, changed.Changed)
			assert.Equal(t, c.change, requests.Load() == 2)
			assert.Equal(t, !c.change, errors.Is(err, api.ErrOutcomeUnknown), "%v", err)
		})
	}
}

func TestAChangeIsSentAgainAfterARefusedConnection(t *testing.T) {
	t.Parallel()
	server, network, dials := startAcme(t), api.NewTransport(), 0
	defer network.CloseIdleConnections()
	dial := network.DialContext
	network.DialContext = func(ctx context.Context, kind, address string) (net.Conn, error) {
		if dials++; dials == 1 {
			return nil, &net.OpError{Op: "dial", Err: syscall.ECONNREFUSED}
		}
		return dial(ctx, kind, address)
	}
	client := must(api.NewClient(server.URL, api.ClientOptions{Token: api.StaticToken(server.Admin().Token), Transport: network}))
	assert.True(t, must(client.Grant(t.Context(), carolInP1)).Changed)
	assert.Equal(t, 2, dials)
}

// The clock of a synctest bubble is not the machine's, so these times are exact.
func TestPauses(t *testing.T) {
	const ms = time.Millisecond
	for _, c := range []struct {
		retryAfter         string
		deadline           time.Duration
		attempts           int
		shortest, greatest time.Duration
	}{
		{"", time.Hour, 4, 350 * ms, 700 * ms},
		{"2", time.Hour, 4, 6350 * ms, 6700 * ms},
		{"Sat, 01 Jan 2000 00:00:05 GMT", time.Hour, 4, 5350 * ms, 5700 * ms},
		{"2", 3 * time.Second, 2, 2050 * ms, 2100 * ms},
		{"3600", 24 * time.Hour, 1, 0, 0},
	} {
		synctest.Test(t, func(t *testing.T) {
			var ids []string
			busy := transport(func(r *http.Request) (*http.Response, error) {
				ids = append(ids, r.Header.Get("X-Request-ID"))
				recorder := httptest.NewRecorder()
				replying(503, "no upstream", "Retry-After", c.retryAfter)(recorder, r)
				return recorder.Result(), nil
			})
			ctx, cancel := context.WithTimeout(t.Context(), c.deadline)
			defer cancel()
			start := time.Now()
			_, err := must(api.NewClient("http://remit.invalid", api.ClientOptions{Token: api.StaticToken("t"), Transport: busy})).Check(ctx, readP1)
			assert.ErrorContains(t, err, `not Remit's (503 Service Unavailable): "no upstream"`)
			require.Len(t, ids, c.attempts)
			assert.NotEmpty(t, ids[0])
			assert.Equal(t, ids[0], ids[len(ids)-1])
			assert.WithinRange(t, time.Now(), start.Add(c.shortest), start.Add(c.greatest))
		})
	}
}

func TestASilentServerTimesOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		attempts := 0
		silent := transport(func(r *http.Request) (*http.Response, error) {
			attempts++
			<-r.Context().Done()
			return nil, r.Context().Err()
		})
		client := must(api.NewClient("http://remit.invalid", api.ClientOptions{Token: api.StaticToken("t"), Transport: silent}))
		_, err := client.Check(t.Context(), readP1)
		assert.ErrorIs(t, err, context.DeadlineExceeded)
		assert.Equal(t, 4, attempts)
		_, err = client.Grant(t.Context(), carolInP1)
		assert.ErrorIs(t, err, api.ErrOutcomeUnknown)
		assert.Equal(t, 5, attempts)
	})
}
