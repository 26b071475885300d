package main

import (
	"context"
	"hash/crc32"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
)

// result is one measurement.
type result struct {
	perSecond float64
	p50, p99  time.Duration
}

// loader keeps a fixed number of calls in flight against one server.
type loader struct {
	data    dataset
	connect func() (client, error)
	workers int
}

// run fails on the first call that fails. Runs of one name get the same questions.
func (l loader) run(ctx context.Context, name string, w workload, length time.Duration) (result, error) {
	latencies := make([][]time.Duration, l.workers)
	group, ctx := errgroup.WithContext(ctx)
	began := time.Now()
	for worker := range l.workers {
		group.Go(func() error {
			to, err := l.connect()
			if err != nil {
				return err
			}
			defer to.Close()
			call := w.worker(l.data, int(crc32.ChecksumIEEE([]byte(name)))+worker, to)
			for start := time.Now(); start.Sub(began) < length && ctx.Err() == nil; {
				if err := call(); err != nil {
					return err
				}
				end := time.Now()
				latencies[worker], start = append(latencies[worker], end.Sub(start)), end
			}
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return result{}, err
	}
	elapsed, all := time.Since(began), slices.Concat(latencies...)
	slices.Sort(all)
	return result{perSecond: float64(len(all)) / elapsed.Seconds(), p50: all[len(all)/2], p99: all[len(all)*99/100]}, nil
}
