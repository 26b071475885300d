package store

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"

	"github.com/remit-authz/remit/model"
)

// ErrOvertaken reports a commit that lost its place to another change.
var ErrOvertaken = errors.New("another change was committed first")

// Ancestry places an object below a scope.
type Ancestry struct {
	Object   UID
	Ancestor UID
	Ref
}

// Origin says where an imported object was first made.
type Origin struct {
	Object UID
	Origin string
	// Birth is the origin of the first event about the object that the import knew of.
	Birth string
}

// Detachment takes objects out from below scopes.
type Detachment struct {
	Objects   []UID
	Ancestors []UID
}

// Rows is what one change does to the tables. Removals come before additions, and
// no row may stand twice in one list.
type Rows struct {
	// Cleared objects lose their ancestry, their assignments, their definitions and their origin.
	Cleared []UID
	// Forgotten objects are deleted ones whose ids are being used again.
	Forgotten []UID
	// Untrailed scopes start their audit trails afresh.
	Untrailed  []UID
	Detached   []Detachment
	Unassigned []Assignment
	Undefined  []Definition

	// Objects, Assigned and Defined are added, or replace what has their key.
	Objects  []Object
	Ancestry []Ancestry
	Origins  []Origin
	Assigned []Assignment
	Defined  []Definition
	Events   []Event
	// Retrailed are stored events, to be added to their Trails.
	Retrailed []Event
	// Deployed replaces the store, the model and the catalogue.
	Deployed *Deployment
}

// Commit records a change, its rows and its batches in one transaction. It returns
// ErrOvertaken unless the newest change is still the one before, so a change that
// arrives late can never land on top of a newer one.
func (db *DB) Commit(ctx context.Context, before, head Head, topics []uint64, rows *Rows, batches []Batch) error {
	return db.transact(ctx, func(t *transaction) {
		inserted := t.exec(`
			INSERT INTO remit_changes SELECT seq + 1, ?, ?, ?, ?, ? FROM remit_changes WHERE seq = ? AND mark = ?
			ON CONFLICT DO NOTHING`,
			t.json(topics), head.LastBatch, head.LastObject, head.LastEvent, head.Mark, before.Seq, before.Mark)
		if t.err == nil && inserted == 0 {
			t.err = ErrOvertaken
		}
		t.remove(rows)
		t.add(rows)
		t.addEvents(rows.Events)
		t.addToTrails(rows.Retrailed)
		execRows(t, `INSERT INTO remit_outbox VALUES ?`, batches, func(b Batch) []any { return []any{b.Position, string(b.Body)} })
		if d := rows.Deployed; d != nil {
			t.exec(`UPDATE remit_deployment SET seq = ?, store_id = ?, model_id = ?, catalog = ?`, head.Seq, d.StoreID, d.ModelID, d.Catalog)
			t.exec(`INSERT INTO remit_catalogs VALUES (?) ON CONFLICT DO NOTHING`, digest(d.Catalog))
		}
	})
}

func (t *transaction) remove(rows *Rows) {
	t.execEach(`DELETE FROM remit_ancestry WHERE object IN ?`, rows.Cleared)
	t.execEach(`DELETE FROM remit_assignments WHERE object IN ?`, rows.Cleared)
	t.execEach(`DELETE FROM remit_definitions WHERE scope IN ?`, rows.Cleared)
	t.execEach(`DELETE FROM remit_origins WHERE object IN ?`, rows.Cleared)
	t.execEach(`DELETE FROM remit_objects WHERE uid IN ?`, rows.Forgotten)
	t.execEach(`DELETE FROM remit_trails WHERE scope IN ?`, rows.Untrailed)
	for _, detached := range rows.Detached {
		for _, ancestor := range detached.Ancestors {
			// The sum keeps the planner off the index that holds the whole scope.
			t.execEach(`DELETE FROM remit_ancestry WHERE ancestor + 0 = ? AND object IN ?`, detached.Objects, ancestor)
		}
	}
	for _, a := range rows.Unassigned {
		t.exec(`DELETE FROM remit_assignments WHERE object = ? AND subject = ? AND relation = ?`, a.Object, a.Subject, a.Relation)
	}
	for _, d := range rows.Undefined {
		t.exec(`DELETE FROM remit_definitions WHERE scope = ? AND kind = ? AND folded = ?`, d.Scope, d.Kind, model.Fold(d.Name))
	}
}

func (t *transaction) add(rows *Rows) {
	execRows(t, `INSERT INTO remit_objects VALUES ? ON CONFLICT (uid) DO UPDATE SET
			state = excluded.state, parent = excluded.parent, creator = excluded.creator,
			reserved_kind = excluded.reserved_kind, reserved_id = excluded.reserved_id`,
		rows.Objects, func(o Object) []any {
			return []any{o.UID, o.Space, o.Kind, o.ID, o.State, o.Parent, o.Creator, o.ReservedFor.Kind, o.ReservedFor.ID}
		})
	execRows(t, `INSERT INTO remit_ancestry VALUES ?`,
		rows.Ancestry, func(a Ancestry) []any { return []any{a.Object, a.Ancestor, a.Kind, a.ID} })
	execRows(t, `INSERT INTO remit_origins VALUES ?`, rows.Origins, func(o Origin) []any { return []any{o.Object, o.Origin, o.Birth} })
	execRows(t, `INSERT INTO remit_assignments VALUES ? ON CONFLICT (object, subject, relation) DO UPDATE SET
			form = excluded.form, defined_in = excluded.defined_in, expires_at = excluded.expires_at, swept = excluded.swept`,
		rows.Assigned, func(a Assignment) []any {
			return []any{a.Object, a.Subject, a.Relation, a.Space, a.Kind, a.ID, a.Form, a.DefinedIn, a.Expires, a.Swept}
		})
	execRows(t, `INSERT INTO remit_definitions VALUES ? ON CONFLICT (scope, kind, folded) DO UPDATE SET body = excluded.body`,
		rows.Defined, func(d Definition) []any { return []any{d.Scope, d.Kind, model.Fold(d.Name), d.Name, t.json(d.Body)} })
}

func (t *transaction) addEvents(events []Event) {
	execRows(t, `INSERT INTO remit_events VALUES ?`,
		events, func(e Event) []any {
			return []any{e.ID, At(e.Time), e.Actor, e.Subject, t.json(eventBody{e.Event, e.Hidden}), e.Origin}
		})
	t.addToTrails(events)
}

func (t *transaction) addToTrails(events []Event) {
	var trails [][]any
	for _, event := range events {
		for _, scope := range event.Trails {
			trails = append(trails, []any{scope, event.ID})
		}
	}
	execRows(t, `INSERT INTO remit_trails VALUES ? ON CONFLICT DO NOTHING`, trails, func(row []any) []any { return row })
}

func (t *transaction) json(value any) string {
	text, err := json.Marshal(value)
	if t.err == nil {
		t.err = err
	}
	return string(text)
}

func digest(catalog []byte) string {
	sum := sha256.Sum256(catalog)
	return hex.EncodeToString(sum[:])
}
