package state

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/cespare/xxhash/v2"
)

// This file keeps recent answers. Only one that was made of cached entries alone is kept, and it
// stands for as long as they all do.

const (
	// MaxQuestionBytes and mostAnswerTopics bound an answer to about a kilobyte.
	MaxQuestionBytes = 384
	mostAnswerTopics = 64
	// cacheBytesPerAnswer so gives answers a sixteenth of the cache at most.
	cacheBytesPerAnswer = 16 << 10
	mostAnswers         = 1 << 20
)

// answer is an entry whose text is the question.
type answer struct {
	entry
	allowed bool
}

// answers has one place for each question, which it shares with others. Most are never asked
// again, so to keep one must cost next to nothing.
type answers []atomic.Pointer[answer]

func (all answers) placeOf(question string) *atomic.Pointer[answer] {
	return &all[xxhash.Sum64String(question)%uint64(len(all))]
}

// Answer is Read for a yes or a no. The question must spell out all that decide goes by, besides its
// view. If it is empty or too long, or if the answer may change with the time, decide is always called.
func (j *Journal) Answer(ctx context.Context, now time.Time, question string, decide func(*View) (bool, error)) (allowed bool, err error) {
	err = j.Read(ctx, now, func(v *View) (err error) {
		shared := j.cache.Load()
		from, isPlain := v.from.(*pool)
		mayKeep := isPlain && shared != nil && question != "" && len(question) <= MaxQuestionBytes
		if mayKeep {
			if a := shared.answers.placeOf(question).Load(); a != nil && a.text == question && v.stands(&a.entry) {
				v.depend(a.dependencies...)
				allowed = a.allowed
				return nil
			}
		}
		if allowed, err = decide(v); err != nil || !mayKeep || v.readClock || from.wasRead.Load() {
			return err
		}
		if v.compactDependencies(0); len(v.dependencies) <= mostAnswerTopics {
			v.answer = &answer{entry{text: question, dependencies: slices.Clone(v.dependencies)}, allowed}
		}
		return nil
	})
	return allowed && err == nil, err
}
