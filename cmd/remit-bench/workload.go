package main

import (
	"math/rand/v2"
	"strconv"
)

const (
	repeatedCount = 500
	// batchSize leaves room, within OpenFGA's 50 checks a batch, for two probes each.
	batchSize = 25
	pageSize  = 100
)

// workload makes the calls of one worker. Every side gets the same ones.
type workload struct {
	name string
	// needsData marks one that the bare handler cannot serve, and alone one that has a single worker.
	needsData, alone bool
	// primer has the questions that are asked once before it, if any.
	primer func(dataset) []question
	// call returns the function that makes a worker's next call.
	call func(dataset, *worker) func() error
}

var (
	uniform = workload{name: "uniform", call: func(d dataset, w *worker) func() error {
		return func() error { return w.ask(d.question(w.random)) }
	}}

	repeated = workload{name: "repeated", primer: repeatedQuestions, call: func(d dataset, w *worker) func() error {
		questions := repeatedQuestions(d)
		return func() error { return w.ask(questions[w.random.IntN(len(questions))]) }
	}}

	teams = workload{name: "teams and folders", needsData: true, call: func(d dataset, w *worker) func() error {
		return func() error {
			if w.isTimeToChange() {
				grant, _ := d.grant(w.random, w.number)
				return w.churn(grant)
			}
			return w.ask(d.question(w.random))
		}
	}}

	batches = workload{name: "batch of " + strconv.Itoa(batchSize), needsData: true, call: func(d dataset, w *worker) func() error {
		return func() error { return w.ask(questionsOf(d, batchSize, w.random)...) }
	}}

	changes = workload{name: "grants and revokes", needsData: true, call: func(d dataset, w *worker) func() error {
		return func() error {
			grant, _ := d.grant(w.random, w.number)
			return w.churn(grant)
		}
	}}

	firstPages = workload{name: "first page of " + strconv.Itoa(pageSize), needsData: true, call: listing(pageSize)}
	wholeLists = workload{name: "whole list", needsData: true, alone: true, call: listing(0)}
)

func repeatedQuestions(d dataset) []question { return questionsOf(d, repeatedCount, seeded(0)) }

func listing(limit int) func(dataset, *worker) func() error {
	return func(d dataset, w *worker) func() error {
		return func() error {
			_, err := w.list(d.list(w.random), limit)
			return err
		}
	}
}

// worker makes one call at a time.
type worker struct {
	client
	number int
	random *rand.Rand
	// granted is what it has yet to revoke, if anything.
	granted *fact
}

func (w *worker) ask(questions ...question) error {
	_, err := w.check(questions)
	return err
}

// isTimeToChange is true for one call in a hundred.
func (w *worker) isTimeToChange() bool { return w.random.IntN(100) == 0 }

// churn makes a grant, or else takes back the last.
func (w *worker) churn(next fact) error {
	if w.granted != nil {
		return w.tidy()
	}
	w.granted = &next
	return w.change(next, false)
}

// tidy leaves the data as it was.
func (w *worker) tidy() error {
	last := w.granted
	if w.granted = nil; last == nil {
		return nil
	}
	return w.change(*last, true)
}
