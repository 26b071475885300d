package store

import (
	"context"
	"database/sql"
	"encoding/json"
)

// The queries here serve export and import.

// ObjectsOfKind pages by id through the objects of a kind: the deleted ones, or else
// all the others.
func (db *DB) ObjectsOfKind(ctx context.Context, space UID, kind string, deleted bool, after string, limit int) ([]PlacedObject, error) {
	return collect(ctx, db, scanObject,
		selectObjects+`WHERE o.space = ? AND o.kind = ? AND o.id > ? AND (o.state = ?) = ? ORDER BY o.id LIMIT ?`,
		space, kind, after, Deleted, deleted, limit)
}

// WholeEvents pages by id through the events of one trail, or with zero of all, and
// gives each with its trails and its origin.
func (db *DB) WholeEvents(ctx context.Context, trail UID, after int64, limit int) ([]Event, error) {
	scan := func(rows *sql.Rows) (e Event, err error) {
		var id int64
		var body []byte
		if err := rows.Scan(&id, &body, &e.Origin); err != nil {
			return e, err
		}
		err = json.Unmarshal(body, &e.Event)
		e.ID = id
		return e, err
	}
	query, args := `SELECT id, body, origin FROM remit_events WHERE id > ? ORDER BY id LIMIT ?`, []any{after, limit}
	if trail != 0 {
		query = `SELECT e.id, e.body, e.origin FROM remit_trails t JOIN remit_events e ON e.id = t.event
			WHERE t.event > ? AND t.scope = ? ORDER BY t.event LIMIT ?`
		args = []any{after, trail, limit}
	}
	events, err := collect(ctx, db, scan, query, args...)
	if err != nil || len(events) == 0 {
		return nil, err
	}
	return events, db.addTrails(ctx, events)
}

func (db *DB) addTrails(ctx context.Context, events []Event) error {
	byID, ids := map[int64]*Event{}, make([]int64, len(events))
	for i := range events {
		ids[i], byID[events[i].ID] = events[i].ID, &events[i]
	}
	pairs, err := collect(ctx, db, scanPair, `SELECT event, scope FROM remit_trails WHERE event IN ?`, ids)
	for _, pair := range pairs {
		event := byID[pair[0]]
		event.Trails = append(event.Trails, pair[1])
	}
	return err
}

// HasOwnEvent reports whether an event that happened in this database is still kept.
func (db *DB) HasOwnEvent(ctx context.Context, id int64, at Instant) (bool, error) {
	_, found, err := first(ctx, db, scanValue[int64], `SELECT id FROM remit_events WHERE id = ? AND time = ? AND origin = ''`, id, at)
	return found, err
}

// ImportedEventID returns the id of the event that was imported with an origin, or zero.
func (db *DB) ImportedEventID(ctx context.Context, origin string) (int64, error) {
	id, _, err := first(ctx, db, scanValue[int64], `SELECT id FROM remit_events WHERE origin <> '' AND origin = ? LIMIT 1`, origin)
	return id, err
}
