package state

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/model"
)

// objectBytes is what an object weighs beside its texts.
const objectBytes = 224

// maxClimb is far more scopes than any lineage has.
const maxClimb = 10000

// ObjectRow is an object as it is stored, without its kind or the scopes above it.
type ObjectRow struct {
	rules.Object
	ParentRef rules.Ref
}

// objectRows runs a query from its WHERE on. In every query, a tenant's orphans count as below it.
func (v *View) objectRows(where string, args ...any) ([]ObjectRow, error) {
	scan := func(row database.Row) (o ObjectRow, err error) {
		err = row.Scan(&o.UID, &o.Space, &o.Type, &o.ID, &o.State, &o.Creator,
			&o.ReservedFor.Type, &o.ReservedFor.ID, &o.ParentRef.Type, &o.ParentRef.ID, &o.HasGrants)
		return o, err
	}
	// The offsets keep PostgreSQL from reading a whole table to join it.
	parent := v.journal.db.Dialect(`remit_objects p ON p.uid = o.parent`, `LATERAL (SELECT kind, id FROM remit_objects WHERE uid = o.parent OFFSET 0) p ON TRUE`)
	return database.Collect(v.ctx, v.from, scan, `
		SELECT o.uid, o.space, o.kind, o.id, o.state, o.creator, o.reserved_kind, o.reserved_id,
		       COALESCE(p.kind, ''), COALESCE(p.id, ''),
		       EXISTS (SELECT 1 FROM remit_assignments a WHERE a.object = o.uid LIMIT 1 OFFSET 0)
		FROM remit_objects o LEFT JOIN `+parent+` WHERE `+where, args...)
}

// Object returns what is at the address of an object of a built-in kind.
func (v *View) Object(kind *model.Kind, id string) (*rules.Object, error) {
	return v.ObjectIn(nil, kind, id)
}

// ObjectIn is Object for any kind. A custom one must be the project's.
func (v *View) ObjectIn(project *rules.Object, kind *model.Kind, id string) (*rules.Object, error) {
	return v.objectAt(rules.Ref{Space: spaceOf(project, kind), Type: kind.Name, ID: id}, kind)
}

func (v *View) objectAt(ref rules.Ref, kind *model.Kind) (*rules.Object, error) {
	load := func() (*rules.Object, int, error) {
		row, err := v.rowAt(ref, kind)
		if err != nil {
			return nil, 0, err
		}
		row.Ref, row.Kind = ref, kind
		object, err := v.place(row)
		return object, objectBytes + 2*(len(ref.ID)+len(row.Creator)), err
	}
	// Many objects share a scope, with all that is above it. Any other is quick to make again.
	if kind.Scope || v.batch != nil {
		return cached(v, "placed "+rowKey(ref), load)
	}
	object, _, err := load()
	return object, err
}

func rowKey(ref rules.Ref) string { return "@" + uidText(ref.Space) + " " + ref.Type + " " + ref.ID }

func (v *View) rowAt(ref rules.Ref, kind *model.Kind) (ObjectRow, error) {
	if v.batch != nil {
		return v.batch.rowAt(ref, kind)
	}
	text, err := v.packed(rowKey(ref), func() (string, error) {
		row, err := v.readRow(ref)
		if row.Ref, row.Kind = ref, kind; err == nil {
			_, err = v.place(row) // It depends on all that its object does, as it is deleted with any scope above it.
		}
		return row.pack(), err
	})
	if err != nil {
		return ObjectRow{}, err
	}
	return unpackRow(ref, text), nil
}

func (v *View) readRow(ref rules.Ref) (ObjectRow, error) {
	if row, read := v.ahead[ref]; read {
		return row, nil
	}
	defer v.briefly()()
	found, err := v.objectRows(`o.space = ? AND o.kind = ? AND o.id = ?`, ref.Space, ref.Type, ref.ID)
	return cmp.Or(found...), err
}

func spaceOf(project *rules.Object, kind *model.Kind) rules.UID {
	if kind.IsCustom() {
		return project.UID
	}
	return 0
}

// place gives a row the scopes above it and, if it has none, its kind.
func (v *View) place(row ObjectRow) (o *rules.Object, err error) {
	o = new(row.Object)
	if v.depend(placeTopic(o.Ref)); o.Space != 0 {
		v.depend(definitionsTopic(o.Space))
	}
	if !o.HasGrants && o.Exists() {
		v.depend(assignmentsTopic(o.UID))
	}
	if row.ParentRef.Type != "" {
		o.Parent, err = v.scopeAbove(o, row.ParentRef)
	} else if o.State == rules.Orphaned && o.ReservedFor.Type != "" {
		// A replica of an earlier version deletes a tenant without releasing its orphans.
		if o.Keeper, err = v.scopeAbove(o, o.ReservedFor); err == nil && !o.Keeper.Exists() {
			o.Keeper = nil
		}
	}
	if o.Kind == nil && err == nil {
		if o.Kind, err = v.KindIn(o.Parent, o.Type); err == nil && o.Kind == nil {
			err = fmt.Errorf("%s is of a kind that is not defined", o)
		}
	}
	return o, err
}

func (v *View) scopeAbove(o *rules.Object, scope rules.Ref) (*rules.Object, error) {
	kind := v.Catalog().Kind(scope.Type)
	if kind == nil {
		return nil, fmt.Errorf("%s is under a kind that the catalogue does not have", o)
	}
	if v.climbed++; v.climbed > maxClimb {
		return nil, fmt.Errorf("the tables are damaged: %s is below itself", o)
	}
	defer func() { v.climbed-- }()
	return v.Object(kind, scope.ID)
}

// objects places the rows of the objects that exist, and skips the others.
func (v *View) objects(rows []ObjectRow, err error) ([]*rules.Object, error) {
	if len(rows) > 1 && v.batch == nil && err == nil {
		err = v.readAhead(parentsOf(rows))
	}
	objects := make([]*rules.Object, 0, len(rows))
	for i := 0; i < len(rows) && err == nil; i++ {
		if rows[i].Exists() {
			var object *rules.Object
			object, err = v.place(rows[i])
			objects = append(objects, object)
		}
	}
	if err != nil {
		return nil, err
	}
	return objects, nil
}

func (v *View) rowsByUID(uids []rules.UID) ([]ObjectRow, error) {
	if v.batch != nil {
		return v.batch.rowsByUID(uids)
	}
	known := v.prefetched.rows
	if known != nil && !slices.ContainsFunc(uids, func(uid rules.UID) bool { return known[uid].UID == 0 }) {
		return rules.Map(uids, func(uid rules.UID) ObjectRow { return known[uid] }), nil
	}
	found, err := v.objectRows(`o.uid IN ?`, uids)
	for i := 0; i < len(found) && known != nil; i++ {
		known[found[i].UID] = found[i]
	}
	return found, err
}

func (v *View) objectsByUID(uids []rules.UID) (map[rules.UID]*rules.Object, error) {
	objects, err := v.objects(v.rowsByUID(slices.Compact(slices.Sorted(slices.Values(uids)))))
	byUID := make(map[rules.UID]*rules.Object, len(objects))
	for _, object := range objects {
		byUID[object.UID] = object
	}
	return byUID, err
}

// TenantsCreatedBy counts the tenants that have a creator, the deleted ones too.
func (c *Change) TenantsCreatedBy(creator string) (int, error) {
	kinds := rules.KindNames(rules.TenantKinds(c.Catalog()))
	stored, err := database.Collect(c.ctx, c.beneath().from, database.Value[rules.UID],
		`SELECT uid FROM remit_objects WHERE creator <> '' AND creator = ? AND space = 0 AND kind IN ?`, creator, kinds)
	count := len(stored)
	if b := c.batch; b != nil {
		count = len(without(stored, b.rows.forgotten))
		for uid, o := range b.objects {
			if b.isNew(uid) && o.Creator == creator && o.Space == 0 && slices.Contains(kinds, o.Type) {
				count++
			}
		}
	}
	return count, err
}
