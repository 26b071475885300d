package database

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// bulk is the state of a transaction that fills a database.
type bulk struct {
	ctx context.Context //nolint:containedctx // that of the transaction's own call
	// loaded has the tables that LoadRows has come to.
	loaded []string
	// rebuild makes their indexes again, and searches wait for that.
	rebuild, searches []statement
}

// Bulk has LoadRows use COPY on PostgreSQL, and build a small table's indexes only at the commit.
// Readers of such a table wait until then, and a process that is paused may keep the writers' lock.
// So it is only for a database that nobody is using. One goroutine at a time may load rows.
func (tx *Tx) Bulk(ctx context.Context) { tx.bulk = &bulk{ctx: ctx} }

// IsBulk reports whether Bulk has been called.
func (tx *Tx) IsBulk() bool { return tx.bulk != nil }

var insertInto = regexp.MustCompile(`^INSERT INTO (\w+) \(([^)]+)\)`)

// LoadRows is QueueRows for an INSERT that names its columns and has a parameter for each. In a bulk
// transaction every row must be new, whatever the statement says of a conflict.
func LoadRows[T any](tx *Tx, query string, rows []T, columns func(T) []any) {
	if tx.bulk == nil || len(rows) == 0 {
		QueueRows(tx, query, rows, columns)
		return
	}
	into := insertInto.FindStringSubmatch(query)
	if !slices.Contains(tx.bulk.loaded, into[1]) {
		tx.bulk.loaded = append(tx.bulk.loaded, into[1])
		tx.Fail(tx.unindex(into[1]))
	}
	if tx.db.Postgres == nil {
		QueueRows(tx, query, rows, columns)
		return
	}
	values := make([][]any, len(rows))
	for i, row := range rows {
		values[i] = columns(row)
	}
	tx.mu.Lock()
	defer tx.mu.Unlock()
	tx.queue = append(tx.queue, statement{copy: func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.CopyFrom(ctx, pgx.Identifier{into[1]}, strings.Fields(strings.ReplaceAll(into[2], ",", " ")), pgx.CopyFromRows(values))
		return err
	}})
}

// QueueSearch is Queue for a statement that looks up rows of LoadRows. A bulk transaction runs it
// at the commit, once the indexes are back, as it would else read a whole table for each row.
func (tx *Tx) QueueSearch(query string, args ...any) {
	if tx.bulk == nil {
		tx.Queue(query, args...)
		return
	}
	tx.bulk.searches = append(tx.bulk.searches, tx.db.statement(query, args, nil))
}

// These give the statement that drops each index of a table, and the one that makes it again. They
// leave out what could not be made again as it is.
const (
	// SQLite prepares a statement on a connection that still sees the index.
	indexesOnSQLite = `SELECT 'DROP INDEX "' || name || '"', replace(sql, 'INDEX ', 'INDEX IF NOT EXISTS ')
		FROM sqlite_schema WHERE type = 'index' AND sql IS NOT NULL AND tbl_name = ?`
	indexesOnPostgres = `
		SELECT CASE WHEN k.oid IS NULL THEN format('DROP INDEX %s', indexrelid::regclass)
		            ELSE format('ALTER TABLE %s DROP CONSTRAINT %I', indrelid::regclass, conname) END,
		       CASE WHEN k.oid IS NULL THEN pg_get_indexdef(indexrelid)
		            ELSE format('ALTER TABLE %s ADD CONSTRAINT %I %s', indrelid::regclass, conname, pg_get_constraintdef(k.oid)) END
		FROM pg_index JOIN pg_class c ON c.oid = indexrelid LEFT JOIN pg_constraint k ON conindid = indexrelid AND contype = 'p'
		WHERE indrelid = CAST(? AS TEXT)::regclass AND pg_has_role(relowner, 'USAGE') AND relkind = 'i' AND reltablespace = 0
		AND reloptions IS NULL AND NOT indisreplident AND NOT EXISTS (SELECT 1 FROM pg_constraint WHERE conindid = indexrelid AND contype <> 'p')`
)

// unindex drops a table's indexes until the commit, since one sort costs less than a descent for each row.
func (tx *Tx) unindex(table string) error {
	// A large table has the rows of others, as OpenFGA's may.
	if _, isLarge, err := First(tx.bulk.ctx, tx, Value[int64], `SELECT 1 FROM `+table+` LIMIT 1 OFFSET 1000`); isLarge || err != nil {
		return err
	}
	indexes, err := Collect(tx.bulk.ctx, tx, func(row Row) (statements [2]string, err error) {
		err = row.Scan(&statements[0], &statements[1])
		return statements, err
	}, tx.Dialect(indexesOnSQLite, indexesOnPostgres), table)
	for _, statements := range indexes {
		tx.Queue(statements[0])
		tx.bulk.rebuild = append(tx.bulk.rebuild, tx.db.statement(statements[1], nil, nil))
	}
	return err
}

// Send runs what is queued, so that a long transaction need not hold it.
func (tx *Tx) Send(ctx context.Context) error {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	return tx.send(ctx)
}

// Empty reads as a database in which every query finds nothing.
type Empty struct{}

// Query implements Reader.
func (Empty) Query(ctx context.Context, _ string, _ []any, _ func(Row) error) error { return ctx.Err() }
