package state

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/model"
)

// rows is what one change does to the tables. Removals come before additions, and
// no row may stand twice in one list.
type rows struct {
	// cleared objects lose their ancestry, their assignments, their definitions, their attributes,
	// their levels and their origin. levelled ones lose only their levels.
	cleared, levelled []rules.UID
	// forgotten objects are deleted ones whose ids are being used again.
	forgotten []rules.UID
	// untrailed scopes start their audit trails afresh.
	untrailed []rules.UID
	// detached has, by scope, the objects that are taken out from below it.
	detached     map[rules.UID][]rules.UID
	unattributed []rules.UID
	unassigned   []rules.Assignment
	undefined    []rules.Definition
	// unlisted are the tenants that no user's record lists any more.
	unlisted []string

	// objects, assigned and defined are added, or replace what has their key.
	objects    []*rules.Object
	ancestry   []ancestry
	origins    []Origin
	assigned   []rules.Assignment
	defined    []rules.Definition
	attributed []attributed
	events     []Event
	// levels are added, or replace lower ones.
	levels map[rules.UID]int
	// attached has, by scope, the objects of ancestry that were stored before.
	attached map[rules.UID][]rules.UID
	// retrailed are stored events, to be added to their Trails.
	retrailed []Event
	deployed  *Deployment

	// users and scimGroups are written in order, and may repeat.
	users      []replacement[rules.User]
	scimGroups []replacement[api.SCIMGroup]
}

// ancestry places an object below a scope.
type ancestry struct {
	object *rules.Object
	scope  rules.UID
}

// attributed gives an object its attributes, as JSON.
type attributed struct {
	object rules.UID
	body   string
}

// uidsPerStatement bounds the list that one statement is given.
const uidsPerStatement = 5000

// queue adds the rows to the transaction of a commit. lastEvent is the newest once they are in.
func (rows *rows) queue(tx *database.Tx, seq, lastEvent int64) {
	t := transaction{tx}
	t.remove(rows)
	t.add(rows)
	t.renewMatches(rows)
	t.replaceUsers(rows)
	t.addEvents(rows.events)
	database.QueueRows(tx, `INSERT INTO remit_forgotten VALUES (?, ?) ON CONFLICT (scope) DO UPDATE SET event = excluded.event`,
		slices.Compact(slices.Sorted(slices.Values(rows.untrailed))), func(scope rules.UID) []any { return []any{scope, lastEvent} })
	t.addToTrails(rows.retrailed)
	if d := rows.deployed; d != nil {
		t.Queue(`UPDATE remit_deployment SET seq = ?, store_id = ?, model_id = ?, catalog = ?`, seq, d.StoreID, d.ModelID, d.Snapshot)
		t.Queue(`INSERT INTO remit_catalogs VALUES (?) ON CONFLICT DO NOTHING`, digest(d.Snapshot))
	}
}

type transaction struct{ *database.Tx }

// queueEach queues a statement whose last parameter is a list, for a few uids at a time.
func (t transaction) queueEach(query string, uids []rules.UID, args ...any) {
	for chunk := range slices.Chunk(uids, uidsPerStatement) {
		t.Queue(query, append(slices.Clone(args), chunk)...)
	}
}

func (t transaction) remove(rows *rows) {
	t.queueEach(`DELETE FROM remit_ancestry WHERE object IN ?`, rows.cleared)
	t.queueEach(`DELETE FROM remit_assignments WHERE object IN ?`, rows.cleared)
	t.queueEach(`DELETE FROM remit_definitions WHERE scope IN ?`, rows.cleared)
	t.queueEach(`DELETE FROM remit_origins WHERE object IN ?`, rows.cleared)
	t.queueEach(`DELETE FROM remit_attributes WHERE object IN ?`, slices.Concat(rows.cleared, rows.unattributed))
	t.queueEach(`DELETE FROM remit_levels WHERE scope IN ?`, slices.Concat(rows.cleared, rows.levelled))
	t.queueEach(`DELETE FROM remit_objects WHERE uid IN ?`, rows.forgotten)
	t.queueEach(`DELETE FROM remit_forgotten WHERE scope IN ?`, rows.forgotten)
	t.queueEach(`DELETE FROM remit_trails WHERE scope IN ?`, rows.untrailed)
	for ancestor, objects := range rows.detached {
		// The sum keeps the planner off the index that holds the whole scope.
		t.queueEach(`DELETE FROM remit_ancestry WHERE ancestor + 0 = ? AND object IN ?`, objects, ancestor)
		t.queueEach(`DELETE FROM remit_matches WHERE ancestor + 0 = ? AND object IN ?`, objects, ancestor)
	}
	for _, a := range rows.unassigned {
		t.Queue(`DELETE FROM remit_assignments WHERE `+onObject+`AND subject = ? AND relation = ?`, a.Object, a.Space, a.Type, a.ID, a.Subject, a.Relation)
	}
	for _, d := range rows.undefined {
		t.Queue(`DELETE FROM remit_definitions WHERE scope = ? AND kind = ? AND folded = ?`, d.Scope, d.Kind, model.Fold(d.Name))
	}
}

func (t transaction) add(rows *rows) {
	database.LoadRows(t.Tx, `INSERT INTO remit_objects (uid, space, kind, id, state, parent, creator, reserved_kind, reserved_id)
			VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (uid) DO UPDATE SET
			state = excluded.state, parent = excluded.parent, creator = excluded.creator,
			reserved_kind = excluded.reserved_kind, reserved_id = excluded.reserved_id`,
		rows.objects, func(o *rules.Object) []any {
			var parent rules.UID
			if o.Parent != nil {
				parent = o.Parent.UID
			}
			return []any{o.UID, o.Space, o.Type, o.ID, o.State, parent, o.Creator, o.ReservedFor.Type, o.ReservedFor.ID}
		})
	database.LoadRows(t.Tx, `INSERT INTO remit_ancestry (object, ancestor, kind, id) VALUES (?, ?, ?, ?)`,
		rows.ancestry, func(a ancestry) []any { return []any{a.object.UID, a.scope, a.object.Type, a.object.ID} })
	database.QueueRows(t.Tx, `INSERT INTO remit_levels VALUES (?, ?) ON CONFLICT (scope) DO UPDATE SET levels = excluded.levels
			WHERE remit_levels.levels < excluded.levels`,
		slices.Collect(maps.Keys(rows.levels)), func(scope rules.UID) []any { return []any{scope, int64(rows.levels[scope])} })
	database.QueueRows(t.Tx, `INSERT INTO remit_attributes VALUES (?, ?, ?) ON CONFLICT (object) DO UPDATE SET body = excluded.body, digests = excluded.digests`,
		rows.attributed, func(a attributed) []any { return []any{a.object, a.body, t.digests(a.body)} })
	database.LoadRows(t.Tx, `INSERT INTO remit_origins (object, origin, birth) VALUES (?, ?, ?)`,
		rows.origins, func(o Origin) []any { return []any{o.Object, o.Origin, o.Birth} })
	database.LoadRows(t.Tx, `INSERT INTO remit_assignments (object, subject, relation, space, kind, id, form, defined_in, expires_at, swept, granted_by, granted_at)
			VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (object, subject, relation) DO UPDATE SET
			form = excluded.form, defined_in = excluded.defined_in, expires_at = excluded.expires_at, swept = excluded.swept,
			granted_by = excluded.granted_by, granted_at = excluded.granted_at`,
		rows.assigned, func(a rules.Assignment) []any {
			return []any{a.Object, a.Subject, a.Relation, a.Space, a.Type, a.ID, a.Form, a.DefinedIn, a.Expires, a.Swept, a.Source.By, a.Source.At}
		})
	database.QueueRows(t.Tx, `INSERT INTO remit_definitions VALUES (?, ?, ?, ?, ?) ON CONFLICT (scope, kind, folded) DO UPDATE SET body = excluded.body`,
		rows.defined, func(d rules.Definition) []any {
			return []any{d.Scope, d.Kind, model.Fold(d.Name), d.Name, t.json(d.Body)}
		})
}

func (t transaction) addEvents(events []Event) {
	database.LoadRows(t.Tx, `INSERT INTO remit_events (id, time, actor, subject, body, origin) VALUES (?, ?, ?, ?, ?, ?)`,
		events, func(e Event) []any {
			return []any{e.ID, rules.At(e.Time), e.Actor, e.Subject, t.json(eventBody{e.Event, e.Hidden}), e.Origin}
		})
	t.addToTrails(events)
}

func (t transaction) addToTrails(events []Event) {
	var trails [][]any
	for _, event := range events {
		for _, scope := range slices.Compact(slices.Sorted(slices.Values(event.Trails))) {
			trails = append(trails, []any{scope, event.ID})
		}
	}
	database.LoadRows(t.Tx, `INSERT INTO remit_trails (scope, event) VALUES (?, ?) ON CONFLICT DO NOTHING`, trails, func(row []any) []any { return row })
}

func (t transaction) json(value any) string {
	text, err := json.Marshal(value)
	t.Fail(err)
	return string(text)
}
