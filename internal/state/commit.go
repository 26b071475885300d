package state

import (
	"encoding/json"
	"errors"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/model"
)

// errOvertaken reports a commit that lost its place to another change.
var errOvertaken = errors.New("another change was committed first")

// rows is what one change does to the tables. Removals come before additions, and
// no row may stand twice in one list.
type rows struct {
	// cleared objects lose their ancestry, their assignments, their definitions and their origin.
	cleared []rules.UID
	// forgotten objects are deleted ones whose ids are being used again.
	forgotten []rules.UID
	// untrailed scopes start their audit trails afresh.
	untrailed  []rules.UID
	detached   []detachment
	unassigned []rules.Assignment
	undefined  []rules.Definition

	// objects, assigned and defined are added, or replace what has their key.
	objects  []*rules.Object
	ancestry []ancestry
	origins  []Origin
	assigned []rules.Assignment
	defined  []rules.Definition
	events   []Event
	// retrailed are stored events, to be added to their Trails.
	retrailed []Event
	deployed  *Deployment
}

// ancestry places an object below a scope.
type ancestry struct {
	object *rules.Object
	scope  rules.UID
}

// detachment takes objects out from below scopes.
type detachment struct{ objects, scopes []rules.UID }

// store records the change, its rows and its batches in one transaction. It returns
// errOvertaken unless the newest change is still the one before, so a change that
// arrives late can never land on top of a newer one.
func (c *Change) store(topics []topic, batches []batch) error {
	before, head, rows := c.known.head, c.head, &c.rows
	return c.db.transact(c.ctx, func(t *transaction) {
		inserted := t.exec(`
			INSERT INTO remit_changes SELECT seq + 1, ?, ?, ?, ?, ? FROM remit_changes WHERE seq = ? AND mark = ?
			ON CONFLICT DO NOTHING`,
			t.json(topics), head.LastBatch, head.LastObject, head.LastEvent, head.Nonce, before.Seq, before.Nonce)
		if t.err == nil && inserted == 0 {
			t.err = errOvertaken
		}
		t.remove(rows)
		t.add(rows)
		t.addEvents(rows.events)
		t.addToTrails(rows.retrailed)
		execRows(t, `INSERT INTO remit_outbox VALUES ?`, batches, func(b batch) []any { return []any{b.Position, string(b.Body)} })
		if d := rows.deployed; d != nil {
			t.exec(`UPDATE remit_deployment SET seq = ?, store_id = ?, model_id = ?, catalog = ?`, head.Seq, d.StoreID, d.ModelID, d.Snapshot)
			t.exec(`INSERT INTO remit_catalogs VALUES (?) ON CONFLICT DO NOTHING`, digest(d.Snapshot))
		}
	})
}

func (t *transaction) remove(rows *rows) {
	t.execEach(`DELETE FROM remit_ancestry WHERE object IN ?`, rows.cleared)
	t.execEach(`DELETE FROM remit_assignments WHERE object IN ?`, rows.cleared)
	t.execEach(`DELETE FROM remit_definitions WHERE scope IN ?`, rows.cleared)
	t.execEach(`DELETE FROM remit_origins WHERE object IN ?`, rows.cleared)
	t.execEach(`DELETE FROM remit_objects WHERE uid IN ?`, rows.forgotten)
	t.execEach(`DELETE FROM remit_trails WHERE scope IN ?`, rows.untrailed)
	for _, detached := range rows.detached {
		for _, ancestor := range detached.scopes {
			// The sum keeps the planner off the index that holds the whole scope.
			t.execEach(`DELETE FROM remit_ancestry WHERE ancestor + 0 = ? AND object IN ?`, detached.objects, ancestor)
		}
	}
	for _, a := range rows.unassigned {
		t.exec(`DELETE FROM remit_assignments WHERE object = ? AND subject = ? AND relation = ?`, a.Object, a.Subject, a.Relation)
	}
	for _, d := range rows.undefined {
		t.exec(`DELETE FROM remit_definitions WHERE scope = ? AND kind = ? AND folded = ?`, d.Scope, d.Kind, model.Fold(d.Name))
	}
}

func (t *transaction) add(rows *rows) {
	execRows(t, `INSERT INTO remit_objects VALUES ? ON CONFLICT (uid) DO UPDATE SET
			state = excluded.state, parent = excluded.parent, creator = excluded.creator,
			reserved_kind = excluded.reserved_kind, reserved_id = excluded.reserved_id`,
		rows.objects, func(o *rules.Object) []any {
			var parent rules.UID
			if o.Parent != nil {
				parent = o.Parent.UID
			}
			return []any{o.UID, o.Space, o.Type, o.ID, o.State, parent, o.Creator, o.ReservedFor.Type, o.ReservedFor.ID}
		})
	execRows(t, `INSERT INTO remit_ancestry VALUES ?`,
		rows.ancestry, func(a ancestry) []any { return []any{a.object.UID, a.scope, a.object.Type, a.object.ID} })
	execRows(t, `INSERT INTO remit_origins VALUES ?`, rows.origins, func(o Origin) []any { return []any{o.Object, o.Origin, o.Birth} })
	execRows(t, `INSERT INTO remit_assignments VALUES ? ON CONFLICT (object, subject, relation) DO UPDATE SET
			form = excluded.form, defined_in = excluded.defined_in, expires_at = excluded.expires_at, swept = excluded.swept`,
		rows.assigned, func(a rules.Assignment) []any {
			return []any{a.Object, a.Subject, a.Relation, a.Space, a.Type, a.ID, a.Form, a.DefinedIn, a.Expires, a.Swept}
		})
	execRows(t, `INSERT INTO remit_definitions VALUES ? ON CONFLICT (scope, kind, folded) DO UPDATE SET body = excluded.body`,
		rows.defined, func(d rules.Definition) []any {
			return []any{d.Scope, d.Kind, model.Fold(d.Name), d.Name, t.json(d.Body)}
		})
}

func (t *transaction) addEvents(events []Event) {
	execRows(t, `INSERT INTO remit_events VALUES ?`,
		events, func(e Event) []any {
			return []any{e.ID, rules.At(e.Time), e.Actor, e.Subject, t.json(eventBody{e.Event, e.Hidden}), e.Origin}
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
