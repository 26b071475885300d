// Package database is one pool of connections to SQLite or PostgreSQL, which Remit's tables and
// an embedded OpenFGA share. It hides the dialects, and has no table of its own.
//
// It imports nothing else of Remit's.
package database

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// The bounds on a pool. It needs a connection for a transaction, and one beside it.
const (
	DefaultConnections = 32
	MinConnections     = 2
)

// Location is a PostgreSQL database or, without a URL, a SQLite file.
type Location struct {
	URL, File string
	// MaxConnections is DefaultConnections if it is zero.
	MaxConnections int
}

// DB is a pool. It is safe for concurrent use, and at its bound a caller waits.
//
// A statement is written once, for both dialects, with "?" for a parameter. "IN ?" takes a
// slice, so that its text does not depend on the length.
//
// PostgreSQL may apply such a list only after it has read all that an index has for the columns
// before it. So a SELECT may have one "IN EACH ?", which takes texts. PostgreSQL then runs it for
// each of them in order, under the name wanted. So it takes no LIMIT.
type DB struct {
	// SQL is the pool as other libraries take it, and so is Postgres, which is nil on SQLite.
	SQL      *sql.DB
	Postgres *pgxpool.Pool
	// Statistics is a query for the rows that FixStatistics keeps in sqlite_stat1. Set it before
	// the pool is shared.
	Statistics string

	file *sqliteFile
	// transactions get only a part of the pool, as their holders may need a second connection.
	transactions chan struct{}
	translated   sync.Map
	trips        trips
}

// Open connects. It creates a SQLite file that is missing.
func Open(ctx context.Context, at Location) (db *DB, err error) {
	size := cmp.Or(at.MaxConnections, DefaultConnections)
	if size < MinConnections {
		return nil, fmt.Errorf("at least %d database connections are needed, not %d", MinConnections, size)
	}
	db = &DB{transactions: make(chan struct{}, size-1-size/4)}
	if at.URL != "" {
		err = db.openPostgres(ctx, at.URL, size)
	} else if err = db.openSQLite(ctx, at.File, size); err != nil {
		err = fmt.Errorf("%s: %w", at.File, err)
	}
	if err != nil {
		return nil, fmt.Errorf("open the database: %w", err)
	}
	return db, nil
}

// Close releases the connections.
func (db *DB) Close() error {
	if db.Postgres != nil {
		defer db.Postgres.Close()
	} else if db.file.anchor != nil {
		_, _ = db.Intact(), db.file.anchor.Close()
	}
	return db.SQL.Close()
}

// MaxTransactions returns how many may be open at once.
func (db *DB) MaxTransactions() int { return cap(db.transactions) }

// Dialect returns the one of two texts that this database takes.
func (db *DB) Dialect(sqlite, postgres string) string {
	if db.Postgres != nil {
		return postgres
	}
	return sqlite
}

// Row is one row of a result.
type Row interface{ Scan(dest ...any) error }

// Reader is a pool or a transaction.
type Reader interface {
	// Query calls each for every row. That must not use the database.
	Query(ctx context.Context, query string, args []any, each func(Row) error) error
}

// statement is in the database's dialect. Unless it has an each, it may write.
type statement struct {
	text string
	args []any
	each func(Row) error
	// after, if it is set, is called on PostgreSQL once each has had every row.
	after func()
	// copy, if it is set, stands for the rest.
	copy func(context.Context, *pgx.Conn) error
}

func (db *DB) statement(query string, args []any, each func(Row) error) statement {
	known, ok := db.translated.Load(query)
	if !ok {
		known, _ = db.translated.LoadOrStore(query, db.translate(query))
	}
	text, _ := known.(string)
	return statement{text: text, args: args, each: each}
}

var inEach = regexp.MustCompile(` IN EACH (\$\d+)`)

func (db *DB) translate(query string) string {
	if db.Postgres == nil {
		// The plus keeps the planner from looking at values, and planning anew for each.
		const list = " IN (SELECT value FROM json_each(?))"
		return strings.NewReplacer(" IN EACH ?", list, " IN ?", list, "?", "+?").Replace(query)
	}
	parts := strings.Split(strings.ReplaceAll(query, " IN ?", " = ANY(?)"), "?")
	for i := 1; i < len(parts); i++ {
		parts[i] = "$" + strconv.Itoa(i) + parts[i]
	}
	query = strings.Join(parts, "")
	each := inEach.FindStringSubmatch(query)
	if each == nil {
		return query
	}
	// The offset keeps the planner from merging the two.
	return `SELECT found.* FROM (SELECT DISTINCT unnest(CAST(` + each[1] + ` AS TEXT[])) COLLATE "C" AS wanted ORDER BY 1) w
		CROSS JOIN LATERAL (` + strings.Replace(query, each[0], " = wanted", 1) + ` OFFSET 0) found ORDER BY wanted`
}

// Query implements Reader.
func (db *DB) Query(ctx context.Context, query string, args []any, each func(Row) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if db.Postgres == nil {
		return db.file.run(ctx, db.statement(query, args, each))
	}
	return db.runOnPostgres(ctx, db.statement(query, args, each))
}

// Exec runs one statement as a transaction of its own.
func (db *DB) Exec(ctx context.Context, query string, args ...any) error {
	if err := db.Query(ctx, query, args, nil); err != nil {
		return fmt.Errorf("write to the database: %w", err)
	}
	return nil
}

// ExecIfFree is Exec for what can be left to another time. It does nothing while this process is writing
// to its SQLite file, since the writer may be the caller.
func (db *DB) ExecIfFree(ctx context.Context, query string, args ...any) error {
	if db.Postgres != nil {
		return db.Exec(ctx, query, args...)
	}
	if !db.file.writer.TryLock() {
		return nil
	}
	defer db.file.writer.Unlock()
	if err := db.file.runLocked(ctx, db.statement(query, args, nil)); err != nil {
		return fmt.Errorf("write to the database: %w", err)
	}
	return nil
}

// Collect returns what scan makes of each row.
func Collect[T any](ctx context.Context, from Reader, scan func(Row) (T, error), query string, args ...any) (all []T, _ error) {
	err := from.Query(ctx, query, args, func(row Row) error {
		one, err := scan(row)
		all = append(all, one)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("read the database: %w", err)
	}
	return all, nil
}

// First is Collect for a query of at most one row.
func First[T any](ctx context.Context, from Reader, scan func(Row) (T, error), query string, args ...any) (one T, found bool, err error) {
	all, err := Collect(ctx, from, scan, query, args...)
	if len(all) == 0 {
		return one, false, err
	}
	return all[0], true, nil
}

// Value scans a row of one column.
func Value[T int64 | string | bool](row Row) (value T, err error) {
	err = row.Scan(&value)
	return value, err
}
