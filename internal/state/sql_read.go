package state

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// tables is a pool of connections to Remit's tables. Unless it is frozen, it is safe for concurrent use.
type tables struct {
	pool     *sql.DB
	postgres bool
	// version is that of the tables. Only a frozen one may be behind.
	version int64
	// statements maps the text of a query to its *sql.Stmt.
	statements *sync.Map
	frozen     *sql.Tx
}

// freeze makes every later query read the same moment.
func (db *tables) freeze(ctx context.Context) (err error) {
	options := &sql.TxOptions{ReadOnly: true}
	if db.postgres {
		options.Isolation = sql.LevelRepeatableRead
	}
	if db.frozen, err = db.pool.BeginTx(ctx, options); err != nil || !db.postgres {
		return err
	}
	// Such a transaction holds nobody up, and may have to wait for slow output.
	if _, err := db.frozen.ExecContext(ctx, `SET LOCAL idle_in_transaction_session_timeout = 0`); err != nil {
		return errors.Join(err, db.frozen.Rollback())
	}
	return nil
}

// shared reports whether other processes may be changing the tables.
func (db *tables) shared() bool { return db.postgres }

// Queries are written once, for both dialects, with "?" for a parameter. "IN ?"
// takes a slice, so that the text of a query does not depend on its length.
func (db *tables) translate(query string) string {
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

func (db *tables) bind(args []any) ([]any, error) {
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

func (db *tables) query(ctx context.Context, query string, args []any) (*sql.Rows, error) {
	args, err := db.bind(args)
	if err != nil {
		return nil, err
	}
	if db.frozen != nil {
		return db.frozen.QueryContext(ctx, db.translate(query), args...)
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
func collect[T any](ctx context.Context, db *tables, scan func(*sql.Rows) (T, error), query string, args ...any) (_ []T, err error) {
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
func first[T any](ctx context.Context, db *tables, scan func(*sql.Rows) (T, error), query string, args ...any) (one T, found bool, err error) {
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

// maxRangeQueries is how many keys are worth a query each.
const maxRangeQueries = 32

// firstIDs returns the lowest ids that a query finds under any of the keys. With a
// query for each key the index is read no further than the limit; many keys share
// one query, which has to sort all that they match.
func firstIDs[K int64 | string](ctx context.Context, db *tables, keys []K, limit int, query func(match string) string, args ...any) ([]string, error) {
	if len(keys) > maxRangeQueries {
		return collect(ctx, db, scanValue[string], query(" IN ?"), slices.Concat([]any{keys}, args, []any{limit})...)
	}
	var ids []string
	for _, key := range keys {
		found, err := collect(ctx, db, scanValue[string], query(" = ?"), slices.Concat([]any{key}, args, []any{limit})...)
		if err != nil {
			return nil, err
		}
		ids = lowest(limit, ids, found)
	}
	return ids, nil
}

// lowest returns the lowest distinct texts of the lists, sorted.
func lowest(limit int, lists ...[]string) []string {
	all := slices.Concat(lists...)
	slices.Sort(all)
	all = slices.Compact(all)
	return all[:min(limit, len(all))]
}
