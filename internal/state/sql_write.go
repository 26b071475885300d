package state

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/remit-authz/remit/internal/rules"
)

// rowsPerStatement keeps a statement within either dialect's limit on parameters.
const rowsPerStatement = 64

// transaction keeps its first error, and does nothing after it.
type transaction struct {
	ctx context.Context //nolint:containedctx // lives for one call of transact
	db  *tables
	tx  *sql.Tx
	err error
}

func (db *tables) transact(ctx context.Context, write func(*transaction)) error {
	tx, err := db.pool.BeginTx(ctx, nil)
	if err != nil {
		return fmt.Errorf("write to the database: %w", err)
	}
	t := &transaction{ctx: ctx, db: db, tx: tx}
	if write(t); t.err == nil {
		t.err = tx.Commit()
	} else if err := tx.Rollback(); !errors.Is(err, sql.ErrTxDone) {
		t.err = errors.Join(t.err, err)
	}
	if t.err != nil {
		return fmt.Errorf("write to the database: %w", t.err)
	}
	return nil
}

func (db *tables) exec(ctx context.Context, query string, args ...any) error {
	if _, err := db.pool.ExecContext(ctx, db.translate(query), args...); err != nil {
		return fmt.Errorf("write to the database: %w", err)
	}
	return nil
}

// exec runs a statement and returns how many rows it changed.
func (t *transaction) exec(query string, args ...any) (changed int64) {
	if t.err != nil {
		return 0
	}
	if args, t.err = t.db.bind(args); t.err != nil {
		return 0
	}
	var result sql.Result
	if result, t.err = t.tx.ExecContext(t.ctx, t.db.translate(query), args...); t.err == nil {
		changed, t.err = result.RowsAffected()
	}
	return changed
}

// execEach runs a statement whose last parameter is a list, on a few uids at a time.
func (t *transaction) execEach(query string, uids []rules.UID, args ...any) {
	for chunk := range slices.Chunk(uids, 5000) {
		t.exec(query, append(slices.Clone(args), chunk)...)
	}
}

// execRows runs a statement with the rows in place of "VALUES ?", a few at a time.
func execRows[T any](t *transaction, query string, rows []T, columns func(T) []any) {
	for chunk := range slices.Chunk(rows, rowsPerStatement) {
		var args []any
		for _, row := range chunk {
			args = append(args, columns(row)...)
		}
		tuple := "(?" + strings.Repeat(", ?", len(args)/len(chunk)-1) + ")"
		t.exec(strings.Replace(query, "VALUES ?", "VALUES "+tuple+strings.Repeat(", "+tuple, len(chunk)-1), 1), args...)
	}
}
