package database

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// mostShared bounds the queries of one round trip.
	mostShared = 64
	// tripPatience is how long a round trip holds up the next. It may be waiting for the disk, or for ever.
	tripPatience = 25 * time.Millisecond
)

// errNotRun is for a query that a failure, perhaps another's, kept from giving any row.
var errNotRun = errors.New("the query was not run")

// trips has the brief queries that wait for a round trip to PostgreSQL. To read a row costs far less
// than the trip, and least in a session that has just read others.
type trips struct {
	mu       sync.Mutex
	underWay int
	waiting  []*briefQuery
}

type briefQuery struct {
	statement
	ctx  context.Context //nolint:containedctx // its caller's
	done chan error

	// mu keeps a caller from leaving while a row is being read.
	mu              sync.Mutex
	hasLeft, hasRow bool
	err             error
}

// QueryBrief is Query for a few rows that are found by their key. Those that wait share a round trip.
func (db *DB) QueryBrief(ctx context.Context, query string, args []any, each func(Row) error) error {
	if db.Postgres == nil {
		return db.Query(ctx, query, args, each)
	}
	t := &db.trips
	t.mu.Lock()
	if t.underWay < max(1, runtime.GOMAXPROCS(0)/2) {
		t.underWay++
		t.mu.Unlock()
		defer db.beginTrip()()
		return db.Query(ctx, query, args, each)
	}
	q := &briefQuery{statement: db.statement(query, args, each), ctx: ctx, done: make(chan error, 1)}
	t.waiting = append(t.waiting, q)
	t.mu.Unlock()
	select {
	case err := <-q.done:
		if errors.Is(err, errNotRun) {
			return db.Query(ctx, query, args, each)
		}
		return err
	case <-ctx.Done():
		q.mu.Lock()
		defer q.mu.Unlock()
		q.hasLeft = true
		return context.Cause(ctx)
	}
}

// beginTrip has a trip's place handed on when it ends, or else when it has taken too long.
func (db *DB) beginTrip() (end func()) {
	overdue := time.AfterFunc(tripPatience, db.nextTrip)
	return func() {
		if overdue.Stop() {
			db.nextTrip()
		}
	}
}

func (db *DB) nextTrip() {
	t := &db.trips
	t.mu.Lock()
	defer t.mu.Unlock()
	count := min(len(t.waiting), mostShared)
	if count == 0 {
		t.underWay--
		return
	}
	shared := t.waiting[:count:count]
	t.waiting = t.waiting[count:]
	go func() {
		defer db.beginTrip()()
		db.share(shared)
	}()
}

// share runs queries for as long as any of their callers waits.
func (db *DB) share(queries []*briefQuery) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	var left atomic.Int64
	statements, finished := make([]statement, len(queries)), 0
	for i, q := range queries {
		defer context.AfterFunc(q.ctx, func() {
			if left.Add(1) == int64(len(queries)) {
				cancel()
			}
		})()
		statements[i] = statement{text: q.text, args: q.args, each: q.read, after: func() { finished++; q.done <- q.err }}
	}
	err := db.runOnPostgres(ctx, statements...)
	for _, q := range queries[finished:] {
		if q.hasRow {
			q.done <- err
		} else {
			q.done <- errNotRun
		}
	}
}

// read keeps a caller's error from the others.
func (q *briefQuery) read(row Row) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.hasRow = true; !q.hasLeft && q.err == nil {
		q.err = q.each(row)
	}
	return nil
}
