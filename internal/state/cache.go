package state

import (
	"slices"
	"sync/atomic"
)

// This file has the rule of the cache: an entry never expires, and is good exactly until a change
// touches a topic that was read to make it.

type entry struct {
	// A packed entry has a text. Any other has a value, which weighs so many bytes.
	isPacked bool
	text     string
	value    any
	bytes    int
	// It is known to be right from the tick since to the tick until. In a batch, since is a step.
	since int64
	until atomic.Int64
	// dependencies leave out everything, on which all entries depend.
	dependencies []topic
}

// cached returns the value under a key, calling load only if the value is not known
// or may have changed. load also says how many bytes the value weighs. The value
// depends on all that load depends on, and must never be modified.
func cached[T any](v *View, key string, load func() (T, int, error)) (value T, err error) {
	if found := v.use(key, false); found != nil {
		value, _ = found.value.(T)
		return value, nil
	}
	start, bytes := len(v.dependencies), 0
	if value, bytes, err = load(); err == nil {
		v.keep(key, &entry{value: value, bytes: bytes}, start)
	}
	return value, err
}

// packed is cached for the small values of which there are millions. As text they take a fifth of
// the memory, and none of the collector's time.
func (v *View) packed(key string, load func() (string, error)) (text string, err error) {
	if found := v.use(key, true); found != nil {
		return found.text, nil
	}
	start := len(v.dependencies)
	if text, err = load(); err == nil {
		v.keep(key, &entry{isPacked: true, text: text}, start)
	}
	return text, err
}

// use is find for an entry that an answer will rest on.
func (v *View) use(key string, isPacked bool) *entry {
	found := v.find(key, isPacked)
	if found != nil {
		v.depend(found.dependencies...)
	}
	return found
}

// keep notes what was loaded, with all that the view has come to depend on since it had so many dependencies.
func (v *View) keep(key string, e *entry, start int) {
	v.journal.loads.Add(1)
	v.compactDependencies(start)
	if e.dependencies = slices.Clone(v.dependencies[start:]); v.batch != nil {
		e.since = v.batch.steps
	}
	if v.fresh == nil {
		v.fresh = map[string]*entry{}
	}
	v.fresh[key] = e
}

func (v *View) compactDependencies(start int) {
	slices.Sort(v.dependencies[start:])
	v.dependencies = v.dependencies[:start+len(slices.Compact(v.dependencies[start:]))]
}

// caches reports whether what the view loads can serve later views.
func (v *View) caches() bool { return v.journal.cache.Load() != nil }

// find returns the entry that is right for the view, or nil. A packed one lasts only until the next call.
func (v *View) find(key string, isPacked bool) *entry {
	if b := v.batch; b != nil {
		if found := v.fresh[key]; found != nil && !b.touchedAfter(found.since, found.dependencies) {
			return found
		}
		if found := b.stored.find(key, isPacked); found != nil && !b.touchedAfter(0, found.dependencies) {
			return found
		}
		return nil
	}
	shared := v.journal.cache.Load()
	if found := v.fresh[key]; found != nil || shared == nil {
		return found
	} else if found := v.prefetched.entries[key]; found != nil {
		return found
	}
	found := v.findShared(shared, key, isPacked)
	if found == nil || v.group != nil && v.group.touchesAny(found.dependencies) {
		return nil
	}
	if v.prefetched.entries != nil {
		v.prefetched.entries[key], v.unpacked = found, nil
	}
	return found
}

func (v *View) findShared(shared *cache, key string, isPacked bool) *entry {
	if isPacked && shared.ring != nil {
		if v.unpacked == nil {
			v.unpacked = &entry{dependencies: make([]topic, 0, 8)}
		}
		if found := v.unpacked; shared.ring.get(key, found) && v.stands(found) {
			if v.journal.touched.isAboutToForget(found.since) {
				shared.ring.set(key, found, v.known.tick())
			}
			return found
		}
	}
	if found, ok := shared.values.Get(key); ok && v.stands(found) {
		return found
	}
	return nil
}

// stands reports whether a shared entry is right at the view's commit.
func (v *View) stands(e *entry) bool {
	tick, until := v.known.tick(), e.until.Load()
	if e.since > tick || until < tick && !v.journal.touched.untouchedSince(until, e.dependencies) {
		return false
	} else if until < tick {
		e.until.Store(tick)
	}
	return true
}

// publish shares what the view loaded and nothing has touched since. This process must know of
// every commit that the view may have seen.
func (v *View) publish() {
	shared, tick := v.journal.cache.Load(), v.journal.known.Load().tick()
	stamp := func(e *entry) (stands bool) {
		if stands = shared != nil && v.journal.touched.untouchedSince(v.known.tick(), e.dependencies); stands {
			e.since = tick
			e.until.Store(tick)
		}
		return stands
	}
	for key, e := range v.fresh {
		if stamp(e) {
			shared.set(key, e, tick)
		}
	}
	if a := v.answer; a != nil && stamp(&a.entry) {
		shared.answers.placeOf(a.text).Store(a)
	}
}

// Stats are figures for monitoring.
type Stats struct {
	// Change is the newest commit that this process knows of. Unfinished is 1 while a remote
	// OpenFGA cannot be brought up to it.
	Change, Unfinished int64
	// Waiting counts the changes that wait for their turn, and Losses the times that the database
	// was found to have lost some.
	Waiting, Losses int64
	CacheBytes      int64
	// CacheLoads counts the values that the cache did not have.
	CacheLoads uint64
	// Looks counts the queries that were made to confirm that this process is current.
	Looks uint64
}

// Stats returns the present figures.
func (j *Journal) Stats() Stats {
	known := j.known.Load()
	stats := Stats{Change: known.Seq, Losses: known.losses, Waiting: j.waiting.Load(), CacheLoads: j.loads.Load(), Looks: j.refresher.looks.Load()}
	if j.delivered.Load() < 0 {
		stats.Unfinished = 1
	}
	if shared := j.cache.Load(); shared != nil {
		stats.CacheBytes = shared.size()
	}
	return stats
}
