package state

import (
	"context"
	"sync/atomic"

	"github.com/remit-authz/remit/internal/database"
)

// pool is the database as a view reads it outside any transaction.
type pool struct {
	journal *Journal
	// wasRead is false as long as the cache has had everything.
	wasRead atomic.Bool
}

func (p *pool) Query(ctx context.Context, query string, args []any, each func(database.Row) error) error {
	ctx, stop := p.begin(ctx)
	defer stop()
	return p.journal.db.Query(ctx, query, args, each)
}

func (p *pool) begin(ctx context.Context) (_ context.Context, stop func()) {
	p.wasRead.Store(true)
	return p.journal.whileConnected(ctx)
}

// briefPool is a pool for the queries that may share a round trip.
type briefPool struct{ *pool }

func (p briefPool) Query(ctx context.Context, query string, args []any, each func(database.Row) error) error {
	ctx, stop := p.begin(ctx)
	defer stop()
	return p.journal.db.QueryBrief(ctx, query, args, each)
}

// briefly says that the view's queries, until done is called, each find a few rows by their key.
func (v *View) briefly() (done func()) {
	from := v.from
	if p, isPool := from.(*pool); isPool {
		v.from = briefPool{p}
	}
	return func() { v.from = from }
}
