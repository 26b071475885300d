package state

import (
	"sync/atomic"
	"time"
)

// A lease spares a replica the query that confirms that it is current. On PostgreSQL, two rules
// make sure that nothing is committed while one lasts:
//
//  1. A replica gets a lease from a look that finds the writers' lock free, and the same newest
//     commit that it found at least a lease earlier. The lease counts from before the look.
//  2. A writer commits no sooner than a lease after it took the lock. It need not wait if it took the
//     lock within a lease of its own last commit, since by the first rule nobody has one then.
//
// No two clocks are compared, and a process that is paused only finds its lease over. On SQLite only
// this process changes access, so there a look is for a restore or a repair.

const (
	// Lease is how long a look stands. Replicas and migration 7 must agree on it.
	Lease = 3 * time.Millisecond
	// surelyALease is one by any other clock, whose rate may differ.
	surelyALease = Lease + Lease/10
)

type lease struct {
	isRefused atomic.Bool
	// began is when the look began that gave the last one.
	began atomic.Pointer[time.Time]
	// seen is the tick of the last look, which was first found at seenSince. They are the looker's.
	seen      int64
	seenSince time.Time
	// committed is the tick of this process's last commit, which was sent at committedAt. They need the turn.
	committed   int64
	committedAt time.Time
}

// RefuseLeases has every answer wait for a look of its own.
func (j *Journal) RefuseLeases() { j.lease.isRefused.Store(true) }

// elapsed also goes by the wall clock, since the other stands still while a machine sleeps.
func elapsed(from, to time.Time) time.Duration { return max(to.Sub(from), to.Round(0).Sub(from)) }

// left returns how long the lease still lasts.
func (l *lease) left() time.Duration {
	began := l.began.Load()
	if began == nil {
		return 0
	}
	return Lease - elapsed(*began, time.Now())
}

// noteLook follows the first rule.
func (l *lease) noteLook(began time.Time, found *moment, isLockFree bool) {
	if found.tick() != l.seen {
		l.seen, l.seenSince = found.tick(), time.Now()
	} else if isLockFree && began.Sub(l.seenSince) >= surelyALease {
		l.take(began)
	}
}

func (l *lease) take(began time.Time) {
	if !l.isRefused.Load() {
		l.began.Store(&began)
	}
}

// endOfAll follows the second rule. It is for a writer who has just taken the lock, and found a commit.
func (l *lease) endOfAll(found *moment) time.Time {
	now := time.Now()
	if found.tick() == l.committed && elapsed(l.committedAt, now) < Lease {
		return now
	}
	return now.Add(surelyALease)
}
