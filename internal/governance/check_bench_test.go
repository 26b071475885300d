package governance_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// lastBody keeps the body of the last reply, and allocates nothing for it.
type lastBody struct {
	header http.Header
	body   []byte
}

func (w *lastBody) Header() http.Header { return w.header }
func (w *lastBody) WriteHeader(int)     {}
func (w *lastBody) Write(body []byte) (int, error) {
	w.body = append(w.body[:0], body...)
	return len(body), nil
}

// BenchmarkWarmCheck has the handler's own work, without a socket.
func BenchmarkWarmCheck(b *testing.B) {
	const body = `{"user":"vic","action":"read","resource_type":"agent","resource_id":"agent-1"}`
	server := startAcme(b)
	server.Admin().SetParent("organization:acme", "account:a").OK()
	server.Admin().SetParent("agent:agent-1", "project:p1").OK()
	server.Admin().Grant("ann", "owner", "account:a").OK()
	server.Admin().Grant("vic", "viewer", "project:p1").OK()
	reader, reply := strings.NewReader(body), &lastBody{header: http.Header{}}
	request := httptest.NewRequestWithContext(b.Context(), http.MethodPost, "/api/governance/permissions/check", reader)
	request.Header.Set("Authorization", "Bearer "+checker(server).Token)
	request.Body = io.NopCloser(reader)
	b.ReportAllocs()
	for b.Loop() {
		reader.Reset(body)
		server.App.Handler().ServeHTTP(reply, request)
	}
	require.JSONEq(b, `{"allowed":true}`, string(reply.body))
}
