package governance

import (
	"context"
	"sync"
	"time"

	"github.com/remit-authz/remit/api"
)

// maxLooks is how many watches read at once. One change can wake thousands, and they must not
// take the connections that checks need.
const maxLooks = 2

// watches bounds those that are open.
type watches struct {
	looks *turns
	// ended is done once no watch may wait any more.
	ended context.Context //nolint:containedctx // it is only a signal
	end   context.CancelFunc

	mu       sync.Mutex
	byCaller map[string]int
}

func newWatches() *watches {
	w := &watches{looks: newTurns(maxLooks, 1), byCaller: map[string]int{}}
	w.ended, w.end = context.WithCancel(context.Background())
	return w
}

// EndWatches has every watch reply at once, now and from now on, so that a server can stop.
func (s *Service) EndWatches() { s.watches.end() }

// enter counts a watch of a caller's until leave. The context ends when it has waited long enough.
func (w *watches) enter(ctx context.Context, caller string, limit int, wait time.Duration) (waiting context.Context, leave func(), _ error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if limit > 0 && w.byCaller[caller] >= limit {
		return nil, nil, api.CodeOverloaded.Problemf("You have %d watches open, which is the most for one caller. Send this one again once one has ended.", limit)
	}
	w.byCaller[caller]++
	waiting, cancel := context.WithTimeout(ctx, wait)
	unlink := context.AfterFunc(w.ended, cancel)
	return waiting, func() {
		unlink()
		cancel()
		w.mu.Lock()
		defer w.mu.Unlock()
		if w.byCaller[caller]--; w.byCaller[caller] == 0 {
			delete(w.byCaller, caller)
		}
	}, nil
}
