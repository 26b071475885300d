package state

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"
)

// Read calls read with a view that holds every change acknowledged before Read was called, and
// no part of any other. It may call it more than once, and only the last call counts.
func (j *Journal) Read(ctx context.Context, now time.Time, read func(*View) error) error {
	// Most reads race no change, and need no transaction.
	for range 2 {
		from := &pool{journal: j}
		view := j.newView(ctx, from, j.known.Load(), now)
		result := read(view)
		// One look afterwards finds every change that the read missed, or saw a part of.
		if from.wasRead.Load() || view.doubted || !j.isLeased() {
			if err := j.refresh(ctx); err != nil {
				return err
			}
		}
		if view.isCurrent() {
			view.publish()
			return result
		}
	}
	ctx, stop := j.whileConnected(ctx)
	defer stop()
	return j.readFrozen(ctx, now, read)
}

// readFrozen is Read with a view that no change disturbs.
func (j *Journal) readFrozen(ctx context.Context, now time.Time, read func(*View) error) error {
	for range 3 {
		var view *View
		result := j.inSnapshot(ctx, now, func(v *View) error { view = v; return read(v) })
		if view == nil || !view.doubted {
			return result
		}
		// A remote OpenFGA has no snapshots, and may have moved on.
		if err := j.refresh(ctx); err != nil || view.isCurrent() {
			return cmp.Or(err, result)
		}
	}
	return j.Write(ctx, func() time.Time { return now }, func(c *Change) error { return read(c.View) })
}

// ReadLong is Read for what may take minutes, or depend on anything. Its view is frozen.
func (j *Journal) ReadLong(ctx context.Context, now time.Time, read func(*View) error) error {
	ctx, stop := j.whileConnected(ctx)
	defer stop()
	select {
	case j.longReads <- struct{}{}:
		defer func() { <-j.longReads }()
		return j.readFrozen(ctx, now, read)
	case <-ctx.Done():
		return fmt.Errorf("wait for a snapshot: %w", context.Cause(ctx))
	}
}

// Round is Read for one part of a list.
type Round func(read func(*View) error) error

// Turns make a list wait for each round, or else once for its snapshot. It never has both, since one
// list could then wait for another's connection while that waits for its turn.
type Turns struct {
	ForRound, ForSnapshot func() (done func(), _ error)
}

var errTorn = errors.New("a batch came between two rounds of a list")

// ReadRounds calls gather, which reads a list in rounds. Each round has a view of its own, so that
// a long list neither starts again at every change nor holds a connection. But if a batch comes in
// between, gather is called again, and all its rounds read one snapshot.
func (j *Journal) ReadRounds(ctx context.Context, now func() time.Time, turns Turns, gather func(Round) error) error {
	var first *moment
	err := gather(func(read func(*View) error) error {
		done, err := turns.ForRound()
		if err != nil {
			return err
		}
		defer done()
		var at *moment
		err = j.Read(ctx, now(), func(v *View) error {
			if v.depend(batchesTopic); first != nil && !j.touched.untouchedSince(first.tick(), []topic{batchesTopic}) {
				return errTorn
			}
			at = v.known
			return read(v)
		})
		first = cmp.Or(first, at)
		return err
	})
	if !errors.Is(err, errTorn) {
		return err
	}
	done, err := turns.ForSnapshot()
	if err != nil {
		return err
	}
	defer done()
	return j.ReadLong(ctx, now(), func(v *View) error {
		return gather(func(read func(*View) error) error {
			v.fresh, v.memo = nil, memo{}
			return read(v)
		})
	})
}

func (j *Journal) inSnapshot(ctx context.Context, now time.Time, read func(*View) error) error {
	tx, err := j.db.Snapshot(ctx)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	at, err := j.follow(ctx, tx)
	if err != nil {
		return err
	}
	if at.deployment.Seq > at.Seq { // This process no longer has that moment's catalogue.
		tx.Rollback()
		return j.inSnapshot(ctx, now, read)
	}
	view := j.newView(ctx, tx, at, now)
	defer view.publish()
	return read(view)
}
