package store

import (
	"context"
	"database/sql"
)

// The queries here serve export and import.

// ObjectsOfKind pages by id through the objects of a kind: the deleted ones, or else
// all the others.
func (db *DB) ObjectsOfKind(ctx context.Context, space UID, kind string, deleted bool, after string, limit int) ([]PlacedObject, error) {
	return collect(ctx, db, scanObject,
		selectObjects+`WHERE o.space = ? AND o.kind = ? AND o.id > ? AND (o.state = ?) = ? ORDER BY o.id LIMIT ?`,
		space, kind, after, Deleted, deleted, limit)
}

// originsVersion is the first version of the tables that has remit_origins.
const originsVersion = 2

// Origins returns the origin of each of the objects that was imported.
func (db *DB) Origins(ctx context.Context, objects []UID) (map[UID]Origin, error) {
	origins := map[UID]Origin{}
	if db.version < originsVersion {
		return origins, nil
	}
	scan := func(rows *sql.Rows) (o Origin, err error) {
		err = rows.Scan(&o.Object, &o.Origin, &o.Birth)
		return o, err
	}
	found, err := collect(ctx, db, scan, `SELECT object, origin, birth FROM remit_origins WHERE object IN ?`, objects)
	for _, o := range found {
		origins[o.Object] = o
	}
	return origins, err
}

// WholeEvents pages by id through the events of one trail, or with zero of all, and
// gives each with its trails.
func (db *DB) WholeEvents(ctx context.Context, trail UID, after int64, limit int) ([]Event, error) {
	events, err := db.Events(ctx, EventFilter{Trail: trail, Beyond: after}, limit)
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
