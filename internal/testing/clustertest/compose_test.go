//go:build cluster

package clustertest

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
)

var composeProject = "remit-clustertest-" + runID

// compose runs the shipped Compose file with the test's images, on free ports.
type compose struct {
	t       *testing.T
	program []string
}

func newCompose(t *testing.T) compose {
	if _, err := output(command("docker", "compose", "version")); err != nil {
		return compose{t: t, program: []string{"docker-compose"}}
	}
	return compose{t: t, program: []string{"docker", "compose"}}
}

func (c compose) run(args ...string) string {
	c.t.Helper()
	file := []string{"--file", "../../../bootstrap/compose.yaml", "--project-name", composeProject}
	cmd := command(c.program[0], slices.Concat(c.program[1:], file, args)...)
	cmd.Env = append(os.Environ(), "IMAGE="+images.remit, "POSTGRES_IMAGE="+images.postgres, "CATALOG=", "PORT_1=0", "PORT_2=0",
		"POSTGRES_PASSWORD=p@ss/word #1%", "COMPOSE_HTTP_TIMEOUT=300")
	text, err := output(cmd)
	require.NoError(c.t, err)
	return text
}

func (c compose) inspect(service, format string) string {
	c.t.Helper()
	text, err := output(command("docker", "inspect", "--format", format, c.run("ps", "-q", service)))
	require.NoError(c.t, err)
	return text
}

// up starts everything, and returns the replicas once Docker finds them healthy.
func (c compose) up() (replicas []*node) {
	c.t.Helper()
	c.run("up", "--detach", "--no-build")
	for _, service := range []string{"remit-1", "remit-2"} {
		waitFor(c.t, service+" to be healthy", func() bool { return c.inspect(service, "{{.State.Health.Status}}") == "healthy" })
		address := c.run("port", service, "8080")
		require.True(c.t, strings.HasPrefix(address, "127.0.0.1:"), "%s is published at %s", service, address)
		replica := &node{name: service}
		replica.address.Store(&address)
		replicas = append(replicas, replica)
	}
	return replicas
}

func TestTheComposeFileServesTwoReplicas(t *testing.T) {
	t.Parallel()
	c := newCompose(t)
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(c.run("logs", "--no-color", "--tail", "30"))
		}
		c.run("down", "--volumes")
	})
	replicas := c.up()
	assert.Equal(t, "65532:65532", c.inspect("remit-1", "{{.Config.User}}"))
	assert.Equal(t, "0", c.inspect("postgres", "{{len .HostConfig.PortBindings}}"))

	admin := caller{token: c.run("exec", "-T", "remit-1", "remit", "token", "--sub", "root", "--admin")}
	allowed := func(replica *node) bool {
		return insist[api.CheckResponse](t, admin, replica, "check", question("alice", "delete", "organization:acme")).Allowed
	}
	assert.False(t, allowed(replicas[1]))
	insist[api.ChangeResponse](t, admin, replicas[0], "grant", assignment("alice", "owner", "organization:acme"))
	assert.True(t, allowed(replicas[1]))
	assert.Contains(t, c.run("exec", "-T", "remit-2", "remit", "export"), "alice")
	// The key goes into a new directory, which it can only if /tmp can be written.
	assert.NotEmpty(t, c.run("exec", "-T", "remit-2", "remit", "token", "--sub", "root", "--data-dir", "/tmp/other"))

	// The data and the token key outlive the containers.
	c.run("down")
	for _, replica := range c.up() {
		assert.True(t, allowed(replica))
	}
}
