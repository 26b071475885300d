package store

import (
	"context"
	"database/sql"

	"github.com/remit-authz/remit/internal/rules/subject"
)

// Form says what the relation of an assignment names.
type Form string

// The forms of a relation.
const (
	BuiltinRole Form = "builtin-role"
	CustomRole  Form = "custom-role"
	// PlainPermission is "resource:action".
	PlainPermission Form = "permission"
	NamedPermission Form = "named-permission"
)

// Assignment is a role or a permission that a subject holds on an object.
type Assignment struct {
	Object UID
	Ref
	Subject  subject.Name
	Relation string
	Form     Form
	// DefinedIn is the scope that defines the relation, or zero for the catalogue.
	DefinedIn UID
	Expires   Instant
	// Swept means that it has expired and that its tuple is gone.
	Swept bool
}

// LiveAt reports whether the assignment still counts at an instant.
func (a Assignment) LiveAt(now Instant) bool { return now < a.Expires && !a.Swept }

const selectAssignments = `
	SELECT object, space, kind, id, subject, relation, form, defined_in, expires_at, swept
	FROM remit_assignments `

func scanAssignment(rows *sql.Rows) (a Assignment, err error) {
	err = rows.Scan(&a.Object, &a.Space, &a.Kind, &a.ID, &a.Subject, &a.Relation, &a.Form, &a.DefinedIn, &a.Expires, &a.Swept)
	return a, err
}

// AssignmentsOf returns what any of the names is assigned on an object.
func (db *DB) AssignmentsOf(ctx context.Context, names []subject.Name, object UID) ([]Assignment, error) {
	if len(names) == 1 {
		return collect(ctx, db, scanAssignment,
			selectAssignments+`WHERE object = ? AND subject = ? ORDER BY relation`, object, names[0])
	}
	return collect(ctx, db, scanAssignment,
		selectAssignments+`WHERE object = ? AND subject IN ? ORDER BY subject, relation`, object, texts(names))
}

// AssignmentsOn returns all that is assigned on any of the objects.
func (db *DB) AssignmentsOn(ctx context.Context, objects []UID) ([]Assignment, error) {
	return collect(ctx, db, scanAssignment,
		selectAssignments+`WHERE object IN ? ORDER BY object, subject, relation`, objects)
}

// AssignmentsFrom pages through what is assigned on an object, by subject and
// relation, starting at the given pair.
func (db *DB) AssignmentsFrom(ctx context.Context, object UID, name subject.Name, relation string, limit int) ([]Assignment, error) {
	return collect(ctx, db, scanAssignment,
		selectAssignments+`WHERE object = ? AND (subject, relation) >= (?, ?) ORDER BY subject, relation LIMIT ?`,
		object, name, relation, limit)
}

const selectAssignmentsWithin = selectAssignments + `a
	WHERE subject IN ? AND (object = ? OR EXISTS (
		SELECT 1 FROM remit_ancestry r WHERE r.object = a.object AND r.ancestor = ?)) `

// AssignmentsWithin returns what any of the names is assigned on a scope or below.
func (db *DB) AssignmentsWithin(ctx context.Context, names []subject.Name, scope UID) ([]Assignment, error) {
	return collect(ctx, db, scanAssignment, selectAssignmentsWithin+`ORDER BY subject, kind, id, relation`, texts(names), scope, scope)
}

// HoldsWithin reports whether any of the names has a live assignment on a scope or below.
func (db *DB) HoldsWithin(ctx context.Context, names []subject.Name, scope UID, now Instant) (bool, error) {
	_, found, err := first(ctx, db, scanAssignment, selectAssignmentsWithin+`AND expires_at > ? LIMIT 1`, texts(names), scope, scope, now)
	return found, err
}

// AssignmentsTo returns all that a name is assigned, anywhere.
func (db *DB) AssignmentsTo(ctx context.Context, name subject.Name) ([]Assignment, error) {
	return collect(ctx, db, scanAssignment, selectAssignments+`WHERE subject = ?`, name)
}

// EmailsBeyondASCII returns the emails that hold something and are not plain ASCII.
func (db *DB) EmailsBeyondASCII(ctx context.Context) (emails []string, _ error) {
	beyondASCII := `GLOB '*[^ -~]*'`
	if db.postgres {
		beyondASCII = `~ '[^ -~]'`
	}
	// The ranges skip the ids and the groups, which are most of the index.
	for _, between := range []string{`subject < 'group:'`, `subject >= 'group;' AND subject < 'user:'`, `subject >= 'user;'`} {
		found, err := collect(ctx, db, scanValue[string], `SELECT DISTINCT subject FROM remit_assignments WHERE `+between+` AND subject `+beyondASCII)
		if err != nil {
			return nil, err
		}
		emails = append(emails, found...)
	}
	return emails, nil
}

// AssignmentsOnKind returns what any of the names is assigned on objects of a
// built-in kind.
func (db *DB) AssignmentsOnKind(ctx context.Context, names []subject.Name, kind string) ([]Assignment, error) {
	return collect(ctx, db, scanAssignment,
		selectAssignments+`WHERE subject IN ? AND space = 0 AND kind = ?`, texts(names), kind)
}

// IDsAssignedTo returns the first ids after one of the objects of a kind on which
// any of the names is assigned something, sorted.
func (db *DB) IDsAssignedTo(ctx context.Context, names []subject.Name, space UID, kind, after string, limit int) ([]string, error) {
	return firstIDs(ctx, db, texts(names), limit, func(match string) string {
		return `SELECT DISTINCT id FROM remit_assignments
			WHERE subject` + match + ` AND space = ? AND kind = ? AND id > ? ORDER BY id LIMIT ?`
	}, space, kind, after)
}

// SubjectsOn returns the first subjects after one that are assigned something on
// any of the objects, sorted.
func (db *DB) SubjectsOn(ctx context.Context, objects []UID, after subject.Name, limit int) ([]string, error) {
	return firstIDs(ctx, db, objects, limit, func(match string) string {
		return `SELECT DISTINCT subject FROM remit_assignments WHERE object` + match + ` AND subject > ? ORDER BY subject LIMIT ?`
	}, after)
}

// PermanentHolders returns some of the assignments of a relation on an object that
// do not expire.
func (db *DB) PermanentHolders(ctx context.Context, object UID, relation string, limit int) ([]Assignment, error) {
	return collect(ctx, db, scanAssignment,
		selectAssignments+`WHERE object = ? AND relation = ? AND expires_at = ? LIMIT ?`, object, relation, Never, limit)
}

const whereDefinedIn = `WHERE defined_in <> 0 AND defined_in = ? AND relation = ? `

// LongestAssignment returns the assignment of a scope's own role or permission that
// expires last.
func (db *DB) LongestAssignment(ctx context.Context, definedIn UID, relation string) (Assignment, bool, error) {
	return first(ctx, db, scanAssignment, selectAssignments+whereDefinedIn+`ORDER BY expires_at DESC LIMIT 1`, definedIn, relation)
}

// AssignmentsOfRelation returns every assignment of a scope's own role or permission.
func (db *DB) AssignmentsOfRelation(ctx context.Context, definedIn UID, relation string) ([]Assignment, error) {
	return collect(ctx, db, scanAssignment, selectAssignments+whereDefinedIn, definedIn, relation)
}

// ExpiredAssignments returns some of the swept, or else the unswept, assignments
// that expired by an instant.
func (db *DB) ExpiredAssignments(ctx context.Context, swept bool, by Instant, limit int) ([]Assignment, error) {
	return collect(ctx, db, scanAssignment,
		selectAssignments+`WHERE expires_at <> 9223372036854775807 AND swept = ? AND expires_at <= ? ORDER BY expires_at LIMIT ?`,
		swept, by, limit)
}
