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
	if w.alone {
		l.workers = 1
	}
	latencies, rates := make([][]time.Duration, l.workers), make([]float64, l.workers)
	group, ctx := errgroup.WithContext(ctx)
	began := time.Now()
	for number := range l.workers {
		group.Go(func() error {
			to, err := l.connect()
			if err != nil {
				return err
			}
			defer to.Close()
			self := &worker{client: to, number: number, random: seeded(int(crc32.ChecksumIEEE([]byte(name))) + number)}
			call := w.call(l.data, self)
			for start := time.Now(); latencies[number] == nil || start.Sub(began) < length && ctx.Err() == nil; {
				if err := call(); err != nil {
					return err
				}
				end := time.Now()
				latencies[number], start = append(latencies[number], end.Sub(start)), end
			}
			// A slow side is not charged for the time in which the last workers finish alone.
			rates[number] = float64(len(latencies[number])) / time.Since(began).Seconds()
			if err := self.tidy(); err != nil {
				return err
			}
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return result{}, err
	}
	all := slices.Concat(latencies...)
	slices.Sort(all)
	r := result{p50: all[len(all)/2], p99: all[len(all)*99/100]}
	for _, rate := range rates {
		r.perSecond += rate
	}
	return r, nil
}
