//go:build cluster

package clustertest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
)

func TestSQLiteWorksWhereOnlyTheDataDirectoryCanBeWritten(t *testing.T) {
	t.Parallel()
	docker := func(input string, args ...string) string {
		cmd := command("docker", args...)
		cmd.Stdin = strings.NewReader(input)
		text, err := output(cmd)
		require.NoError(t, err)
		return text
	}
	label := "--label=" + runLabel + "=" + runID
	volume := docker("", "volume", "create", label)
	run := []string{"run", label, "--read-only", "--volume", volume + ":/data"}

	// An import from a pipe needs room for a copy, and for a rehearsal.
	const agents = 20000
	var export strings.Builder
	export.WriteString(`{"remit_export":{"version":1}}` + "\n" + `{"object":{"resource_type":"organization","resource_id":"acme"}}` + "\n")
	fmt.Fprintf(&export, childLine, "project", "p", "organization", "acme")
	for i := range agents {
		fmt.Fprintf(&export, childLine, "agent", fmt.Sprint(i), "project", "p")
	}
	docker(export.String()+`{"end":true}`+"\n", append(run, "--rm", "--interactive", "--network=none", images.remit, "import", "-")...)

	id := docker("", append(run, "--detach", "--publish=127.0.0.1::8080", images.remit)...)
	t.Cleanup(func() { docker("", "rm", "--force", id) })
	address, server := docker("", "port", id, "8080"), &node{name: "remit"}
	waitFor(t, "the server", func() bool { return serves("/readyz")(address) })
	server.address.Store(&address)
	admin := caller{token: docker("", "exec", id, "remit", "token", "--sub", "root", "--admin")}
	for i := range 500 {
		_, err := call[api.ChangeResponse](admin, server, "grant", assignment(fmt.Sprint("user-", i), "viewer", "project:p"))
		require.NoError(t, err)
	}
	deleted, err := call[api.DeleteResponse](admin, server, "delete-all", api.DeleteAllRequest{Object: object("project:p"), Cascade: true})
	require.NoError(t, err)
	assert.Equal(t, agents+501, deleted.DeletedCount)
}
