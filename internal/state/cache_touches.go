package state

import (
	"slices"
	"sync"
	"sync/atomic"
)

const (
	// keptTouches is how many topics are remembered at least. An entry of the cache that goes
	// unused while so many others are touched is dropped.
	keptTouches = 1 << 18
	// touchesPerLock keeps a large commit from holding readers up.
	touchesPerLock = 1024
)

// touches holds the tick at which each topic was last touched. Only one goroutine may touch.
type touches struct {
	// newest is the last tick of any topic, and ofEverything that of everything.
	newest, ofEverything atomic.Int64
	// olderUpTo is the newest tick in older.
	olderUpTo atomic.Int64

	mu            sync.RWMutex
	recent, older map[topic]int64
	// forgotten is the newest tick that neither map has.
	forgotten int64
}

func (t *touches) touch(tick int64, topics []topic) {
	if t.recent == nil || len(t.recent) >= keptTouches {
		t.mu.Lock()
		t.recent, t.older, t.forgotten = map[topic]int64{}, t.recent, t.olderUpTo.Swap(t.newest.Load())
		t.mu.Unlock()
	}
	if slices.Contains(topics, everything) {
		t.ofEverything.Store(max(tick, t.ofEverything.Load()))
	}
	t.newest.Store(max(tick, t.newest.Load()))
	for chunk := range slices.Chunk(topics, touchesPerLock) {
		t.mu.Lock()
		for _, one := range chunk {
			t.recent[one] = max(tick, t.recent[one])
		}
		t.mu.Unlock()
	}
}

// untouchedSince reports whether neither everything nor any of the topics was touched after a tick.
func (t *touches) untouchedSince(tick int64, topics []topic) bool {
	if t.newest.Load() <= tick {
		return true
	}
	t.mu.RLock()
	defer t.mu.RUnlock()
	inOlder := tick < t.olderUpTo.Load()
	return tick >= t.forgotten && tick >= t.ofEverything.Load() && !slices.ContainsFunc(topics, func(one topic) bool {
		return t.recent[one] > tick || inOlder && t.older[one] > tick
	})
}

// isAboutToForget reports whether the touches just after a tick are the next to be forgotten.
func (t *touches) isAboutToForget(tick int64) bool { return tick < t.olderUpTo.Load() }
