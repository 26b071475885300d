package state

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
)

// errCrowded reports a change that needs OpenFGA to have the tuples of those before it in its group.
var errCrowded = errors.New("the change needs a commit of its own")

// lockFile is a write of nothing, which keeps other processes from changing a SQLite file meanwhile.
const lockFile = `DELETE FROM remit_changes WHERE FALSE`

// group is the changes that share one transaction. Each is judged in it, so it sees the rows of
// those before it.
type group struct {
	tx   *database.Tx
	base *moment
	// unleased is when no replica has a lease any more.
	unleased time.Time
	// head, topics and steps are as the changes so far leave them.
	head   head
	topics map[topic]bool
	steps  []openfga.Step
	views  []*View
	// wrote is set once a change has added rows, and full once no other may join.
	wrote, full bool

	// ctx ends when no caller waits any more.
	ctx     context.Context //nolint:containedctx // a group lives within its callers' calls
	cancel  context.CancelFunc
	waiting atomic.Int64
	// done is closed once err holds the outcome.
	done chan struct{}
	err  error
}

// Write calls decide with the state that the change before it left, and commits what it puts in
// the change. If decide fails, nothing is. It returns once that state and the change are durable
// and OpenFGA has their tuples. It may call decide twice, and only the last call counts. After
// any other error the change is either absent or whole.
func (j *Journal) Write(ctx context.Context, now func() time.Time, decide func(*Change) error) error {
	ctx, stop := j.whileConnected(ctx)
	defer stop()
	ctx, leave := context.WithCancel(ctx)
	defer leave()
	for alone := false; ; alone = true {
		g, result := j.join(ctx, alone, now, decide)
		if g == nil {
			return result
		}
		select {
		case <-g.done:
		case <-ctx.Done():
			return fmt.Errorf("wait for the commit: %w", context.Cause(ctx))
		}
		// The fault that undid the group may be another change's, or a repair may have come first.
		if alone || !errors.Is(g.err, database.ErrRolledBack) && !errors.Is(result, errCrowded) {
			return cmp.Or(g.err, result)
		}
	}
}

// join judges a change in the open group. It returns no group if none could be opened.
func (j *Journal) join(ctx context.Context, alone bool, now func() time.Time, decide func(*Change) error) (*group, error) {
	if err := j.takeTurn(ctx); err != nil {
		return nil, err
	}
	defer func() { <-j.turn }()
	if g := j.open; g != nil && (alone || g.full || g.ctx.Err() != nil || g.tx.Err() != nil) {
		j.commit(g)
	}
	if j.open == nil {
		var first []string
		if alone && j.db.Postgres == nil {
			first = append(first, lockFile) // Or a repair could come first again.
		}
		g, err := j.begin(ctx, first...)
		if err != nil {
			return nil, err
		}
		// A change is judged, and acknowledged, only on top of tuples that OpenFGA has.
		if j.delivered.Load() < g.base.tick() {
			if err := j.deliver(ctx, g.base); err != nil {
				g.tx.Rollback()
				return nil, err
			}
		}
		j.open, g.full = g, alone
		// The commit queues for its turn, so all who wait now come before it.
		go func() {
			j.turn <- struct{}{}
			defer func() { <-j.turn }()
			if j.open == g {
				j.commit(g)
			}
		}()
	}
	g := j.open
	change := g.newChange(ctx, j, now())
	err := decide(change)
	if change.beneath().doubted && g.wrote {
		return g, errCrowded
	} else if err == nil {
		g.add(change)
	}
	return g, err
}

func (j *Journal) takeTurn(ctx context.Context) error {
	j.waiting.Add(1)
	defer j.waiting.Add(-1)
	select {
	case j.turn <- struct{}{}:
		return nil
	case <-ctx.Done():
		return fmt.Errorf("wait for earlier changes: %w", context.Cause(ctx))
	}
}

// begin opens a group, after any statements that must come first.
func (j *Journal) begin(ctx context.Context, first ...string) (*group, error) {
	tx, err := j.db.Begin(ctx)
	if err != nil {
		return nil, err
	}
	for _, statement := range first {
		tx.Queue(statement)
	}
	base, err := j.follow(ctx, tx)
	if err != nil {
		tx.Rollback()
		return nil, err
	}
	g := &group{tx: tx, base: base, unleased: j.lease.endOfAll(base), head: base.head, topics: map[topic]bool{}, done: make(chan struct{})}
	g.ctx, g.cancel = context.WithCancel(context.WithoutCancel(ctx))
	return g, nil
}

func (g *group) newChange(ctx context.Context, j *Journal, now time.Time) *Change {
	g.waiting.Add(1)
	context.AfterFunc(ctx, func() {
		if g.waiting.Add(-1) == 0 {
			g.cancel()
		}
	})
	view := j.newView(ctx, g.tx, g.base, now)
	view.group, g.views = g, append(g.views, view)
	return view.NewChange()
}

func (g *group) touchesAny(topics []topic) bool {
	return g.topics[everything] || slices.ContainsFunc(topics, func(t topic) bool { return g.topics[t] })
}

func (g *group) add(c *Change) {
	if c.batch != nil {
		c.See()
		c.rows = c.batch.net()
	}
	if c.isEmpty() {
		return
	}
	c.rows.queue(g.tx, g.base.Seq+1, c.head.LastEvent)
	for _, t := range c.topics {
		g.topics[t] = true
	}
	g.head, g.steps, g.wrote = c.head, append(g.steps, c.steps...), true
	g.full = g.full || g.topics[everything] // The next must see the new catalogue.
}

// commit ends a group, and tells its callers. It needs the turn.
func (j *Journal) commit(g *group) {
	j.open, g.err = nil, j.store(g)
	g.cancel()
	close(g.done)
}

func (j *Journal) store(g *group) error {
	if !g.wrote {
		defer g.publish()
		return g.tx.Commit(g.ctx)
	}
	next := commit{g.head, slices.AppendSeq([]topic{}, maps.Keys(g.topics))}
	next.Seq, next.Nonce = g.base.Seq+1, rand.Int64() //nolint:gosec // no secret
	topics, err := json.Marshal(next.topics)
	g.tx.Fail(err)
	// This fails unless the newest commit is still the one on which the changes were judged.
	g.tx.Queue(`INSERT INTO remit_changes VALUES (?, ?, (SELECT last_batch FROM remit_changes WHERE seq = ? AND mark = ?), ?, ?, ?, TRUE)`,
		next.Seq, string(topics), g.base.Seq, g.base.Nonce, next.LastObject, next.LastEvent, next.Nonce)
	if len(g.steps) > 0 {
		g.tx.Fail(g.base.deployment.Engine.Stage(g.tx, g.steps))
	}
	if j.db.Postgres == nil {
		j.refresher.committing.Store(true)
		defer j.refresher.committing.Store(false)
	} else if g.tx.Send(g.ctx) == nil {
		time.Sleep(time.Until(g.unleased))
	}
	sent := time.Now()
	if err := errors.Join(g.tx.Commit(g.ctx), j.db.Intact()); err != nil {
		return fmt.Errorf("write to the database: %w", err)
	}
	at, err := j.absorb(g.ctx, j.db, g.base, g.base.server, []commit{{head: g.base.head}, next})
	if err != nil {
		return err
	}
	j.lease.committed, j.lease.committedAt = at.tick(), sent
	if g.publish(); len(g.steps) == 0 && j.delivered.CompareAndSwap(g.base.tick(), at.tick()) {
		return nil
	}
	return j.deliver(g.ctx, at)
}

func (g *group) publish() {
	for _, view := range g.views {
		view.publish()
	}
}
