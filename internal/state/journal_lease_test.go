package state

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

func commitNumbered(seq int64) *moment { return &moment{head: head{Seq: seq}} }

func TestALeaseNeedsAFreeLockAndACommitThatHasStood(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var l lease
		isGiven := func(seq int64, isLockFree bool) bool {
			l.noteLook(time.Now(), commitNumbered(seq), isLockFree)
			return l.left() > 0
		}
		assert.False(t, isGiven(1, true))
		time.Sleep(Lease)
		assert.False(t, isGiven(1, true), "its writer's clock may be slower")
		time.Sleep(Lease)
		assert.False(t, isGiven(1, false))
		assert.False(t, isGiven(2, true))
		time.Sleep(2 * Lease)
		assert.True(t, isGiven(2, true))
		time.Sleep(Lease)
		assert.LessOrEqual(t, l.left(), time.Duration(0))

		began := time.Now()
		time.Sleep(Lease)
		l.noteLook(began, commitNumbered(2), true)
		assert.LessOrEqual(t, l.left(), time.Duration(0), "a pause during the look uses the lease up")

		l.isRefused.Store(true)
		assert.False(t, isGiven(2, true))
	})
}

func TestOnlyAWriterWhoFollowsAtOnceOnItsOwnCommitNeedNotWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := lease{committed: commitNumbered(1).tick(), committedAt: time.Now()}
		time.Sleep(Lease - time.Microsecond)
		assert.Zero(t, time.Until(l.endOfAll(commitNumbered(1))))
		assert.Greater(t, time.Until(l.endOfAll(commitNumbered(2))), Lease)
		time.Sleep(time.Microsecond)
		assert.Greater(t, time.Until(l.endOfAll(commitNumbered(1))), Lease)
	})
}
