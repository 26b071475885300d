package store

import (
	"context"
	"database/sql"
)

// The queries here read whole tables. They serve the change of a catalogue.

// Placement is the objects of one built-in kind under parents of another.
type Placement struct {
	Kind string
	// ParentKind is empty for objects with no parent.
	ParentKind string
	// KeeperKind is that of the tenant which keeps them, if they are orphans.
	KeeperKind string
	Count      int
}

const keeperKind = `CASE WHEN o.state = 'orphaned' THEN o.reserved_kind ELSE '' END`

// Placements counts the objects of built-in kinds.
func (db *DB) Placements(ctx context.Context) ([]Placement, error) {
	scan := func(rows *sql.Rows) (p Placement, err error) {
		err = rows.Scan(&p.Kind, &p.ParentKind, &p.KeeperKind, &p.Count)
		return p, err
	}
	return collect(ctx, db, scan, `
		SELECT o.kind, COALESCE(p.kind, ''), `+keeperKind+`, COUNT(*) FROM remit_objects o LEFT JOIN remit_objects p ON p.uid = o.parent
		WHERE o.space = 0 AND o.state <> ? GROUP BY 1, 2, 3 ORDER BY 1, 2, 3`, Deleted)
}

// ObjectsPlaced returns the objects of a placement.
func (db *DB) ObjectsPlaced(ctx context.Context, p Placement) ([]PlacedObject, error) {
	return collect(ctx, db, scanObject, selectObjects+`
		WHERE o.space = 0 AND o.kind = ? AND o.state <> ? AND COALESCE(p.kind, '') = ? AND `+keeperKind+` = ?`,
		p.Kind, Deleted, p.ParentKind, p.KeeperKind)
}

// ObjectsOfCustomKind returns the objects of one of a project's resources.
func (db *DB) ObjectsOfCustomKind(ctx context.Context, project UID, kind string) ([]PlacedObject, error) {
	return collect(ctx, db, scanObject, selectObjects+`WHERE o.space = ? AND o.kind = ? AND o.state <> ?`, project, kind, Deleted)
}

// Use is the assignments of one relation on objects of one kind.
type Use struct {
	// Kind is empty for the kinds that projects define.
	Kind      string
	Relation  string
	Form      Form
	DefinedIn UID
	// Live counts those that have not expired.
	Live int
}

const kindOrCustom = `CASE WHEN space = 0 THEN kind ELSE '' END`

// Uses counts the assignments.
func (db *DB) Uses(ctx context.Context, now Instant) ([]Use, error) {
	scan := func(rows *sql.Rows) (u Use, err error) {
		err = rows.Scan(&u.Kind, &u.Relation, &u.Form, &u.DefinedIn, &u.Live)
		return u, err
	}
	return collect(ctx, db, scan, `
		SELECT `+kindOrCustom+`, relation, form, defined_in, COUNT(CASE WHEN expires_at > ? THEN 1 END)
		FROM remit_assignments GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4`, now)
}

// AssignmentsOfUse returns the assignments of a use, expired ones included.
func (db *DB) AssignmentsOfUse(ctx context.Context, u Use) ([]Assignment, error) {
	return collect(ctx, db, scanAssignment,
		selectAssignments+`WHERE `+kindOrCustom+` = ? AND relation = ? AND form = ? AND defined_in = ?`, u.Kind, u.Relation, u.Form, u.DefinedIn)
}

// AllDefinitions returns every scope's definitions.
func (db *DB) AllDefinitions(ctx context.Context) ([]Definition, error) {
	return collect(ctx, db, scanDefinition, selectDefinitions+`ORDER BY scope, kind, folded`)
}
