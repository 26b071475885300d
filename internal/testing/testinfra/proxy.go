package testinfra

import (
	"io"
	"net"
	"net/url"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

// Proxy is a database address that can move, as behind a load balancer.
type Proxy struct {
	// URL is the database's, through the proxy.
	URL string

	mu      sync.Mutex
	target  string
	clients map[net.Conn]bool
	peak    int
}

// NewProxy passes connections on to the server of a database URL, until the test ends.
func NewProxy(t testing.TB, databaseURL string) *Proxy {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	p := &Proxy{URL: withHost(t, databaseURL, listener.Addr().String()), clients: map[net.Conn]bool{}}
	p.MoveTo(t, databaseURL)
	t.Cleanup(func() { _ = listener.Close(); p.Cut() })
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go p.serve(t, client)
		}
	}()
	return p
}

func (p *Proxy) serve(t testing.TB, client net.Conn) {
	defer client.Close()
	p.mu.Lock()
	p.clients[client] = true
	p.peak = max(p.peak, len(p.clients))
	target := p.target
	p.mu.Unlock()
	defer func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		delete(p.clients, client)
	}()
	server, err := new(net.Dialer).DialContext(t.Context(), "tcp", target)
	if err != nil {
		return
	}
	defer server.Close()
	go func() { _, _ = io.Copy(client, server); _ = client.Close() }()
	_, _ = io.Copy(server, client)
}

// MoveTo sends new connections to the server of another URL.
func (p *Proxy) MoveTo(t testing.TB, databaseURL string) {
	t.Helper()
	p.mu.Lock()
	defer p.mu.Unlock()
	p.target = parse(t, databaseURL).Host
}

// Cut closes every connection.
func (p *Proxy) Cut() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for client := range p.clients {
		_ = client.Close()
	}
}

// Peak returns the most connections that were open at once.
func (p *Proxy) Peak() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.peak
}

func parse(t testing.TB, databaseURL string) *url.URL {
	t.Helper()
	parsed, err := url.Parse(databaseURL)
	require.NoError(t, err)
	return parsed
}

func withHost(t testing.TB, databaseURL, host string) string {
	t.Helper()
	parsed := parse(t, databaseURL)
	parsed.Host = host
	return parsed.String()
}
