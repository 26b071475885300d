package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
)

// Head is the newest change, with the counters as it left them.
type Head struct {
	Seq        int64
	LastBatch  int64
	LastObject UID
	LastEvent  int64
	// Mark is random. It tells a change from one that took its number after a restore.
	Mark int64
}

// LoggedChange is a committed change as other replicas learn of it.
type LoggedChange struct {
	Head
	// Topics say what it touched.
	Topics []uint64
	// Pending means that some of its tuples may not have been written.
	Pending bool
}

// Latest returns the number and the mark of the newest change.
func (db *DB) Latest(ctx context.Context) (seq, mark int64, err error) {
	latest, _, err := first(ctx, db, scanPair, `SELECT seq, mark FROM remit_changes ORDER BY seq DESC LIMIT 1`)
	return latest[0], latest[1], err
}

// ChangesAfter returns the changes after one, in order, less those that were trimmed.
func (db *DB) ChangesAfter(ctx context.Context, seq int64) ([]LoggedChange, error) {
	scan := func(rows *sql.Rows) (c LoggedChange, err error) {
		var topics []byte
		if err := rows.Scan(&c.Seq, &c.LastBatch, &c.LastObject, &c.LastEvent, &c.Mark, &topics, &c.Pending); err != nil {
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

// TrimChanges deletes all but the newest changes.
func (db *DB) TrimChanges(ctx context.Context, keep int) error {
	return db.exec(ctx, `DELETE FROM remit_changes WHERE seq < (SELECT MAX(seq) FROM remit_changes) - ?`, keep)
}

// Batch is one write to OpenFGA, at its place in the order of all writes.
type Batch struct {
	Position int64
	Body     []byte
}

// PendingBatches returns the first batches, up to a position, that are not known to
// have been written.
func (db *DB) PendingBatches(ctx context.Context, upTo int64, limit int) ([]Batch, error) {
	scan := func(rows *sql.Rows) (b Batch, err error) {
		err = rows.Scan(&b.Position, &b.Body)
		return b, err
	}
	return collect(ctx, db, scan, `SELECT position, batch FROM remit_outbox WHERE position <= ? ORDER BY position LIMIT ?`, upTo, limit)
}

// MarkWritten records that every batch up to a position has been written.
func (db *DB) MarkWritten(ctx context.Context, position int64) error {
	return db.exec(ctx, `DELETE FROM remit_outbox WHERE position <= ?`, position)
}

// Deployment says which OpenFGA store and which catalogue the database goes with.
type Deployment struct {
	// DatabaseID is random, and ties the store to this database.
	DatabaseID string
	// Layout is the version of the tuple layout and its id encoding.
	Layout int
	// Seq is the change that deployed the rest.
	Seq     int64
	StoreID string
	ModelID string
	// Catalog is the catalogue's snapshot, and empty until one is deployed.
	Catalog []byte
}

// Deployment returns what is deployed. Identify must have been called once.
func (db *DB) Deployment(ctx context.Context) (Deployment, error) {
	scan := func(rows *sql.Rows) (d Deployment, err error) {
		err = rows.Scan(&d.DatabaseID, &d.Layout, &d.Seq, &d.StoreID, &d.ModelID, &d.Catalog)
		return d, err
	}
	deployment, found, err := first(ctx, db, scan, `SELECT database_id, layout, seq, store_id, model_id, catalog FROM remit_deployment`)
	if err == nil && !found {
		err = errors.New("the database has not been bootstrapped")
	}
	return deployment, err
}

// Identify gives the database its id and layout version, unless it has them.
func (db *DB) Identify(ctx context.Context, databaseID string, layout int) error {
	return db.exec(ctx, `INSERT INTO remit_deployment VALUES (1, ?, ?, 0, '', '', ?) ON CONFLICT DO NOTHING`, databaseID, layout, []byte{})
}

// WasDeployed reports whether a catalogue's snapshot has ever been deployed.
func (db *DB) WasDeployed(ctx context.Context, catalog []byte) (bool, error) {
	_, found, err := first(ctx, db, scanValue[string], `SELECT digest FROM remit_catalogs WHERE digest = ?`, digest(catalog))
	return found, err
}
