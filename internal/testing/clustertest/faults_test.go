//go:build cluster

package clustertest

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

// A fault breaks something under load, waits until that is felt, and mends it. Nothing
// is done for the replicas that it leaves running.
type fault struct {
	name string
	// only is empty for a fault of both topologies.
	only    topology
	inflict func(*testing.T, *cluster, *load)
}

// pauses are all longer than a lease. In the last, a replica that has the writers' lock loses it.
var pauses = append(slices.Repeat([]time.Duration{50 * time.Millisecond}, 10), 6*time.Second)

var faults = []fault{
	{name: "replica-killed", inflict: func(t *testing.T, c *cluster, l *load) {
		victim, survivor := c.replicas[0], l.tallies[c.replicas[1]]
		victim.stop(t, "SIGKILL")
		l.await("changes on the survivor", &survivor.changes, 25)
		l.await("answers from the survivor", &survivor.answers, 25)
		victim.start(t, serves("/readyz"))
	}},
	{name: "replica-paused", inflict: func(t *testing.T, c *cluster, l *load) {
		for _, length := range pauses {
			c.replicas[0].pause(t, length)
			l.awaitService()
		}
	}},
	{name: "postgres-restarted", inflict: func(t *testing.T, c *cluster, l *load) {
		c.postgres.stop(t, "SIGINT")
		awaitOutage(t, l, c.replicas...)
		c.postgres.start(t, acceptsConnections)
	}},
	{name: "postgres-killed", only: embedded, inflict: func(t *testing.T, c *cluster, l *load) {
		c.postgres.stop(t, "SIGKILL")
		awaitOutage(t, l, c.replicas...)
		c.postgres.start(t, acceptsConnections)
	}},
	{name: "openfga-stopped", only: remote, inflict: func(t *testing.T, c *cluster, l *load) {
		c.openfga.stop(t, "SIGKILL")
		awaitOutage(t, l, c.replicas...)
		c.openfga.start(t, serves("/healthz"))
	}},
	{name: "replica-cut-off", inflict: func(t *testing.T, c *cluster, l *load) {
		// The victim has the large cache, full of answers that the other now makes wrong.
		victim, other := c.replicas[0], l.tallies[c.replicas[1]]
		victim.cutOff(t)
		awaitOutage(t, l, victim)
		l.await("changes on the other replica", &other.changes, writers)
		l.awaitReplies() // A call must not hang on a connection that may never come back.
		victim.reconnect(t)
	}},
}

// awaitOutage returns once the replicas answer 503, and requires that they are alive but not ready.
func awaitOutage(t *testing.T, l *load, replicas ...*node) {
	t.Helper()
	for _, replica := range replicas {
		l.await("503 from "+replica.name, &l.tallies[replica].unavailable, 2)
	}
	for _, replica := range replicas {
		assert.True(t, serves("/healthz")(*replica.address.Load()), "%s is alive", replica.name)
		assert.False(t, serves("/readyz")(*replica.address.Load()), "%s is ready", replica.name)
	}
}

func TestEachAnswerIsRightOr503ThroughAFault(t *testing.T) {
	t.Parallel()
	onEachTopology(t, func(t *testing.T, where topology) {
		t.Parallel() // Most of the time goes in waiting for timeouts.
		c := newCluster(t, where).startReplicas(t)
		for _, f := range faults {
			if f.only != "" && f.only != where {
				continue
			}
			mended := t.Run(f.name, func(t *testing.T) {
				l := c.startLoad(t, f.name)
				l.awaitService()
				f.inflict(t, c, l)
				l.awaitService()
				l.finish()
			})
			if !mended {
				return
			}
		}
	})
}
