//go:build cluster

package clustertest

import (
	"context"
	"io"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/moby/moby/api/types/container"
	"github.com/moby/moby/api/types/network"
	"github.com/moby/moby/client"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/testcontainers/testcontainers-go"
	tclog "github.com/testcontainers/testcontainers-go/log"
	tcnetwork "github.com/testcontainers/testcontainers-go/network"
)

const shownLogLines = 15

var loopback = netip.MustParseAddr("127.0.0.1")

// site is the two networks of a cluster. Nodes know each other by name only on the
// backend, and the test reaches them through the frontend.
type site struct {
	docker            *testcontainers.DockerClient
	frontend, backend *testcontainers.DockerNetwork
}

func newSite(t *testing.T) *site {
	t.Helper()
	docker, err := testcontainers.NewDockerClientWithOpts(t.Context())
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, docker.Close()) })
	newNetwork := func(options ...tcnetwork.NetworkCustomizer) *testcontainers.DockerNetwork {
		created, err := tcnetwork.New(t.Context(), append(options, tcnetwork.WithLabels(map[string]string{runLabel: runID}))...)
		require.NoError(t, err)
		testcontainers.CleanupNetwork(t, created)
		return created
	}
	return &site{docker: docker, frontend: newNetwork(), backend: newNetwork(tcnetwork.WithInternal())}
}

// node is one container.
type node struct {
	site       *site
	container  *testcontainers.DockerContainer
	name, port string
	// address is where the test reaches the port. It is nil while the node is down,
	// and differs after each start.
	address atomic.Pointer[string]
}

// create makes a node and does not start it. A job has no port.
func (s *site) create(t *testing.T, name, image, port string, options ...testcontainers.ContainerCustomizer) *node {
	t.Helper()
	if port != "" {
		options = append(options, testcontainers.WithExposedPorts(port))
	}
	created, err := testcontainers.Run(t.Context(), image, append(options,
		testcontainers.WithNoStart(),
		testcontainers.WithLogger(tclog.NewNoopLogger()),
		testcontainers.WithLabels(map[string]string{runLabel: runID}),
		tcnetwork.WithNetwork(nil, s.frontend),
		tcnetwork.WithNetwork([]string{name}, s.backend),
		testcontainers.WithConfigModifier(func(config *container.Config) {
			config.Healthcheck = &container.HealthConfig{Test: []string{"NONE"}}
		}),
		testcontainers.WithHostConfigModifier(func(host *container.HostConfig) {
			// The name of a node that is gone must not be looked up outside the site.
			host.DNS, host.DNSSearch = []netip.Addr{loopback}, []string{"."}
			host.DNSOptions = []string{"timeout:1", "attempts:1"}
			if port != "" {
				host.PortBindings = network.PortMap{network.MustParsePort(port): {{HostIP: loopback}}}
			}
		}))...)
	testcontainers.CleanupContainer(t, created, testcontainers.StopTimeout(0))
	require.NoError(t, err)

	n := &node{site: s, container: created, name: name, port: port}
	t.Cleanup(func() {
		if t.Failed() {
			lines := strings.Split(n.logs(t), "\n")
			t.Logf("the log of %s ends:\n%s", name, strings.Join(lines[max(0, len(lines)-shownLogLines):], "\n"))
		}
	})
	return n
}

func (n *node) launch(ctx context.Context) error {
	_, err := n.site.docker.ContainerStart(ctx, n.container.ID, client.ContainerStartOptions{})
	return err
}

// start launches a server, and returns once it is ready at its new address.
func (n *node) start(t *testing.T, ready func(address string) bool) {
	t.Helper()
	require.NoError(t, n.launch(t.Context()))
	port, err := n.container.MappedPort(t.Context(), n.port)
	require.NoError(t, err)
	address := netip.AddrPortFrom(loopback, port.Num()).String()
	waitFor(t, n.name+" to be ready", func() bool {
		require.True(t, n.state(t).Running, "%s has exited", n.name)
		return ready(address)
	})
	n.address.Store(&address)
}

// stop sends a signal, and waits for the node to exit.
func (n *node) stop(t *testing.T, signal string) {
	t.Helper()
	n.address.Store(nil)
	n.signal(t, signal)
}

// crash kills the node while callers go on using it.
func (n *node) crash(t *testing.T) {
	t.Helper()
	n.signal(t, "SIGKILL")
	n.address.Store(nil)
}

// pause stops the node's process for a time, wherever it is. Its clock and its connections go on.
func (n *node) pause(t *testing.T, length time.Duration) {
	t.Helper()
	n.send(t, "SIGSTOP")
	time.Sleep(length)
	n.send(t, "SIGCONT")
}

func (n *node) signal(t *testing.T, signal string) {
	t.Helper()
	n.send(t, signal)
	waitFor(t, n.name+" to exit", func() bool { return !n.state(t).Running })
}

func (n *node) send(t *testing.T, signal string) {
	t.Helper()
	_, err := n.site.docker.ContainerKill(t.Context(), n.container.ID, client.ContainerKillOptions{Signal: signal})
	require.NoError(t, err)
}

// finish waits for a job to succeed, and returns what it printed.
func (n *node) finish(t *testing.T) string {
	t.Helper()
	waitFor(t, n.name+" to finish", func() bool { return !n.state(t).Running })
	require.Zero(t, n.state(t).ExitCode, "the exit status of %s", n.name)
	return n.logs(t)
}

// cutOff pulls the node's cable to the backend: neither end of a connection is told.
func (n *node) cutOff(t *testing.T) {
	t.Helper()
	_, err := n.site.docker.NetworkDisconnect(t.Context(), n.site.backend.ID, client.NetworkDisconnectOptions{Container: n.container.ID})
	require.NoError(t, err)
}

func (n *node) reconnect(t *testing.T) {
	t.Helper()
	_, err := n.site.docker.NetworkConnect(t.Context(), n.site.backend.ID, client.NetworkConnectOptions{Container: n.container.ID})
	require.NoError(t, err)
}

func (n *node) state(t *testing.T) *container.State {
	t.Helper()
	state, err := n.container.State(t.Context())
	require.NoError(t, err)
	return state
}

func (n *node) logs(t *testing.T) string {
	t.Helper()
	// The test's own context has ended by the time of its cleanup.
	stream, err := n.container.Logs(context.Background())
	require.NoError(t, err)
	defer stream.Close()
	text, err := io.ReadAll(stream)
	require.NoError(t, err)
	return string(text)
}
