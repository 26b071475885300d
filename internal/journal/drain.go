package journal

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/store"
)

const (
	batchesPerRead = 50
	// maxConflicts bounds the tries of one batch that others keep disturbing.
	maxConflicts = 8
)

// drain writes the outbox to OpenFGA, up to the known head. Any number of
// processes may do so at once.
func (j *Journal) drain(ctx context.Context, known *snapshot) error {
	for written := int64(0); written < known.head.LastBatch; {
		batches, err := j.db.PendingBatches(ctx, known.head.LastBatch, batchesPerRead)
		if err != nil || len(batches) == 0 {
			return err
		}
		for _, batch := range batches {
			if batch.Position <= written {
				continue
			}
			if written, err = writeBatch(ctx, known.deployment, batch); err != nil {
				return fmt.Errorf("write tuples: %w", err)
			}
		}
		if err := j.db.MarkWritten(ctx, min(written, known.head.LastBatch)); err != nil {
			return err
		}
	}
	return nil
}

// writeBatch brings the store to at least the batch's position, and returns where
// it is.
func writeBatch(ctx context.Context, to *Deployment, batch store.Batch) (int64, error) {
	var steps []step
	if err := json.Unmarshal(batch.Body, &steps); err != nil {
		return 0, err
	}
	next := position{databaseID: to.DatabaseID, batch: batch.Position}
	err := advance(ctx, to.Engine, position{databaseID: to.DatabaseID, batch: batch.Position - 1}, next, steps)
	for conflicts := 0; errors.Is(err, openfga.ErrConflict) && conflicts < maxConflicts; conflicts++ {
		var at position
		switch at, err = readPosition(ctx, to.Engine, to.DatabaseID); {
		case err != nil:
			return 0, err
		case at.batch >= batch.Position:
			return at.batch, nil
		case at.batch < batch.Position-1:
			return 0, fmt.Errorf("%w: the store is at write %d, and the next is %d", ErrStoreMismatch, at.batch, batch.Position)
		}
		err = repair(ctx, to.Engine, at, next, steps)
	}
	return batch.Position, err
}

// repair writes a batch to a store in which somebody else has deleted a tuple that
// it deletes, or written one that it writes with another expiry.
func repair(ctx context.Context, tuples openfga.Store, at, next position, steps []step) error {
	var inTheWay, needed []step
	for _, s := range steps {
		found, err := tuples.Read(ctx, s.key())
		if err != nil {
			return err
		}
		exists := len(found) > 0
		if exists && !s.Delete {
			inTheWay = append(inTheWay, step{Delete: true, Object: s.Object, Relation: s.Relation, User: s.User})
		}
		if exists || !s.Delete {
			needed = append(needed, s)
		}
	}
	if len(inTheWay) > 0 {
		cleared := position{databaseID: at.databaseID, batch: at.batch, repair: rand.Text()}
		if err := advance(ctx, tuples, at, cleared, inTheWay); err != nil {
			return err
		}
		at = cleared
	}
	return advance(ctx, tuples, at, next, needed)
}

// advance takes the steps if, and only if, the store is still at from.
func advance(ctx context.Context, tuples openfga.Store, from, to position, steps []step) error {
	writes, deletes := []openfga.Tuple{{Key: to.key()}}, []openfga.Key{from.key()}
	for _, s := range steps {
		if s.Delete {
			deletes = append(deletes, s.key())
		} else {
			writes = append(writes, openfga.Tuple{Key: s.key(), ExpiresAt: s.ExpiresAt})
		}
	}
	return tuples.Write(ctx, writes, deletes)
}
