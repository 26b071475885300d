package remote

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
)

const (
	// keptEntries is how far behind a restored store may be, and still catch up by itself.
	keptEntries    = 10000
	entriesPerRead = 8
	readsAtOnce    = 8

	// announce puts the number of the newest entry where a replica of 75f112c looks for it.
	announce = `UPDATE remit_changes SET last_batch = (SELECT MAX(position) FROM remit_openfga_outbox) WHERE seq = (SELECT MAX(seq) FROM remit_changes)`
)

// outbox carries tuples to a store that cannot share the transaction of their change. Each
// commit adds an entry to remit_openfga_outbox, and any process may send it.
type outbox struct {
	openfga.Store
	server                       *Server
	db                           *database.DB
	databaseID, storeID, modelID string
}

// Mirror implements openfga.Server.
func (s *Server) Mirror(db *database.DB, databaseID, storeID, modelID string) openfga.Mirror {
	return &outbox{s.Store(storeID, modelID), s, db, databaseID, storeID, modelID}
}

func (o *outbox) Follows(ctx context.Context, key openfga.Key, supposed ...openfga.Key) (bool, error) {
	return o.Check(ctx, key, time.Now(), supposed...)
}

func (o *outbox) IsEmbedded() bool { return false }

func (o *outbox) Holds(ctx context.Context, _ database.Reader, key openfga.Key, now time.Time) (bool, error) {
	found, err := o.Read(ctx, key)
	return len(found) > 0 && found[0].OtherCondition == "" && (found[0].ExpiresAt.IsZero() || now.Before(found[0].ExpiresAt)), err
}

// HeldAmong asks about a few keys at a time, so that their round trips overlap.
func (o *outbox) HeldAmong(ctx context.Context, from database.Reader, keys []openfga.Key, now time.Time) (held []openfga.Key, _ error) {
	answers := make([]bool, len(keys))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(readsAtOnce)
	for i, key := range keys {
		group.Go(func() (err error) {
			answers[i], err = o.Holds(ctx, from, key, now)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	for i, key := range keys {
		if answers[i] {
			held = append(held, key)
		}
	}
	return held, nil
}

// entry is the steps of one commit.
type entry struct {
	number int64
	nonce  string
	steps  []openfga.Step
}

// entries returns some of the entries from a number on.
func entries(ctx context.Context, from database.Reader, number int64) ([]entry, error) {
	return database.Collect(ctx, from, func(row database.Row) (e entry, err error) {
		var batch []byte
		if err := row.Scan(&e.number, &e.nonce, &batch); err != nil {
			return e, err
		}
		err = json.Unmarshal(batch, &e.steps)
		return e, err
	}, `SELECT position, nonce, batch FROM remit_openfga_outbox WHERE position >= ? ORDER BY position LIMIT ?`, number, entriesPerRead)
}

// extent returns the number of the newest entry, and of the newest that has been sent whole.
func extent(ctx context.Context, from database.Reader) (newest, sent int64, _ error) {
	both, _, err := database.First(ctx, from, func(row database.Row) (both [2]int64, err error) {
		err = row.Scan(&both[0], &both[1])
		return both, err
	}, `SELECT COALESCE((SELECT MAX(position) FROM remit_openfga_outbox), 0),
		COALESCE((SELECT position FROM remit_openfga_outbox WHERE sent ORDER BY position DESC LIMIT 1), 0)`)
	return both[0], both[1], err
}

func (o *outbox) Stage(tx *database.Tx, steps []openfga.Step) error {
	batch, err := json.Marshal(steps)
	tx.Queue(`INSERT INTO remit_openfga_outbox SELECT MAX(position) + 1, ?, ?, FALSE FROM remit_openfga_outbox`, string(batch), rand.Text())
	tx.Queue(announce)
	return err
}

// locate returns the store's position, if the outbox has that very entry.
func (o *outbox) locate(ctx context.Context) (position, error) {
	at, err := o.readPosition(ctx)
	if err != nil {
		return at, err
	}
	_, known, err := database.First(ctx, o.db, database.Value[int64], `SELECT 1 FROM remit_openfga_outbox WHERE position = ? AND nonce = ?`, at.entry, at.nonce)
	if !known && err == nil {
		err = fmt.Errorf("%w: the store is at write %d, which the database has lost or no longer keeps", openfga.ErrMismatch, at.entry)
	}
	return at, err
}

func (o *outbox) Verify(ctx context.Context) error {
	_, sent, err := extent(ctx, o.db)
	if err != nil {
		return err
	}
	// A check fails if the model is gone.
	_, noModel := o.Check(ctx, openfga.Position(o.databaseID, "0"), time.Now())
	if err = o.require(ctx, sent); err != nil && errors.Is(noModel, openfga.ErrNotFound) {
		return fmt.Errorf("%w; %w", err, noModel)
	}
	return cmp.Or(err, noModel)
}

func (o *outbox) require(ctx context.Context, entry int64) error {
	at, err := o.locate(ctx)
	if err == nil && !at.hasTaken(entry) {
		err = fmt.Errorf("%w: it is at write %d of %d", openfga.ErrBehind, at.entry, entry)
	}
	return err
}

func (o *outbox) Deliver(ctx context.Context) error {
	newest, sent, err := extent(ctx, o.db)
	if err != nil {
		return err
	}
	if sent == newest {
		if err := o.require(ctx, sent); !errors.Is(err, openfga.ErrBehind) {
			return err
		}
	}
	if err := o.sendUpTo(ctx, newest); err != nil {
		return err
	}
	// A change may be delivering from within its transaction. An entry that is left unmarked is not sent twice.
	return o.db.ExecIfFree(ctx, `UPDATE remit_openfga_outbox SET sent = TRUE WHERE position > ? AND position <= ?`, sent, newest)
}

func (o *outbox) Trim(ctx context.Context) error {
	at, err := o.locate(ctx)
	if err != nil {
		return err
	}
	return o.db.Exec(ctx, `DELETE FROM remit_openfga_outbox WHERE position < ?`, at.entry-keptEntries)
}
