package httpapi

import (
	"context"
	"sync"
	"time"
)

// deadline is context.WithDeadline, but it sets its timer only once somebody looks. A check that is
// answered from the cache never does.
type deadline struct {
	at time.Time

	once sync.Once
	// ctx is the parent until once has run.
	ctx    context.Context //nolint:containedctx // it is a context
	cancel context.CancelFunc
}

func withTimeout(parent context.Context, timeout time.Duration) *deadline {
	return &deadline{at: time.Now().Add(timeout), ctx: parent}
}

func (d *deadline) set() context.Context {
	d.once.Do(func() { d.ctx, d.cancel = context.WithDeadline(d.ctx, d.at) })
	return d.ctx
}

func (d *deadline) Deadline() (time.Time, bool) { return d.set().Deadline() }
func (d *deadline) Done() <-chan struct{}       { return d.set().Done() }
func (d *deadline) Err() error                  { return d.set().Err() }
func (d *deadline) Value(key any) any           { return d.set().Value(key) }

// end cancels the context. One that nobody has looked at ends with its request.
func (d *deadline) end() {
	if d.once.Do(func() {}); d.cancel != nil {
		d.cancel()
	}
}
