package remote

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/model"
)

// position is the one tuple that says how far a store has come. Every write deletes it and
// writes the next, so OpenFGA itself refuses a write that is repeated or arrives late.
type position struct {
	// entry is the number of the outbox's entry that the store has reached. Its nonce tells it
	// from one that took its number after the database lost changes.
	entry int64
	nonce string
	// left counts the entry's steps that are still to be taken.
	left int
	// text is the tuple's spelling: "ENTRY.NONCE.LEFT" and any suffix. Release 75f112c wrote no
	// nonce, and so at most one dot.
	text string
}

func positionAt(entry int64, nonce string, left int) position {
	return position{entry, nonce, left, fmt.Sprintf("%d.%s.%d", entry, nonce, left)}
}

// next returns the number of the entry whose steps come next.
func (p position) next() int64 {
	if p.left > 0 {
		return p.entry
	}
	return p.entry + 1
}

func (p position) hasTaken(entry int64) bool { return p.next() > entry }

func parsePosition(key openfga.Key) (at position, err error) {
	at.text = strings.TrimPrefix(key.User, model.PositionType+":")
	parts := strings.Split(at.text, ".")
	if at.entry, err = strconv.ParseInt(parts[0], 10, 64); err == nil && len(parts) > 2 {
		at.nonce = parts[1]
		at.left, err = strconv.Atoi(parts[2])
	}
	return at, err
}

// readPosition returns the store's position, or ErrMismatch if it has none.
func (o *outbox) readPosition(ctx context.Context) (position, error) {
	found, err := o.Read(ctx, openfga.Position(o.databaseID, ""))
	if err != nil {
		return position{}, err
	}
	if len(found) == 1 {
		if at, err := parsePosition(found[0].Key); err == nil {
			return at, nil
		}
	}
	return position{}, fmt.Errorf("%w: the store has no position for this database", openfga.ErrMismatch)
}

// Claim puts a store that has no tuples at the start of the outbox.
func (o *outbox) Claim(ctx context.Context, loadModel func() (string, error)) (bool, error) {
	if _, err := o.readPosition(ctx); errors.Is(err, openfga.ErrMismatch) {
		if held, err := o.Read(ctx, openfga.Key{}); err != nil || len(held) > 0 {
			return false, err
		}
		modelID, err := loadModel()
		if err != nil {
			return false, err
		}
		if err := o.server.Store(o.storeID, modelID).Write(ctx, []openfga.Tuple{{Key: openfga.Position(o.databaseID, "0")}}, nil); err != nil {
			return false, err
		}
	} else if err != nil {
		return false, err
	}
	return true, o.db.Exec(ctx, `INSERT INTO remit_openfga_outbox VALUES (0, '[]', '', TRUE) ON CONFLICT DO NOTHING`)
}
