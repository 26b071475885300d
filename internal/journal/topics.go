package journal

import (
	"sync/atomic"

	"github.com/cespare/xxhash/v2"
)

// Topic names something that changes touch and reads depend on. Replicas exchange
// topics, so how one is made is part of the stored format.
type Topic = uint64

// Everything is the topic on which every read depends.
const Everything Topic = 0

// NewTopic returns the topic with this name.
func NewTopic(name ...string) Topic {
	var digest xxhash.Digest
	digest.Reset()
	for _, part := range name {
		_, _ = digest.WriteString(part)
		_, _ = digest.WriteString("\x00")
	}
	return digest.Sum64()
}

// Topics share a fixed number of slots. Two that collide only cost each other a
// needless reload.
const slotCount = 1 << 18

type slot uint32

func slotOf(topic Topic) slot {
	if topic == Everything {
		return 0
	}
	return slot(1 + topic%(slotCount-1))
}

// stamps holds, for each slot, the newest change that touched it.
type stamps [slotCount]atomic.Int64

func (s *stamps) touch(seq int64, topics []Topic) {
	for _, topic := range topics {
		stamp := &s[slotOf(topic)]
		for old := stamp.Load(); old < seq && !stamp.CompareAndSwap(old, seq); {
			old = stamp.Load()
		}
	}
}

func (s *stamps) untouchedSince(seq int64, slots []slot) bool {
	for _, slot := range slots {
		if s[slot].Load() > seq {
			return false
		}
	}
	return true
}
