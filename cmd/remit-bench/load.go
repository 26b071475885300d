package main

import (
	"context"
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
	// rounds makes each run's questions new ones.
	rounds int
}

// run fails on the first call that fails.
func (l *loader) run(ctx context.Context, w workload, length time.Duration) (result, error) {
	l.rounds++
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
			call := w.worker(l.data, l.rounds*l.workers+worker, to)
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
