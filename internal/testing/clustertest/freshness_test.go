//go:build cluster

package clustertest

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAChangeHoldsForTheNextCheckOnAnotherReplica(t *testing.T) {
	t.Parallel()
	// Replicas learn of changes in the same way wherever OpenFGA runs.
	goals := map[topology]int64{embedded: 10_000, remote: 1_000}
	onEachTopology(t, func(t *testing.T, where topology) {
		c := newCluster(t, where).startReplicas(t)
		l := c.startLoad(t, "acme")
		l.awaitService()
		confirmed := func() (total int64) {
			for _, count := range l.tallies {
				total += count.confirmed.Load()
			}
			return total
		}
		for done := confirmed(); done < goals[where]; done = confirmed() {
			waitFor(t, "more changes", func() bool { return confirmed() > done })
		}
		l.finish()

		sessions := column[int64](t, c.connect(t, "remit"), `SELECT sessions FROM pg_stat_database WHERE datname = 'remit'`)[0]
		t.Logf("the replicas opened %d connections", sessions)
		assert.Less(t, sessions, goals[where]/2, "changes must reuse their connections")
	})
}
