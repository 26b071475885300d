package state

import (
	"cmp"
	"context"
	"errors"

	"golang.org/x/sync/errgroup"

	"github.com/remit-authz/remit/internal/database"
)

// This file fills a new store in one transaction. There is nothing to read, and nobody to wait.

// ErrUsed reports a store in which something has been done since its first catalogue was deployed.
var ErrUsed = errors.New("the store is in use")

// AssumeEmpty spares a change every query, if the store is unused, and reports whether it is.
func (c *Change) AssumeEmpty() bool {
	isUnused := c.known.Seq == 1 && c.known.LastObject == 0
	if isUnused {
		c.from = database.Empty{}
	}
	return isUnused
}

// Fill makes one change of any size to an unused store with an embedded OpenFGA, or else returns
// ErrUsed. Its view shows nothing that it adds, and it may add no row twice. flush hands on what it
// has added so far, so that the database writes while the caller goes on.
func (j *Journal) Fill(ctx context.Context, fill func(c *Change, flush func() error) error) error {
	ctx, stop := j.whileConnected(ctx)
	defer stop()
	err := j.writeAlone(ctx, func(c *Change) error {
		if !c.AssumeEmpty() {
			return ErrUsed
		}
		tx, engine := c.group.tx, c.group.base.deployment.Engine
		tx.Bulk(ctx)
		writer, writing := errgroup.WithContext(ctx)
		writer.SetLimit(1)
		err := fill(c, func() error {
			// The writer must not read c, which goes on changing.
			part, steps, head := c.rows, c.steps, c.head
			c.FreeMemory()
			writer.Go(func() error {
				part.queue(tx, head.Seq+1, head.LastEvent)
				tx.Fail(engine.Stage(tx, steps))
				return tx.Send(ctx)
			})
			return writing.Err()
		})
		c.touch(everything)
		return cmp.Or(writer.Wait(), err, context.Cause(ctx)) // SQLite would not notice an interruption.
	})
	if err != nil {
		return err
	}
	return j.Finish(ctx)
}
