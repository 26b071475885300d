// Package store holds Remit's own tables, on SQLite or PostgreSQL. It has all of
// Remit's SQL and none of its rules.
package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"
)

// DB is Remit's tables. It is safe for concurrent use.
type DB struct {
	pool     *sql.DB
	postgres bool
	// version is that of the tables. It is not the newest only in a DB opened AsItIs.
	version int64
	// statements maps the text of a query to its *sql.Stmt.
	statements *sync.Map
	// snapshot is set in a DB that reads one moment.
	snapshot *sql.Tx
}

// Snapshot calls read with the tables as they are at one moment, whoever goes on
// changing them. That DB is for reading, from one goroutine.
func (db *DB) Snapshot(ctx context.Context, read func(*DB) error) error {
	options := &sql.TxOptions{ReadOnly: true}
	if db.postgres {
		options.Isolation = sql.LevelRepeatableRead
	}
	tx, err := db.pool.BeginTx(ctx, options)
	if err != nil {
		return fmt.Errorf("read the database: %w", err)
	}
	defer func() { _ = tx.Rollback() }()
	if db.postgres {
		// A snapshot holds nobody up, and may have to wait for slow output.
		if _, err := tx.ExecContext(ctx, `SET LOCAL idle_in_transaction_session_timeout = 0`); err != nil {
			return fmt.Errorf("read the database: %w", err)
		}
	}
	return read(&DB{pool: db.pool, postgres: db.postgres, version: db.version, snapshot: tx})
}

// Shared reports whether other processes may be changing the tables.
func (db *DB) Shared() bool { return db.postgres }

// Close releases the connections.
func (db *DB) Close() error { return db.pool.Close() }

// Queries are written once, for both dialects, with "?" for a parameter. "IN ?"
// takes a slice, so that the text of a query does not depend on its length.
func (db *DB) translate(query string) string {
	if !db.postgres {
		// The plus keeps the planner from looking at values, and planning anew for each.
		return strings.NewReplacer(" IN ?", " IN (SELECT value FROM json_each(?))", "?", "+?").Replace(query)
	}
	var text strings.Builder
	for i, part := range strings.Split(strings.ReplaceAll(query, " IN ?", " = ANY(?)"), "?") {
		if i > 0 {
			text.WriteString("$" + strconv.Itoa(i))
		}
		text.WriteString(part)
	}
	return text.String()
}

func (db *DB) bind(args []any) ([]any, error) {
	if db.postgres {
		return args, nil
	}
	for i, arg := range args {
		switch arg.(type) {
		case []int64, []string:
			list, err := json.Marshal(arg)
			if err != nil {
				return nil, err
			}
			args[i] = string(list)
		}
	}
	return args, nil
}

func (db *DB) query(ctx context.Context, query string, args []any) (*sql.Rows, error) {
	args, err := db.bind(args)
	if err != nil {
		return nil, err
	}
	if db.snapshot != nil {
		return db.snapshot.QueryContext(ctx, db.translate(query), args...)
	}
	cached, ok := db.statements.Load(query)
	if !ok {
		statement, err := db.pool.PrepareContext(ctx, db.translate(query)) // closed with the pool
		if err != nil {
			return nil, err
		}
		if cached, ok = db.statements.LoadOrStore(query, statement); ok {
			_ = statement.Close() //nolint:sqlclosecheck // another goroutine's is kept
		}
	}
	statement, _ := cached.(*sql.Stmt)
	return statement.QueryContext(ctx, args...)
}

// collect runs a query and returns what scan makes of each row.
func collect[T any](ctx context.Context, db *DB, scan func(*sql.Rows) (T, error), query string, args ...any) (_ []T, err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("read the database: %w", err)
		}
	}()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if !db.postgres {
		// A local read cannot hang, and watching a context costs more than it does.
		ctx = context.WithoutCancel(ctx)
	}
	rows, err := db.query(ctx, query, args)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()
	var all []T
	for rows.Next() {
		one, err := scan(rows)
		if err != nil {
			return nil, err
		}
		all = append(all, one)
	}
	return all, rows.Err()
}

// first is collect for a query of at most one row.
func first[T any](ctx context.Context, db *DB, scan func(*sql.Rows) (T, error), query string, args ...any) (one T, found bool, err error) {
	all, err := collect(ctx, db, scan, query, args...)
	if len(all) == 0 {
		return one, false, err
	}
	return all[0], true, err
}

func scanValue[T int64 | string](rows *sql.Rows) (value T, err error) {
	err = rows.Scan(&value)
	return value, err
}

func scanPair(rows *sql.Rows) (pair [2]int64, err error) {
	err = rows.Scan(&pair[0], &pair[1])
	return pair, err
}

func texts[T ~string](values []T) []string {
	all := make([]string, len(values))
	for i, value := range values {
		all[i] = string(value)
	}
	return all
}
