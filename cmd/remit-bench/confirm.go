package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"
)

const (
	confirmedQuestions = 1000
	confirmedChanges   = 20
	confirmedLists     = 3
)

// answers are what one side says of the same questions.
type answers struct {
	allowed []bool
	lists   [][]string
}

// confirm makes the same changes on every side, and asks them the same questions: alone, in batches
// and as lists. Any difference is an error. It notes the share that are allowed, and how long a list is.
func (b *bench) confirm(ctx context.Context) error {
	log.Print("comparing the answers on ", b.name)
	random := seeded(1)
	var grants []fact
	var questions, lists []question
	for worker := range confirmedChanges {
		grant, allowed := b.data.grant(random, worker)
		grants, questions = append(grants, grant), append(questions, allowed)
	}
	questions = append(questions, questionsOf(b.data, confirmedQuestions-len(questions), random)...)
	for range confirmedLists {
		lists = append(lists, b.data.list(random))
	}
	var want *answers
	for _, s := range b.sides {
		if !s.stores {
			continue
		}
		got, err := s.answer(ctx, grants, questions, lists)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		if want == nil {
			want = &got
		}
		for i, q := range questions {
			if got.allowed[i] != want.allowed[i] || i < len(grants) && !got.allowed[i] {
				return fmt.Errorf("%s differs from %s, or from the data, on %+v", s.name, b.sides[0].name, q)
			}
		}
		if !slices.EqualFunc(got.lists, want.lists, slices.Equal) {
			return fmt.Errorf("%s and %s differ on one of the lists %+v", b.sides[0].name, s.name, lists)
		}
	}
	if want != nil {
		b.allowed = float64(len(slices.DeleteFunc(want.allowed, func(allowed bool) bool { return !allowed }))) / confirmedQuestions
		b.listed = len(slices.Concat(want.lists...)) / confirmedLists
	}
	return nil
}

func (s side) answer(ctx context.Context, grants []fact, questions, lists []question) (got answers, err error) {
	p, err := s.start(ctx)
	if err != nil {
		return got, err
	}
	defer p.stop()
	to, err := p.dial()
	if err != nil {
		return got, err
	}
	defer to.Close()
	for _, grant := range grants {
		if err := to.change(grant, false); err != nil {
			return got, err
		}
		defer func() { err = errors.Join(err, to.change(grant, true)) }()
	}
	for _, q := range lists {
		whole, wholeErr := to.list(q, 0)
		page, err := to.list(q, pageSize)
		if err := errors.Join(wholeErr, err); err != nil {
			return got, err
		}
		slices.Sort(whole)
		whole = slices.Compact(whole) // SpiceDB gives an object once for each way to it.
		if len(page) < min(pageSize, len(whole)) || slices.ContainsFunc(page, func(object string) bool { return !slices.Contains(whole, object) }) {
			return got, fmt.Errorf("the first page of %+v is not one of its list", q)
		}
		got.lists = append(got.lists, whole)
	}
	got.allowed, err = askAll(to, questions, len(questions)/2)
	return got, err
}

// askAll asks so many of the questions one by one, and the rest in batches.
func askAll(to client, questions []question, singly int) (allowed []bool, _ error) {
	for len(allowed) < len(questions) {
		size := 1
		if len(allowed) >= singly {
			size = batchSize
		}
		more, err := to.check(questions[len(allowed):][:size])
		if err != nil {
			return nil, err
		}
		allowed = append(allowed, more...)
	}
	return allowed, nil
}
