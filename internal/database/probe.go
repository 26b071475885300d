package database

import "context"

// tryWritersLock holds the lock only until the end of its round trip. Under a stricter isolation, the
// query after it would see a moment before the lock was tried. The second lock is the one that a column's
// default takes for the writers of earlier versions.
const tryWritersLock = `SELECT current_setting('transaction_isolation') = 'read committed'
	AND pg_try_advisory_xact_lock_shared(` + writersLock + `) AND pg_try_advisory_xact_lock_shared(x'72656d697403'::bigint)`

// Probe is a Reader that tries the writers' lock on PostgreSQL before each query, in one round trip.
type Probe struct {
	db *DB
	// IsLockFree says that no writer had the lock while the last query ran.
	IsLockFree bool
}

// Probe returns one for a single goroutine.
func (db *DB) Probe() *Probe { return &Probe{db: db} }

// Query implements Reader.
func (p *Probe) Query(ctx context.Context, query string, args []any, each func(Row) error) error {
	if p.db.Postgres == nil {
		return p.db.Query(ctx, query, args, each)
	}
	return p.db.runOnPostgres(ctx, statement{text: tryWritersLock, each: func(row Row) error { return row.Scan(&p.IsLockFree) }}, p.db.statement(query, args, each))
}
