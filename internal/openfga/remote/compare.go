package remote

import (
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"time"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
)

// senderPatience is how long a store may stand still while a running server sends it tuples.
const senderPatience = 2 * time.Second

// Compare leaves out the keys that change while it reads the store.
func (o *outbox) Compare(ctx context.Context, tx *database.Tx, wanted map[openfga.Key]time.Time) ([]openfga.Difference, error) {
	newest, _, err := extent(ctx, tx)
	if err != nil {
		return nil, err
	}
	err = o.awaitSenders(ctx, newest)
	inStep := !errors.Is(err, openfga.ErrMismatch)
	if inStep && err != nil {
		return nil, err
	}
	stored, err := o.Read(ctx, openfga.Key{})
	if err != nil {
		return nil, err
	}
	var changed map[openfga.Key]bool
	if inStep { // Else nothing can be sent.
		if changed, err = o.keysChangedAfter(ctx, newest); err != nil {
			return nil, err
		}
	}
	position := openfga.Position(o.databaseID, "").Object
	found := slices.DeleteFunc(openfga.Differences(wanted, stored), func(d openfga.Difference) bool {
		return d.Object == position || changed[d.Key]
	})
	return found, o.findAuthors(ctx, found)
}

// awaitSenders returns once the store has taken an entry, or has stopped on the way there.
func (o *outbox) awaitSenders(ctx context.Context, entry int64) error {
	var last position
	for moved := time.Now(); time.Since(moved) < senderPatience; time.Sleep(senderPatience / 40) {
		if at, err := o.locate(ctx); err != nil || at.hasTaken(entry) {
			return err
		} else if at != last {
			last, moved = at, time.Now()
		}
	}
	return nil
}

func (o *outbox) keysChangedAfter(ctx context.Context, number int64) (map[openfga.Key]bool, error) {
	changed := map[openfga.Key]bool{}
	for {
		later, err := entries(ctx, o.db, number+1)
		for _, e := range later {
			if number++; e.number != number {
				return nil, errors.New("too many changes were made during the comparison: run it again when there are fewer")
			}
			for _, step := range e.steps {
				changed[step.Key] = true
			}
		}
		if len(later) < entriesPerRead {
			return changed, err
		}
	}
}

// Rejoin starts the outbox afresh. It first gives the store's position a nonce that nobody knows, so
// that no write which is still on its way can land. Until the commit, the store stays out of step.
// It keeps its number, from which unsentKeys tells what it lacks.
func (o *outbox) Rejoin(ctx context.Context, tx *database.Tx) error {
	found, err := o.Read(ctx, openfga.Position(o.databaseID, ""))
	if err != nil {
		return err
	}
	var old []openfga.Key
	var at position
	for _, tuple := range found {
		old = append(old, tuple.Key)
		at, _ = parsePosition(tuple.Key)
	}
	to := positionAt(max(0, at.next()-1), rand.Text(), 0)
	tx.Queue(`DELETE FROM remit_openfga_outbox`)
	tx.Queue(`INSERT INTO remit_openfga_outbox VALUES (?, '[]', ?, TRUE)`, to.entry, to.nonce)
	tx.Queue(announce)
	return o.Write(ctx, []openfga.Tuple{{Key: openfga.Position(o.databaseID, to.text)}}, old)
}
