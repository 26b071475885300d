package state

import (
	"slices"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
)

// The queries here read whole tables. They serve the change of a catalogue, and need a frozen
// view or a change.

// Placement is the objects of one built-in kind under parents of another.
type Placement struct {
	Kind string
	// ParentKind is empty for objects with no parent.
	ParentKind string
	// KeeperKind is that of the tenant which keeps them, if they are orphans.
	KeeperKind string
	Count      int
}

// keeperKind is the kind of the tenant that keeps an orphan, and else empty.
const keeperKind = `CASE WHEN o.state = 'orphaned' THEN o.reserved_kind ELSE '' END`

// Placements counts the objects of built-in kinds.
func (v *View) Placements() ([]Placement, error) {
	scan := func(row database.Row) (p Placement, err error) {
		err = row.Scan(&p.Kind, &p.ParentKind, &p.KeeperKind, &p.Count)
		return p, err
	}
	return database.Collect(v.ctx, v.from, scan, `
		SELECT o.kind, COALESCE(p.kind, ''), `+keeperKind+`, COUNT(*) FROM remit_objects o LEFT JOIN remit_objects p ON p.uid = o.parent
		WHERE o.space = 0 AND o.state <> ? GROUP BY 1, 2, 3 ORDER BY 1, 2, 3`, rules.Deleted)
}

// ObjectsPlaced returns the objects of a placement.
func (v *View) ObjectsPlaced(p Placement) ([]*rules.Object, error) {
	return v.objects(v.objectRows(`o.space = 0 AND o.kind = ? AND o.state <> ? AND COALESCE(p.kind, '') = ? AND `+keeperKind+` = ?`,
		p.Kind, rules.Deleted, p.ParentKind, p.KeeperKind))
}

// ObjectsOfCustomKind returns the objects of one of a project's resources.
func (v *View) ObjectsOfCustomKind(project rules.UID, kind string) ([]*rules.Object, error) {
	return v.objects(v.objectRows(`o.space = ? AND o.kind = ? AND o.state <> ?`, project, kind, rules.Deleted))
}

// Use is the assignments of one relation on objects of one kind.
type Use struct {
	// Kind is empty for the kinds that projects define.
	Kind      string
	Relation  string
	Form      rules.Form
	DefinedIn rules.UID
	// Live counts those that have not expired.
	Live int
}

const kindOrCustom = `CASE WHEN space = 0 THEN kind ELSE '' END`

// Uses counts the assignments.
func (v *View) Uses() ([]Use, error) {
	scan := func(row database.Row) (u Use, err error) {
		err = row.Scan(&u.Kind, &u.Relation, &u.Form, &u.DefinedIn, &u.Live)
		return u, err
	}
	return database.Collect(v.ctx, v.from, scan, `
		SELECT `+kindOrCustom+`, relation, form, defined_in, COUNT(CASE WHEN expires_at > ? THEN 1 END)
		FROM remit_assignments GROUP BY 1, 2, 3, 4 ORDER BY 1, 2, 3, 4`, v.Now())
}

// GrantsOfUse returns the grants of a use, expired ones included.
func (v *View) GrantsOfUse(u Use) ([]rules.Grant, error) {
	return v.grants(v.assignments(kindOrCustom+` = ? AND relation = ? AND form = ? AND defined_in = ?`, u.Kind, u.Relation, u.Form, u.DefinedIn))
}

// AllDefinitions returns every scope's definitions.
func (v *View) AllDefinitions() ([]rules.Definition, error) {
	return v.definitions(`TRUE ORDER BY scope, kind, folded`)
}

// GrantsToSetsAndAnyone returns every grant that a set or anyone holds, expired ones included.
func (v *View) GrantsToSetsAndAnyone() ([]rules.Grant, error) {
	if !rules.HasOtherHolders(v.Catalog()) {
		return nil, nil
	}
	bySets, err := v.assignments(toSet)
	if err != nil {
		return nil, err
	}
	public, err := v.assignments(`subject = ?`, subject.Anyone)
	return v.grants(slices.SortedFunc(slices.Values(append(bySets, public...)), rules.Assignment.Compare), err)
}
