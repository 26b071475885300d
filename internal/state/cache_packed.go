package state

import (
	"encoding/binary"

	"github.com/VictoriaMetrics/fastcache"
)

const (
	// leastRing is the least memory that the library works in.
	leastRing = 32 << 20
	// largestPacked is well within the library's limit on an entry.
	largestPacked = 32 << 10
	// leastPacked is what a shorter entry is padded to. The library's index is on the heap, and this bounds it.
	leastPacked = 96
	// indexBytes is what the library's index takes for an entry.
	indexBytes = 28
)

// ring holds packed entries outside the collector's heap. When it is full, the oldest go.
type ring struct {
	bytes    *fastcache.Cache
	capacity int64
}

// ringBytes is about what an entry takes in the ring.
func ringBytes(key string, e *entry) int64 {
	if !e.isPacked {
		return 0
	}
	return int64(max(leastPacked, 14+len(key)+len(e.text)+8*len(e.dependencies)))
}

// get fills in an entry, whose dependencies it overwrites, and reports whether there was one.
func (r ring) get(key string, e *entry) bool {
	var buffer [256]byte
	stored, found := r.bytes.HasGet(buffer[:0], []byte(key))
	if !found {
		return false
	}
	since, size := binary.Varint(stored)
	count, more := binary.Uvarint(stored[size:])
	stored, e.dependencies = stored[size+more:], e.dependencies[:0]
	for range count {
		e.dependencies, stored = append(e.dependencies, binary.LittleEndian.Uint64(stored)), stored[8:]
	}
	length, size := binary.Uvarint(stored)
	e.isPacked, e.text, e.since = true, string(stored[size:][:length]), since
	e.until.Store(since)
	return true
}

// set stores an entry as right at one tick, and reports false if it is too large.
func (r ring) set(key string, e *entry, tick int64) bool {
	if ringBytes(key, e) > largestPacked {
		return false
	}
	var buffer [256]byte
	stored := binary.AppendUvarint(binary.AppendVarint(buffer[:0], tick), uint64(len(e.dependencies)))
	for _, t := range e.dependencies {
		stored = binary.LittleEndian.AppendUint64(stored, t)
	}
	stored = append(binary.AppendUvarint(stored, uint64(len(e.text))), e.text...)
	r.bytes.Set([]byte(key), stored[:max(len(stored), leastPacked-len(key))])
	return true
}

func (r ring) size() int64 {
	var stats fastcache.Stats
	r.bytes.UpdateStats(&stats)
	return int64(stats.BytesSize + indexBytes*stats.EntriesCount) //nolint:gosec // bounded by the cache's size
}

// packer writes the fields of a packed value, and unpacker reads them in the same order. The
// format never leaves the process.
type (
	packer   []byte
	unpacker string
)

func (p packer) number(n int64) packer { return binary.AppendVarint(p, n) }

func (p packer) text(s string) packer { return append(p.number(int64(len(s))), s...) }

func (p packer) flag(isSet bool) packer {
	if isSet {
		return p.number(1)
	}
	return p.number(0)
}

func (u *unpacker) number() int64 {
	n, size := binary.Varint([]byte((*u)[:min(len(*u), binary.MaxVarintLen64)]))
	*u = (*u)[size:]
	return n
}

func (u *unpacker) text() string {
	length := u.number()
	s := (*u)[:length]
	*u = (*u)[length:]
	return string(s)
}

func (u *unpacker) flag() bool { return u.number() != 0 }
