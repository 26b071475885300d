//go:build cluster

package clustertest

import (
	"bytes"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/testcontainers/testcontainers-go"

	"github.com/remit-authz/remit/api"
)

const (
	doomedAgents = 2500
	// Each agent has a parent and a viewer, and the project has a parent.
	doomedTuples = 2*doomedAgents + 1
)

// childLine is the line of an export for an object and its parent.
const childLine = `{"object":{"resource_type":%q,"resource_id":%q,"parent":{"resource_type":%q,"resource_id":%q}}}` + "\n"

func doomedAgent(i int) string { return fmt.Sprintf("doomed-%04d", i) }

func TestAnInterruptedDeleteAllIsFinishedOrAbsent(t *testing.T) {
	onEachTopology(t, func(t *testing.T, where topology) {
		c := newCluster(t, where).startReplicas(t)
		c.addTenant(t, "acme")
		c.importDoomedProject(t)
		victim, witness := c.replicas[0], c.replicas[1]
		tuples := c.connect(t, c.tupleDatabase)
		remaining := func() int {
			return column[int](t, tuples, `SELECT count(*) FROM tuple WHERE object_id LIKE 'doomed%'`)[0]
		}
		deletions := func() []api.Event {
			return slices.DeleteFunc(c.applied(t, witness, "organization:acme"), func(e api.Event) bool { return e.Operation != "delete-all" })
		}
		require.Equal(t, doomedTuples, remaining())
		c.watchForAHalfDeletion(t, witness)

		// Killed with its transaction open, it is absent.
		release := c.hold(t, "remit", `LOCK TABLE remit_changes IN SHARE MODE`)
		c.killDuringDeleteAll(t, victim, "relation")
		release()
		// A later change waits for whatever came before it.
		insist[api.ChangeResponse](t, c.admin, witness, "grant", assignment("bob", "member", "organization:acme"))
		assert.True(t, insist[api.BatchCheckResponse](t, c.admin, witness, "batch-check", doomedSample()).All)
		assert.Equal(t, doomedTuples, remaining())
		assert.Empty(t, deletions())

		// Killed with only some of its tuples deleted, it is absent too, unless OpenFGA is remote.
		victim.start(t, serves("/readyz"))
		release = c.hold(t, c.tupleDatabase, `SELECT FROM tuple WHERE object_id = '`+doomedAgent(doomedAgents/2)+`' FOR UPDATE`)
		c.killDuringDeleteAll(t, victim, "transactionid")
		left := remaining()
		release()
		if where == embedded {
			insist[api.ChangeResponse](t, c.admin, witness, "grant", assignment("bob", "admin", "organization:acme"))
			assert.Equal(t, []int{doomedTuples, doomedTuples}, []int{left, remaining()})
			assert.Empty(t, deletions())
			insist[api.DeleteResponse](t, c.admin, witness, "delete-all", api.DeleteAllRequest{Object: object("project:doomed"), Cascade: true})
		} else {
			require.Positive(t, left)
			require.Less(t, left, doomedTuples)
		}
		waitFor(t, "the deletion to be finished", func() bool { return remaining() == 0 })
		assert.False(t, insist[api.BatchCheckResponse](t, c.admin, witness, "batch-check", doomedSample()).Any)
		events := deletions()
		require.Len(t, events, 1)
		assert.Equal(t, doomedTuples, events[0].Before.Tuples)
		assert.Equal(t, []string{"agent:acme"},
			insist[api.ObjectsResponse](t, c.admin, witness, "accessible-objects?user=bob&resource_type=agent", nil).ObjectIDs)
	})
}

func (c *cluster) importDoomedProject(t *testing.T) {
	t.Helper()
	const viewer = `{"grant":{"subject":"vera","relation":"viewer","resource_type":"agent","resource_id":%q}}` + "\n"
	export := bytes.NewBufferString(`{"remit_export":{"version":1}}` + "\n")
	fmt.Fprintf(export, childLine, "project", "doomed", "organization", "acme")
	for i := range doomedAgents {
		fmt.Fprintf(export, childLine, "agent", doomedAgent(i), "project", "doomed")
	}
	for i := range doomedAgents {
		fmt.Fprintf(export, viewer, doomedAgent(i))
	}
	export.WriteString(`{"end":true}` + "\n")

	job := c.job(t, "import", testcontainers.WithCmd("import", "/export.jsonl"),
		testcontainers.WithFiles(testcontainers.ContainerFile{Reader: export, ContainerFilePath: "/export.jsonl", FileMode: 0o444}))
	require.NoError(t, job.launch(t.Context()))
	job.finish(t)
}

// doomedSample asks about agents from the first to the last.
func doomedSample() (batch api.BatchCheckRequest) {
	for i := 0; i < doomedAgents; i += doomedAgents/10 - 1 {
		batch.Checks = append(batch.Checks, question("vera", "read", "agent:"+doomedAgent(i)))
	}
	return batch
}

// watchForAHalfDeletion fails the test if the replica ever shows some agents gone and others not.
func (c *cluster) watchForAHalfDeletion(t *testing.T, replica *node) {
	var watching sync.WaitGroup
	t.Cleanup(watching.Wait)
	watching.Go(func() {
		for ; t.Context().Err() == nil && !t.Failed(); time.Sleep(retryPause) {
			reply, err := call[api.BatchCheckResponse](c.admin, replica, "batch-check", doomedSample())
			if statusOf(err) != http.StatusServiceUnavailable && assert.NoError(t, err) {
				assert.Equal(t, reply.All, reply.Any, "%s shows half a deletion", replica.name)
			}
		}
	})
}

// killDuringDeleteAll kills the replica once its delete-all waits for a lock of some type.
func (c *cluster) killDuringDeleteAll(t *testing.T, replica *node, lockType string) {
	t.Helper()
	result := make(chan error, 1)
	go func() {
		_, err := call[api.DeleteResponse](c.admin, replica, "delete-all", api.DeleteAllRequest{Object: object("project:doomed"), Cascade: true})
		result <- err
	}()
	conn := c.connect(t, "remit")
	waitFor(t, "delete-all to reach the lock", func() bool {
		return len(result) > 0 || column[bool](t, conn, `SELECT count(*) > 0 FROM pg_locks WHERE NOT granted AND locktype = $1`, lockType)[0]
	})
	replica.stop(t, "SIGKILL")
	require.ErrorIs(t, <-result, errDown)
}
