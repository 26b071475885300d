package main

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"slices"
	"strings"
	"time"
)

const (
	confirmedQuestions = 1000
	// settleTime of a workload precedes its measurement.
	settleTime = time.Second
	// cold is the uniform workload in the first seconds after a start.
	cold = "uniform, cold"
	// changeRounds is how many times each side's changes are measured.
	changeRounds = 9
)

// figures are what was measured of one side.
type figures struct {
	name    string
	results map[string]result // by workload
	peakMiB int
}

// confirm asks every side the same questions, alone and in batches, and returns the
// share that are allowed. Any difference is an error.
func (b *bench) confirm(ctx context.Context) (float64, error) {
	questions := b.data.uniformQuestions(confirmedQuestions, seeded(1))
	var want []bool
	for _, s := range b.sides {
		if !s.stores {
			continue
		}
		p, err := s.start(ctx)
		if err != nil {
			return 0, err
		}
		got, err := answersOf(p, questions, confirmedQuestions/2)
		p.stop()
		if err != nil {
			return 0, fmt.Errorf("%s: %w", s.name, err)
		}
		if want == nil {
			want = got
		}
		for i, q := range questions {
			if got[i] != want[i] {
				return 0, fmt.Errorf("%s and %s differ on %+v", b.sides[0].name, s.name, q)
			}
		}
	}
	return float64(len(slices.DeleteFunc(want, func(allowed bool) bool { return !allowed }))) / confirmedQuestions, nil
}

// answersOf asks so many of the questions one by one, and the rest in batches.
func answersOf(p *process, questions []question, singly int) (answers []bool, _ error) {
	to, err := p.dial()
	if err != nil {
		return nil, err
	}
	defer to.Close()
	for len(answers) < len(questions) {
		size := 1
		if len(answers) >= singly {
			size = batchSize
		}
		more, err := to.check(questions[len(answers):][:size])
		if err != nil {
			return nil, err
		}
		answers = append(answers, more...)
	}
	return answers, nil
}

// warmUpOf is how long a side gets batches of uniform questions. Remit's cache fills in
// step with the data. The others' entries expire within ten seconds.
func (b *bench) warmUpOf(s side) time.Duration {
	if strings.HasPrefix(s.name, remit) {
		return max(b.warmUp, b.warmUp*time.Duration(b.tupleCount)/100_000)
	}
	return b.warmUp
}

// measure starts a side afresh, with the machine to itself, and runs each workload.
func (b *bench) measure(ctx context.Context, s side) (figures, error) {
	log.Print("measuring ", s.name)
	f := figures{name: s.name, results: map[string]result{}}
	p, err := s.start(ctx)
	if err != nil {
		return f, err
	}
	defer p.stop()
	load := loader{data: b.data, connect: p.dial, workers: b.workers}
	if f.results[cold], err = load.run(ctx, cold, uniform, b.length); err != nil {
		return f, err
	}
	workloads := []workload{uniform, repeated}
	if s.stores {
		workloads = append(workloads, mixed, batches)
	}
	if strings.HasPrefix(s.name, remit) {
		workloads = append(workloads, firstPages)
	}
	if s.caches {
		if _, err := load.run(ctx, "warm-up", batches, b.warmUpOf(s)); err != nil {
			return f, fmt.Errorf("warm up: %w", err)
		}
	}
	for _, w := range workloads {
		if w.name == repeated.name {
			if _, err := answersOf(p, b.data.repeatedQuestions(), repeatedCount); err != nil {
				return f, err
			}
		}
		if _, err := load.run(ctx, "before "+w.name, w, min(settleTime, b.warmUp)); err != nil {
			return f, fmt.Errorf("%s: %w", w.name, err)
		}
		if f.results[w.name], err = load.run(ctx, w.name, w, b.length); err != nil {
			return f, fmt.Errorf("%s: %w", w.name, err)
		}
	}
	f.peakMiB = p.peakMiB()
	return f, nil
}

// measureChanges has the sides take turns, and keeps each one's median. They are close to each
// other here, and over minutes a machine drifts by more than they differ.
func (b *bench) measureChanges(ctx context.Context, all []figures) error {
	log.Print("measuring ", changes.name)
	running := map[int]*process{}
	for i, s := range b.sides {
		if s.stores {
			p, err := s.start(ctx)
			if err != nil {
				return err
			}
			defer p.stop()
			running[i] = p
		}
	}
	results := map[int][]result{}
	for round := range 1 + changeRounds { // The first only opens connections.
		for i, p := range running {
			r, err := loader{data: b.data, connect: p.dial, workers: b.workers}.run(ctx, fmt.Sprint(changes.name, round), changes, b.length/4)
			if err != nil {
				return fmt.Errorf("%s: %s: %w", p.name, changes.name, err)
			}
			results[i] = append(results[i], r)
		}
	}
	for i, rounds := range results {
		slices.SortFunc(rounds[1:], func(a, b result) int { return cmp.Compare(a.perSecond, b.perSecond) })
		all[i].results[changes.name] = rounds[1+changeRounds/2]
	}
	return nil
}
