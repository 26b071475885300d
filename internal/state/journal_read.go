package state

import (
	"cmp"
	"context"
	"time"
)

// Read calls read with a view that holds every change acknowledged before Read was called, and
// no part of any other. It may call it more than once, and only the last call counts.
func (j *Journal) Read(ctx context.Context, now time.Time, read func(*View) error) error {
	ctx, stop := j.whileConnected(ctx)
	defer stop()
	// Most reads race no change, and need no transaction.
	for range 2 {
		view := j.newView(ctx, j.db, j.known.Load(), now)
		result := read(view)
		// One refresh afterwards finds every change that the read missed, or saw a part of.
		if err := j.refresh(ctx); err != nil {
			return err
		}
		if view.isCurrent() {
			view.publish()
			return result
		}
	}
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
