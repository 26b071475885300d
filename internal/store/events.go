package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"math"

	"github.com/remit-authz/remit/api"
)

// Event is an audit event with the scopes in whose trails it stands.
type Event struct {
	api.Event
	Trails []UID
	// Origin is empty unless the event was imported. It then tells it from all others.
	Origin string
}

// EventFilter selects events. A zero field selects all.
type EventFilter struct {
	Trail          UID
	Actor, Subject string
	// Since is inclusive and Until exclusive.
	Since, Until Instant
	NewestFirst  bool
	// Beyond is the id of the last event of the page before.
	Beyond int64
}

func scanEvent(rows *sql.Rows) (event api.Event, err error) {
	var id int64
	var body []byte
	if err := rows.Scan(&id, &body); err != nil {
		return event, err
	}
	err = json.Unmarshal(body, &event)
	event.ID = id
	return event, err
}

// Events returns one page of the events that a filter selects.
func (db *DB) Events(ctx context.Context, filter EventFilter, limit int) ([]api.Event, error) {
	query, id, args := `SELECT e.id, e.body FROM remit_events e WHERE TRUE`, "e.id", []any{}
	if filter.Trail != 0 {
		query = `SELECT e.id, e.body FROM remit_trails t JOIN remit_events e ON e.id = t.event WHERE t.scope = ?`
		id, args = "t.event", append(args, filter.Trail)
	}
	where := func(wanted bool, clause string, arg any) {
		if wanted {
			query, args = query+" AND "+clause, append(args, arg)
		}
	}
	where(filter.Actor != "", "e.actor = ?", filter.Actor)
	where(filter.Subject != "", "e.subject = ?", filter.Subject)
	where(filter.Since != 0, "e.time >= ?", filter.Since)
	where(filter.Until != 0, "e.time < ?", filter.Until)

	order := " AND " + id + " > ? ORDER BY " + id
	if filter.NewestFirst {
		order = " AND " + id + " < ? ORDER BY " + id + " DESC"
		if filter.Beyond == 0 {
			filter.Beyond = math.MaxInt64
		}
	}
	return collect(ctx, db, scanEvent, query+order+" LIMIT ?", append(args, filter.Beyond, limit)...)
}

// ForgetEvents deletes some of the events from before an instant, and reports how
// many.
func (db *DB) ForgetEvents(ctx context.Context, before Instant, limit int) (int, error) {
	ids, err := collect(ctx, db, scanValue[int64], `SELECT id FROM remit_events WHERE time < ? ORDER BY time LIMIT ?`, before, limit)
	if err != nil || len(ids) == 0 {
		return 0, err
	}
	return len(ids), db.transact(ctx, func(tx *transaction) {
		tx.exec(`DELETE FROM remit_trails WHERE event IN ?`, ids)
		tx.exec(`DELETE FROM remit_events WHERE id IN ?`, ids)
	})
}
