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
	newest atomic.Int64

	mu            sync.RWMutex
	recent, older map[topic]int64
	// olderUpTo is the newest tick in older, and forgotten the newest that neither map has.
	olderUpTo, forgotten int64
}

func (t *touches) touch(tick int64, topics []topic) {
	if t.recent == nil || len(t.recent) >= keptTouches {
		t.mu.Lock()
		t.recent, t.older, t.olderUpTo, t.forgotten = map[topic]int64{}, t.recent, t.newest.Load(), t.olderUpTo
		t.mu.Unlock()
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

func (t *touches) untouchedSince(tick int64, topics []topic) bool {
	if t.newest.Load() <= tick {
		return true
	}
	t.mu.RLock()
	defer t.mu.RUnlock()
	return tick >= t.forgotten && !slices.ContainsFunc(topics, func(one topic) bool {
		return t.recent[one] > tick || tick < t.olderUpTo && t.older[one] > tick
	})
}
