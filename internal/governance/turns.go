package governance

import (
	"context"
	"fmt"
	"sync"

	"golang.org/x/sync/semaphore"
)

// turns admits a few calls at once. Each caller has only a few places in the queue, however many
// calls they make, so a flood of them holds up nobody else for long.
type turns struct {
	places    *semaphore.Weighted
	perCaller int

	mu       sync.Mutex
	byCaller map[string]*callersTurns
}

type callersTurns struct {
	places *semaphore.Weighted
	calls  int
}

func newTurns(atOnce, perCaller int) *turns {
	return &turns{places: semaphore.NewWeighted(int64(atOnce)), perCaller: perCaller, byCaller: map[string]*callersTurns{}}
}

// take waits for a turn. The call fills some of its caller's places, or all if they have no more.
func (t *turns) take(ctx context.Context, caller string, places int) (done func(), _ error) {
	own, leave := t.join(caller)
	weight := int64(min(places, t.perCaller))
	if own.Acquire(ctx, weight) == nil {
		if t.places.Acquire(ctx, 1) == nil {
			return func() { t.places.Release(1); own.Release(weight); leave() }, nil
		}
		own.Release(weight)
	}
	leave()
	return nil, fmt.Errorf("wait for other calls of this kind: %w", context.Cause(ctx))
}

func (t *turns) join(caller string) (places *semaphore.Weighted, leave func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.byCaller[caller] == nil {
		t.byCaller[caller] = &callersTurns{places: semaphore.NewWeighted(int64(t.perCaller))}
	}
	own := t.byCaller[caller]
	own.calls++
	return own.places, func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		if own.calls--; own.calls == 0 {
			delete(t.byCaller, caller)
		}
	}
}
