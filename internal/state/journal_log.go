package state

import (
	"context"
	"database/sql"
	"encoding/json"

	"github.com/remit-authz/remit/internal/rules"
)

// head is the newest change, with the counters as it left them.
type head struct {
	Seq        int64
	LastBatch  int64
	LastObject rules.UID
	LastEvent  int64
	// Nonce is random. It tells a change from one that took its number after a restore. Its
	// column is called mark.
	Nonce int64
}

// loggedChange is a committed change as other replicas learn of it.
type loggedChange struct {
	head
	// Topics say what it touched.
	Topics []uint64
	// Pending means that some of its tuples may not have been written.
	Pending bool
}

// latest returns the number and the nonce of the newest change.
func (db *tables) latest(ctx context.Context) (seq, nonce int64, err error) {
	latest, _, err := first(ctx, db, scanPair, `SELECT seq, mark FROM remit_changes ORDER BY seq DESC LIMIT 1`)
	return latest[0], latest[1], err
}

// changesAfter returns the changes after one, in order, less those that were trimmed.
func (db *tables) changesAfter(ctx context.Context, seq int64) ([]loggedChange, error) {
	scan := func(rows *sql.Rows) (c loggedChange, err error) {
		var topics []byte
		if err := rows.Scan(&c.Seq, &c.LastBatch, &c.LastObject, &c.LastEvent, &c.Nonce, &topics, &c.Pending); err != nil {
			return c, err
		}
		err = json.Unmarshal(topics, &c.Topics)
		return c, err
	}
	return collect(ctx, db, scan, `
		SELECT seq, last_batch, last_object, last_event, mark, topics,
		       EXISTS (SELECT 1 FROM remit_outbox WHERE position = c.last_batch)
		FROM remit_changes c WHERE seq > ? ORDER BY seq`, seq)
}

// trimChanges deletes all but the newest changes.
func (db *tables) trimChanges(ctx context.Context, keep int) error {
	return db.exec(ctx, `DELETE FROM remit_changes WHERE seq < (SELECT MAX(seq) FROM remit_changes) - ?`, keep)
}

// batch is one write to OpenFGA, at its place in the order of all writes.
type batch struct {
	Position int64
	Body     []byte
}

// pendingBatches returns the first batches, up to a position, that are not known to
// have been written.
func (db *tables) pendingBatches(ctx context.Context, upTo int64, limit int) ([]batch, error) {
	scan := func(rows *sql.Rows) (b batch, err error) {
		err = rows.Scan(&b.Position, &b.Body)
		return b, err
	}
	return collect(ctx, db, scan, `SELECT position, batch FROM remit_outbox WHERE position <= ? ORDER BY position LIMIT ?`, upTo, limit)
}

// forgetBatches records that every batch up to a position has been written.
func (db *tables) forgetBatches(ctx context.Context, position int64) error {
	return db.exec(ctx, `DELETE FROM remit_outbox WHERE position <= ?`, position)
}
