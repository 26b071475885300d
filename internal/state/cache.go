package state

import (
	"slices"

	"github.com/Yiling-J/theine-go"
)

// entryOverhead is what an entry weighs beside its key and its value.
const entryOverhead = 256

// cache is Remit's one cache of stored state. An entry never expires: it is good
// exactly until a change touches a topic that was read to make it.
type cache = theine.Cache[string, *entry]

type entry struct {
	value any
	bytes int
	// asOf is the change that the value reflects.
	asOf         int64
	dependencies []slot
}

// EnableCache replaces the cache with an empty one of this size, or with none if
// the size is zero.
func (j *Journal) EnableCache(bytes int64) {
	// The builder refuses only a size that is not positive.
	next, _ := theine.NewBuilder[string, *entry](bytes).Build()
	if old := j.cache.Swap(next); old != nil {
		old.Close()
	}
}

// cached returns the value under a key, calling load only if the value is not known
// or may have changed. load also says how many bytes the value weighs. The value
// depends on all that load depends on, and must never be modified.
func cached[T any](v *View, key string, load func() (T, int, error)) (T, error) {
	if found := v.find(key); found != nil {
		v.dependencies = append(v.dependencies, found.dependencies...)
		value, _ := found.value.(T)
		return value, nil
	}
	v.journal.loads.Add(1)
	start := len(v.dependencies)
	v.depend(everything)
	value, bytes, err := load()
	if err != nil {
		return value, err
	}
	if v.fresh == nil {
		v.fresh = map[string]*entry{}
	}
	dependencies := slices.Clone(v.dependencies[start:])
	slices.Sort(dependencies)
	v.fresh[key] = &entry{value: value, bytes: bytes, asOf: v.known.settled, dependencies: slices.Compact(dependencies)}
	return value, nil
}

// caches reports whether what the view loads can serve later views.
func (v *View) caches() bool { return v.journal.cache.Load() != nil }

func (v *View) find(key string) *entry {
	shared := v.journal.cache.Load()
	if found := v.fresh[key]; found != nil || shared == nil {
		return found
	}
	found, ok := shared.Get(key)
	if !ok || found.asOf > v.known.settled || !v.journal.touched.untouchedSince(found.asOf, found.dependencies) {
		return nil
	}
	return found
}

// publish shares what the view loaded. Only a view known to be current may do so:
// any other may have seen half a change.
func (v *View) publish() {
	shared := v.journal.cache.Load()
	if shared == nil {
		return
	}
	for key, e := range v.fresh {
		shared.Set(key, e, int64(entryOverhead+len(key)+e.bytes+4*cap(e.dependencies)))
	}
}

// Stats are figures for monitoring.
type Stats struct {
	// Change is the newest that this process knows of, and Unfinished is 1 until its
	// tuples are written.
	Change, Unfinished int64
	CacheBytes         int64
	// CacheLoads counts the values that the cache did not have.
	CacheLoads uint64
}

// Stats returns the present figures.
func (j *Journal) Stats() Stats {
	known := j.known.Load()
	stats := Stats{Change: known.head.Seq, Unfinished: known.head.Seq - known.settled, CacheLoads: j.loads.Load()}
	if shared := j.cache.Load(); shared != nil {
		stats.CacheBytes = int64(shared.EstimatedSize())
	}
	return stats
}
