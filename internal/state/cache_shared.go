package state

import (
	"github.com/VictoriaMetrics/fastcache"
	"github.com/Yiling-J/theine-go"
)

// entryOverhead is what an entry weighs on the heap, beside its key and its value.
const entryOverhead = 256

// cache holds the entries that all views share. It decides which to keep, and not which are right.
type cache struct {
	// ring is nil in a small cache. values then has the packed entries too, as it has the large ones.
	ring    *ring
	values  *theine.Cache[string, *entry]
	answers answers
}

// EnableCache replaces the cache with an empty one of this size, or with none if
// the size is zero.
func (j *Journal) EnableCache(bytes int64) {
	var next *cache
	if bytes > 0 {
		next = newCache(bytes)
	}
	if old := j.cache.Swap(next); old != nil {
		old.close()
	}
}

// newCache gives the ring five eighths of the memory, and leaves one eighth towards its index and the answers.
func newCache(bytes int64) *cache {
	c := &cache{answers: make(answers, min(1+bytes/cacheBytesPerAnswer, mostAnswers))}
	if share := bytes / 8 * 5 / leastRing * leastRing; share > 0 {
		c.ring, bytes = &ring{fastcache.New(int(share)), share}, bytes-share-share/5
	}
	c.values, _ = theine.NewBuilder[string, *entry](bytes).Build() // It refuses only a size that is not positive.
	return c
}

func (c *cache) set(key string, e *entry, tick int64) {
	if !e.isPacked || c.ring == nil || !c.ring.set(key, e, tick) {
		c.values.Set(key, e, int64(entryOverhead+len(key)+len(e.text)+e.bytes+8*cap(e.dependencies)))
	}
}

func (c *cache) size() int64 {
	size := int64(c.values.EstimatedSize())
	if c.ring != nil {
		size += c.ring.size()
	}
	return size
}

func (c *cache) close() {
	if c.values.Close(); c.ring != nil {
		c.ring.bytes.Reset()
	}
}
