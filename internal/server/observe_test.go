package server_test

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	collector "go.opentelemetry.io/proto/otlp/collector/trace/v1"
	"google.golang.org/protobuf/proto"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/testing/remittest"
	"github.com/remit-authz/remit/internal/testing/testinfra"
)

func startObserved(t *testing.T, change func(*config.Observe)) *remittest.Server {
	server := remittest.Start(t, remittest.Catalog("documents"), func(_ testing.TB, c *config.Config) { change(&c.Observe) })
	server.Admin().Grant("ada", "admin", "repository:r").OK()
	return server
}

func TestMetricsCountRequestsAndDecisions(t *testing.T) {
	t.Parallel()
	metricsAddress := testinfra.FreeAddress(t)
	server := startObserved(t, func(o *config.Observe) { o.MetricsListen = metricsAddress })
	require.True(t, server.User("ada").Can("read", "repository:r"))
	server.User("eve").Get("check", remittest.Query("repository:r", "action", "read")).Fails(api.CodeDenied)

	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	ctx, stop := context.WithCancel(t.Context())
	stopped := make(chan error)
	go func() { stopped <- server.App.Run(ctx, listener) }()
	remittest.Client{T: t, URL: "http://" + listener.Addr().String()}.Do(http.MethodGet, "/healthz", nil).OK()
	metrics := string(remittest.Client{T: t, URL: "http://" + metricsAddress}.Unchecked().Do(http.MethodGet, "/metrics", nil).OK().Body)
	stop()
	require.NoError(t, <-stopped)

	for _, line := range []string{
		`remit_requests_total{route="GET /governance/permissions/check",status="403"} 1`,
		`remit_request_duration_seconds_count{route="POST /governance/permissions/grant"} 1`,
		`remit_decisions_total{allowed="true"} 1`, `remit_decisions_total{allowed="false"} 1`,
		"remit_journal_change 2", "remit_journal_unfinished 0",
	} {
		assert.Contains(t, metrics, "\n"+line+"\n")
	}
}

func TestATraceLeadsFromTheRouteIntoOpenFGA(t *testing.T) {
	batches := make(chan *collector.ExportTraceServiceRequest, 100)
	sink := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		batch := new(collector.ExportTraceServiceRequest)
		assert.Equal(t, "/v1/traces", r.URL.Path)
		assert.NoError(t, proto.Unmarshal(body, batch))
		batches <- batch
	}))
	server := startObserved(t, func(o *config.Observe) { o.TraceURL, o.TraceRatio = sink.URL, 1 })
	require.True(t, server.User("ada").Can("read", "repository:r"))
	server.Stop()
	sink.Close()
	close(batches)

	traceOf := map[string][]byte{}
	for batch := range batches {
		for _, scope := range batch.GetResourceSpans()[0].GetScopeSpans() {
			for _, span := range scope.GetSpans() {
				traceOf[span.GetName()] = span.GetTraceId()
			}
		}
	}
	require.NotEmpty(t, traceOf["POST /governance/permissions/check"])
	assert.Equal(t, traceOf["POST /governance/permissions/check"], traceOf["Expand"])
}

func TestTheDecisionLogHasALineForEachAnswer(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "decisions.jsonl")
	server := startObserved(t, func(o *config.Observe) { o.DecisionLog = path })
	reply := server.Admin().Post("batch-check", `{"user":"ada","checks":[
		{"action":"read","resource_type":"repository","resource_id":"r","context":{"resource":{"card":"4242"}}},
		{"action":"fly","resource_type":"repository","resource_id":"r"},
		{"action":"read","resource_type":"repository","resource_id":"\",\"allowed\":true"}]}`).OK()

	server.Stop()
	log, err := os.ReadFile(filepath.Clean(path))
	require.NoError(t, err)
	lines := strings.Split(strings.TrimSpace(string(log)), "\n")
	require.Len(t, lines, 2)
	asked := `"request_id":"` + reply.Header.Get("X-Request-ID") + `","caller":"root","user":"ada","action":"read","resource_type":"repository",`
	assert.Contains(t, lines[0], asked+`"resource_id":"r","allowed":true}`)
	assert.Contains(t, lines[1], asked+`"resource_id":"\",\"allowed\":true","allowed":false}`)
}

func TestRequestsPastTheBoundAreToldToRetryAndChangesDoNotCrowdOutChecks(t *testing.T) {
	t.Parallel()
	server := startObserved(t, func(o *config.Observe) { o.MaxInFlight = 4 })
	ada := server.User("ada")

	// A change whose body has not arrived fills the lane of long calls.
	body, rest := io.Pipe()
	slow := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/governance/permissions/grant", body)
	slow.Header.Set("Authorization", "Bearer "+ada.Token)
	go server.App.Handler().ServeHTTP(httptest.NewRecorder(), slow)
	_, err := rest.Write([]byte("{"))
	require.NoError(t, err)

	refused := ada.Grant("bo", "user", "repository:r")
	refused.Fails(api.CodeOverloaded)
	assert.Equal(t, "1", refused.Header.Get("Retry-After"))
	assert.True(t, ada.Can("read", "repository:r"))
	assert.False(t, server.User("bo").Can("documents:read", "repository:r"))

	require.NoError(t, rest.Close())
	require.Eventually(t, func() bool { return ada.Grant("bo", "user", "repository:r").Status == http.StatusOK }, time.Minute, 10*time.Millisecond)
}

func TestTheProbesAnswerHEAD(t *testing.T) {
	t.Parallel()
	anyone := remittest.Client{T: t, URL: remittest.Start(t).URL}
	for _, path := range []string{"/healthz", "/readyz"} {
		assert.Empty(t, anyone.Do(http.MethodHead, path, nil).OK().Body)
	}
}
