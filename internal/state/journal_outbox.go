package state

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/remit-authz/remit/internal/openfga"
)

const (
	batchesPerRead = 50
	// tuplesPerBatch leaves room in a write for the two position tuples.
	tuplesPerBatch = openfga.MaxWrite - 2
	// maxConflicts bounds the tries of one batch that others keep disturbing.
	maxConflicts = 8
)

// drain writes the outbox to OpenFGA, up to the known head. Any number of
// processes may do so at once.
func (j *Journal) drain(ctx context.Context, known *snapshot) error {
	for written := int64(0); written < known.head.LastBatch; {
		batches, err := j.db.pendingBatches(ctx, known.head.LastBatch, batchesPerRead)
		if err != nil || len(batches) == 0 {
			return err
		}
		for _, next := range batches {
			if next.Position <= written {
				continue
			}
			if written, err = writeBatch(ctx, known.deployment, next); err != nil {
				return fmt.Errorf("write tuples: %w", err)
			}
		}
		if err := j.db.forgetBatches(ctx, min(written, known.head.LastBatch)); err != nil {
			return err
		}
	}
	return nil
}

// writeBatch brings the store to at least the batch's position, and returns where
// it is.
func writeBatch(ctx context.Context, to *Deployment, b batch) (int64, error) {
	var steps []step
	if err := json.Unmarshal(b.Body, &steps); err != nil {
		return 0, err
	}
	next := position{databaseID: to.DatabaseID, batch: b.Position}
	err := advance(ctx, to.Engine, position{databaseID: to.DatabaseID, batch: b.Position - 1}, next, steps)
	for conflicts := 0; errors.Is(err, openfga.ErrConflict) && conflicts < maxConflicts; conflicts++ {
		var at position
		switch at, err = readPosition(ctx, to.Engine, to.DatabaseID); {
		case err != nil:
			return 0, err
		case at.batch >= b.Position:
			return at.batch, nil
		case at.batch < b.Position-1:
			return 0, fmt.Errorf("%w: the store is at write %d, and the next is %d", ErrStoreMismatch, at.batch, b.Position)
		}
		err = repair(ctx, to.Engine, at, next, steps)
	}
	return b.Position, err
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

// step is the write or the deletion of one tuple, as the outbox stores it.
type step struct {
	Delete    bool      `json:"delete,omitempty"`
	Object    string    `json:"object"`
	Relation  string    `json:"relation"`
	User      string    `json:"user"`
	ExpiresAt time.Time `json:"expires_at,omitzero"`
}

func (s step) key() openfga.Key {
	return openfga.Key{Object: s.Object, Relation: s.Relation, User: s.User}
}

// batches cuts the steps into writes that OpenFGA takes, and numbers them.
func (c *Change) batches() ([]batch, error) {
	var batches []batch
	for rest := c.steps; len(rest) > 0; {
		size := 0
		for seen := map[openfga.Key]bool{}; size < min(len(rest), tuplesPerBatch) && !seen[rest[size].key()]; size++ {
			seen[rest[size].key()] = true
		}
		body, err := json.Marshal(rest[:size])
		if err != nil {
			return nil, err
		}
		c.head.LastBatch++
		batches = append(batches, batch{Position: c.head.LastBatch, Body: body})
		rest = rest[size:]
	}
	return batches, nil
}
