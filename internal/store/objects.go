package store

import (
	"context"
	"database/sql"
)

// UID identifies one life of an object: an id that is deleted and used again gets
// another. Zero is none.
type UID = int64

// Ref is an object's address.
type Ref struct {
	// Space is the project of an object of a custom resource, and else zero.
	Space UID
	Kind  string
	ID    string
}

// ObjectState says whether an object exists.
type ObjectState string

// The states of an object. One that was never known has the zero state.
const (
	Live ObjectState = "live"
	// Orphaned is live, and lost its parent to a deletion.
	Orphaned ObjectState = "orphaned"
	Deleted  ObjectState = "deleted"
)

// Object is an object that Remit knows or knew.
type Object struct {
	UID UID
	Ref
	State   ObjectState
	Parent  UID
	Creator string
	// ReservedFor is the tenant that keeps an orphan, or that may use the id of a deleted
	// object again.
	ReservedFor Ref
}

// PlacedObject is an Object with what a reader needs of its surroundings.
type PlacedObject struct {
	Object
	ParentRef Ref
	// Granted reports whether anything is assigned on the object itself.
	Granted bool
}

const selectObjects = `
	SELECT o.uid, o.space, o.kind, o.id, o.state, o.parent, o.creator, o.reserved_kind, o.reserved_id,
	       COALESCE(p.kind, ''), COALESCE(p.id, ''),
	       EXISTS (SELECT 1 FROM remit_assignments a WHERE a.object = o.uid)
	FROM remit_objects o LEFT JOIN remit_objects p ON p.uid = o.parent `

func scanObject(rows *sql.Rows) (o PlacedObject, err error) {
	err = rows.Scan(&o.UID, &o.Space, &o.Kind, &o.ID, &o.State, &o.Parent, &o.Creator,
		&o.ReservedFor.Kind, &o.ReservedFor.ID, &o.ParentRef.Kind, &o.ParentRef.ID, &o.Granted)
	return o, err
}

// Object returns the object at an address, with no UID if there never was one.
func (db *DB) Object(ctx context.Context, ref Ref) (PlacedObject, error) {
	object, _, err := first(ctx, db, scanObject,
		selectObjects+`WHERE o.space = ? AND o.kind = ? AND o.id = ?`, ref.Space, ref.Kind, ref.ID)
	object.Ref = ref
	return object, err
}

// ObjectsNamed returns those of the ids that are known, sorted.
func (db *DB) ObjectsNamed(ctx context.Context, space UID, kind string, ids []string) ([]PlacedObject, error) {
	return collect(ctx, db, scanObject,
		selectObjects+`WHERE o.space = ? AND o.kind = ? AND o.id IN ? ORDER BY o.id`, space, kind, ids)
}

// ObjectsByUID returns those of the objects that are known.
func (db *DB) ObjectsByUID(ctx context.Context, uids []UID) ([]PlacedObject, error) {
	return collect(ctx, db, scanObject, selectObjects+`WHERE o.uid IN ?`, uids)
}

// ObjectsBelow returns every object below a scope, at any depth. In every query, a tenant's
// orphans count as below it.
func (db *DB) ObjectsBelow(ctx context.Context, scope UID) ([]PlacedObject, error) {
	return collect(ctx, db, scanObject,
		selectObjects+`WHERE o.uid IN (SELECT object FROM remit_ancestry WHERE ancestor = ?)`, scope)
}

// IDsBelow returns the first ids after one of the objects of a kind below any of
// the scopes, sorted.
func (db *DB) IDsBelow(ctx context.Context, scopes []UID, kind, after string, limit int) ([]string, error) {
	return firstIDs(ctx, db, scopes, limit, func(match string) string {
		return `SELECT DISTINCT id FROM remit_ancestry WHERE ancestor` + match + ` AND kind = ? AND id > ? ORDER BY id LIMIT ?`
	}, kind, after)
}

// OrphansAfter returns the first orphans that a tenant keeps after one, by kind and id.
func (db *DB) OrphansAfter(ctx context.Context, tenant, after Ref, limit int) ([]PlacedObject, error) {
	return collect(ctx, db, scanObject, selectObjects+`
		WHERE o.state = 'orphaned' AND o.reserved_kind = ? AND o.reserved_id = ? AND (o.kind, o.id) > (?, ?)
		ORDER BY o.kind, o.id LIMIT ?`, tenant.Kind, tenant.ID, after.Kind, after.ID, limit)
}
