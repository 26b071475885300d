package state

import (
	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/model"
)

// This file serves export and import. Its reads need a frozen view, or a change.

// RowsOfKind pages by id through the objects of a kind: the deleted ones, or else all the others.
func (v *View) RowsOfKind(space rules.UID, kind string, deleted bool, after string, limit int) ([]ObjectRow, error) {
	return v.objectRows(`o.space = ? AND o.kind = ? AND o.id > ? AND (o.state = ?) = ? ORDER BY o.id LIMIT ?`, space, kind, after, rules.Deleted, deleted, limit)
}

// RowsBelow pages by id through the objects of a built-in kind that are below a scope.
func (v *View) RowsBelow(scope *rules.Object, kind *model.Kind, after string, limit int) ([]ObjectRow, error) {
	ids, err := v.idsBelow([]*rules.Object{scope}, kind, everyObject, after, limit)
	return v.rowsNamed(0, kind, ids, err)
}

// AttributesOf returns, as JSON, the attributes of each of the objects that has some.
func (v *View) AttributesOf(objects ...rules.UID) (map[rules.UID]string, error) {
	if kept, err := v.hasTable("remit_attributes"); !kept {
		return nil, err
	}
	return v.attributeTexts(objects)
}

// hasTable lets an export read the tables of an earlier version as they are.
func (v *View) hasTable(name string) (has bool, err error) {
	if has, known := v.tables[name]; known || v.journal.isMigrated() {
		return has || !known, nil
	}
	if has, err = v.journal.db.HasTable(v.ctx, name); err == nil {
		if v.tables == nil {
			v.tables = map[string]bool{}
		}
		v.tables[name] = has
	}
	return has, err
}

// DefinitionsIn returns a scope's own definitions, by kind and name.
func (v *View) DefinitionsIn(scope rules.UID) ([]rules.Definition, error) {
	return v.definitions(`scope = ? ORDER BY kind, folded`, scope)
}

// Origin says where an imported object was first made.
type Origin struct {
	Object rules.UID
	Origin string
	// Birth is the origin of the first event about the object that the import knew of.
	Birth string
}

// SetOrigin records the origin of an object that this change makes.
func (c *Change) SetOrigin(origin Origin) { c.rows.origins = append(c.rows.origins, origin) }

// Origins returns the origin of each of the objects that was imported.
func (v *View) Origins(objects ...rules.UID) (map[rules.UID]Origin, error) {
	origins := map[rules.UID]Origin{}
	if kept, err := v.hasTable("remit_origins"); !kept {
		return origins, err
	}
	scan := func(row database.Row) (o Origin, err error) {
		err = row.Scan(&o.Object, &o.Origin, &o.Birth)
		return o, err
	}
	found, err := database.Collect(v.ctx, v.from, scan, `SELECT object, origin, birth FROM remit_origins WHERE object IN ?`, objects)
	for _, o := range found {
		origins[o.Object] = o
	}
	return origins, err
}

// WholeEvents pages by id through the events of one trail, or with zero of all, and
// gives each with its trails.
func (v *View) WholeEvents(trail rules.UID, after int64, limit int) ([]Event, error) {
	events, err := v.Events(EventFilter{Trail: trail, Beyond: after}, limit)
	if err != nil || len(events) == 0 {
		return nil, err
	}
	byID, ids := map[int64]*Event{}, make([]int64, len(events))
	for i := range events {
		ids[i], byID[events[i].ID] = events[i].ID, &events[i]
	}
	pairs, err := database.Collect(v.ctx, v.from, scanPair, `SELECT event, scope FROM remit_trails WHERE event IN ?`, ids)
	for _, pair := range pairs {
		event := byID[pair[0]]
		event.Trails = append(event.Trails, pair[1])
	}
	return events, err
}

// AddToTrails adds a stored event to its Trails.
func (c *Change) AddToTrails(event Event) { c.rows.retrailed = append(c.rows.retrailed, event) }

// HasOwnEvent reports whether an event that happened in this database is still kept.
func (v *View) HasOwnEvent(id int64, at rules.Instant) (bool, error) {
	_, found, err := database.First(v.ctx, v.from, database.Value[int64], `SELECT id FROM remit_events WHERE id = ? AND time = ? AND origin = ''`, id, at)
	return found, err
}

// ImportedEventIDs returns, by origin, the ids of those of some events that were imported.
func (v *View) ImportedEventIDs(origins []string) (map[string]int64, error) {
	return byKey[string, int64](v, `SELECT origin, id FROM remit_events WHERE origin <> '' AND origin IN ?`, origins)
}
