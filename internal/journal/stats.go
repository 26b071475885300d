package journal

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
