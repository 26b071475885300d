package database

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	// rowsPerStatement and valuesPerSend keep what is sent at once within a socket's buffer, so
	// that a process that is paused leaves no transaction in the middle of a statement.
	rowsPerStatement = 64
	valuesPerSend    = 2048
	heartbeat        = time.Second
)

// ErrRolledBack reports a transaction of which nothing was committed.
var ErrRolledBack = errors.New("the transaction was rolled back")

// session is the connection of one transaction.
type session interface {
	run(ctx context.Context, statements ...statement) error
	// end commits or rolls back, and gives the connection up.
	end(ctx context.Context, commit bool) error
}

// Tx is a transaction. It keeps its first error, and does nothing after it. It is safe for
// concurrent use.
type Tx struct {
	db   *DB
	bulk *bulk

	mu      sync.Mutex
	session session
	// queue is sent with the next query, or with the commit.
	queue []statement
	err   error
}

// Snapshot begins a transaction that reads one moment, that of its first query. It neither
// waits for a writer nor holds one up.
func (db *DB) Snapshot(ctx context.Context) (*Tx, error) {
	return db.begin(ctx, true, `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY`, `SET LOCAL idle_in_transaction_session_timeout = 0`)
}

// Begin begins a transaction that writes, and whose commit waits for the disk. One such runs at
// a time: on PostgreSQL from its first query, and on SQLite from its first write.
func (db *DB) Begin(ctx context.Context) (*Tx, error) {
	tx, err := db.begin(ctx, false, `BEGIN ISOLATION LEVEL READ COMMITTED`, lockWriters)
	if err == nil && db.Postgres != nil {
		time.AfterFunc(heartbeat, tx.keepAlive)
	}
	return tx, err
}

func (db *DB) begin(ctx context.Context, readOnly bool, onPostgres ...string) (_ *Tx, err error) {
	select {
	case db.transactions <- struct{}{}:
	case <-ctx.Done():
		return nil, fmt.Errorf("wait for a connection: %w", ctx.Err())
	}
	tx := &Tx{db: db}
	if db.Postgres == nil {
		tx.session = &sqliteSession{file: db.file, readOnly: readOnly}
		return tx, nil
	}
	if tx.session, err = db.acquire(ctx); err != nil {
		<-db.transactions
		return nil, err
	}
	for _, text := range onPostgres {
		tx.Queue(text)
	}
	return tx, nil
}

// keepAlive tells PostgreSQL that a writer which sends nothing is still at work.
func (tx *Tx) keepAlive() {
	// A statement under way may keep the lock for longer than the time that this one gets.
	tx.mu.Lock()
	defer tx.mu.Unlock()
	ctx, cancel := context.WithTimeout(context.Background(), ConnectTimeout)
	defer cancel()
	if tx.err == nil {
		tx.err = tx.session.run(ctx, statement{text: `SELECT 1`})
		time.AfterFunc(heartbeat, tx.keepAlive)
	}
}

// Dialect is that of the transaction's DB.
func (tx *Tx) Dialect(sqlite, postgres string) string { return tx.db.Dialect(sqlite, postgres) }

// Queue adds a statement. Every later query sees its effect.
func (tx *Tx) Queue(query string, args ...any) {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	tx.queue = append(tx.queue, tx.db.statement(query, args, nil))
}

// QueueRows adds a statement for some rows, in which "VALUES (…)" is written for one.
func QueueRows[T any](tx *Tx, query string, rows []T, columns func(T) []any) {
	size := rowsPerStatement
	if tx.db.Postgres == nil {
		size = 1 // There is no round trip to save.
	}
	before, after, _ := strings.Cut(query, "VALUES ")
	values, _, _ := strings.Cut(after, " ON CONFLICT")
	for chunk := range slices.Chunk(rows, size) {
		args, text := columns(chunk[0]), query
		for _, row := range chunk[1:] {
			args = append(args, columns(row)...)
		}
		if len(chunk) > 1 {
			text = before + "VALUES " + strings.Repeat(values+", ", len(chunk)-1) + after
		}
		tx.Queue(text, args...)
	}
}

// Fail makes an error the transaction's, unless it is nil.
func (tx *Tx) Fail(err error) {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	if tx.err == nil {
		tx.err = err
	}
}

// Err returns the error that keeps the transaction from committing, if any.
func (tx *Tx) Err() error {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	return tx.err
}

// Query implements Reader.
func (tx *Tx) Query(ctx context.Context, query string, args []any, each func(Row) error) error {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	if err := ctx.Err(); err != nil {
		return err
	}
	tx.queue = append(tx.queue, tx.db.statement(query, args, each))
	return tx.send(ctx)
}

func (tx *Tx) send(ctx context.Context) error {
	for rest := tx.queue; len(rest) > 0 && tx.err == nil; {
		count := 1
		for values := len(rest[0].args); count < len(rest) && values < valuesPerSend && rest[0].copy == nil && rest[count].copy == nil; count++ {
			values += len(rest[count].args)
		}
		tx.err, rest = tx.session.run(ctx, rest[:count]...), rest[count:]
	}
	tx.queue = nil
	return tx.err
}

// Commit ends the transaction. After an error other than ErrRolledBack, it may have committed.
func (tx *Tx) Commit(ctx context.Context) error {
	defer tx.Rollback()
	tx.mu.Lock()
	defer tx.mu.Unlock()
	if tx.bulk != nil {
		tx.queue = slices.Concat(tx.queue, tx.bulk.rebuild, tx.bulk.searches)
	}
	if err := tx.send(ctx); err != nil {
		return fmt.Errorf("%w: %w", ErrRolledBack, err)
	}
	return tx.end(ctx, true)
}

// Rollback ends the transaction, unless it has ended.
func (tx *Tx) Rollback() {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	if tx.session != nil {
		ctx, cancel := context.WithTimeout(context.Background(), heartbeat)
		defer cancel()
		_ = tx.end(ctx, false) // A connection that cannot roll back is closed, which does.
	}
}

func (tx *Tx) end(ctx context.Context, commit bool) error {
	err := tx.session.end(ctx, commit)
	tx.session, tx.err = nil, errors.New("the transaction has ended")
	<-tx.db.transactions
	return err
}
