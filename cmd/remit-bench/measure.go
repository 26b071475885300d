package main

import (
	"context"
	"fmt"
	"log"
	"slices"
	"time"
)

const (
	// settleTime of a workload precedes its measurement.
	settleTime = time.Second
	// cold is the uniform workload in the first seconds after a start.
	cold = "uniform, cold"
)

// figures are what was measured of one side, with an entry for each run.
type figures struct {
	results       map[string][]result // by workload
	peakMiB       series
	importSeconds series
}

// measureAll has the sides take turns, run after run, since over minutes a machine drifts. Every
// other run goes backwards.
func measureAll(ctx context.Context, s settings, benches []*bench) error {
	var turns []func(run int) error
	for _, b := range benches {
		for _, side := range b.sides {
			turns = append(turns, func(run int) error {
				log.Printf("run %d of %d, %s: %s", run+1, s.runs, b.name, side.name)
				if err := b.measure(ctx, side, run); err != nil {
					return fmt.Errorf("%s, %s: %w", b.name, side.name, err)
				}
				return nil
			})
		}
	}
	for run := range s.runs {
		for _, turn := range turns {
			if err := turn(run); err != nil {
				return err
			}
		}
		slices.Reverse(turns)
	}
	return nil
}

// measure starts a side afresh, with the machine to itself, and runs each workload.
func (b *bench) measure(ctx context.Context, s side, run int) error {
	p, err := s.start(ctx)
	if err != nil {
		return err
	}
	defer p.stop()
	f, load := b.of(s.name), loader{data: b.data, connect: p.dial, workers: b.workers}
	record := func(name string, w workload) error {
		r, err := load.run(ctx, fmt.Sprint(name, run), w, b.length)
		f.results[name] = append(f.results[name], r)
		return err
	}
	if err := record(cold, uniform); err != nil {
		return err
	}
	if err := b.warm(ctx, s, load, run); err != nil {
		return fmt.Errorf("warm up: %w", err)
	}
	for _, w := range b.data.workloads() {
		if w.needsData && !s.stores || !b.onlyWorkloads.MatchString(w.name) {
			continue
		}
		err := p.prime(b.data, w)
		if err == nil {
			_, err = load.run(ctx, fmt.Sprint("before ", w.name, run), w, min(settleTime, b.warmUp))
		}
		if err == nil {
			err = record(w.name, w)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", w.name, err)
		}
	}
	f.peakMiB = append(f.peakMiB, p.peakMiB())
	return nil
}

// warm leaves a side alone for two thirds of the time, for any work of its own. Then it asks it as much as it can answer.
func (b *bench) warm(ctx context.Context, s side, load loader, run int) error {
	questions := batches
	if !s.stores {
		questions = uniform
	}
	select {
	case <-time.After(b.warmUp / 3 * 2):
	case <-ctx.Done():
	}
	_, err := load.run(ctx, fmt.Sprint("warm-up", run), questions, b.warmUp/3)
	return err
}

func (p *process) prime(d dataset, w workload) error {
	if w.primer == nil {
		return nil
	}
	to, err := p.dial()
	if err != nil {
		return err
	}
	defer to.Close()
	questions := w.primer(d)
	_, err = askAll(to, questions, len(questions))
	return err
}
