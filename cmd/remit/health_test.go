package main

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestHealthFollowsReadiness(t *testing.T) {
	var cutOff atomic.Bool
	readiness := http.NewServeMux()
	readiness.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) {
		if cutOff.Load() {
			http.Error(w, "the store cannot answer", http.StatusServiceUnavailable)
		}
	})
	plain, secure := httptest.NewServer(readiness), httptest.NewTLSServer(readiness)
	defer plain.Close()
	defer secure.Close()

	address := plain.Listener.Addr().String()
	for _, host := range []string{"127.0.0.1", "0.0.0.0", "[::]", ""} {
		assert.Equal(t, "ready\n", succeed(t, "health", "--listen", strings.Replace(address, "127.0.0.1", host, 1)))
	}
	succeed(t, "health", "--listen", secure.Listener.Addr().String(), "--tls-cert-file", "server.pem")

	cutOff.Store(true)
	assert.Contains(t, fail(t, "health", "--listen", address), "503 Service Unavailable: the store cannot answer")
}
