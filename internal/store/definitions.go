package store

import (
	"context"
	"database/sql"
	"encoding/json"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/model"
)

// Definition is a resource, permission, group or role that a scope defines.
type Definition struct {
	Scope UID
	Kind  api.DefinitionKind
	Name  string
	Body  api.DefinitionBody
}

const selectDefinitions = `SELECT scope, kind, name, body FROM remit_definitions d `

const whereWithin = `(d.scope = ? OR EXISTS (SELECT 1 FROM remit_ancestry r WHERE r.object = d.scope AND r.ancestor = ?))`

func scanDefinition(rows *sql.Rows) (d Definition, err error) {
	var body []byte
	if err := rows.Scan(&d.Scope, &d.Kind, &d.Name, &body); err != nil {
		return d, err
	}
	err = json.Unmarshal(body, &d.Body)
	return d, err
}

// Definition returns one of a scope's own definitions, by any spelling of its name.
func (db *DB) Definition(ctx context.Context, scope UID, kind api.DefinitionKind, name string) (Definition, bool, error) {
	return first(ctx, db, scanDefinition,
		selectDefinitions+`WHERE scope = ? AND kind = ? AND folded = ?`, scope, kind, model.Fold(name))
}

// DefinitionsOfKind returns a scope's own definitions of one kind.
func (db *DB) DefinitionsOfKind(ctx context.Context, scope UID, kind api.DefinitionKind) ([]Definition, error) {
	return collect(ctx, db, scanDefinition, selectDefinitions+`WHERE scope = ? AND kind = ? ORDER BY folded`, scope, kind)
}

// DefinitionsIn returns the own definitions of any of the scopes.
func (db *DB) DefinitionsIn(ctx context.Context, scopes []UID) ([]Definition, error) {
	return collect(ctx, db, scanDefinition, selectDefinitions+`WHERE scope IN ? ORDER BY scope, kind, folded`, scopes)
}

// DefinitionsWithin returns the definitions of a scope and of the scopes below it,
// which are of the given kinds.
func (db *DB) DefinitionsWithin(ctx context.Context, scope UID, scopeKinds []string) ([]Definition, error) {
	return collect(ctx, db, scanDefinition, selectDefinitions+`WHERE scope IN (
			SELECT CAST(? AS BIGINT) UNION ALL SELECT object FROM remit_ancestry WHERE ancestor = ? AND kind IN ?)
		ORDER BY scope, kind, folded`, scope, scope, scopeKinds)
}

// NamesakesWithin returns the definitions of this kind and name on a scope and below it.
func (db *DB) NamesakesWithin(ctx context.Context, scope UID, kind api.DefinitionKind, name string) ([]Definition, error) {
	return collect(ctx, db, scanDefinition,
		selectDefinitions+`WHERE kind = ? AND folded = ? AND `+whereWithin, kind, model.Fold(name), scope, scope)
}

// CountDefinitions returns how many definitions a scope has of its own.
func (db *DB) CountDefinitions(ctx context.Context, scope UID) (int64, error) {
	count, _, err := first(ctx, db, scanValue[int64], `SELECT COUNT(*) FROM remit_definitions WHERE scope = ?`, scope)
	return count, err
}
