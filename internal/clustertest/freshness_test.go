//go:build cluster

package clustertest

import "testing"

func TestAChangeHoldsForTheNextCheckOnAnotherReplica(t *testing.T) {
	// Replicas learn of changes in the same way wherever OpenFGA runs.
	goals := map[topology]int64{embedded: 10_000, remote: 1_000}
	onEachTopology(t, func(t *testing.T, where topology) {
		l := newCluster(t, where).startReplicas(t).startLoad(t, "acme")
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
	})
}
