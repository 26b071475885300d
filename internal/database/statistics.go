package database

import (
	"cmp"
	"context"
	"errors"
)

// FixStatistics gives SQLite's planner db.Statistics and no others. ANALYZE replaces them with
// those of a moment, by which a table that has since grown would be scanned.
func (db *DB) FixStatistics(ctx context.Context) error {
	if db.Postgres != nil {
		return nil
	}
	// This creates the table if there is none, and has the connection load it.
	const load = `ANALYZE sqlite_schema`
	wanted, stored := cmp.Or(db.Statistics, `SELECT '', '', '' WHERE FALSE`), `SELECT * FROM sqlite_stat1`
	same, _, _ := First(ctx, db, Value[bool], `SELECT NOT EXISTS (`+stored+` EXCEPT `+wanted+`) AND NOT EXISTS (`+wanted+` EXCEPT `+stored+`)`)
	if same {
		return nil
	}
	db.file.writer.Lock()
	defer db.file.writer.Unlock()
	tx, err := db.SQL.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	// A change of the schema makes the other connections load it too.
	replace := `DROP TABLE IF EXISTS sqlite_stat1; DROP TABLE IF EXISTS sqlite_stat4; ` + load + `; INSERT INTO sqlite_stat1 ` + wanted + `; ` + load //nolint:gosec // no input
	if _, err := tx.ExecContext(ctx, replace); err != nil {
		return errors.Join(err, tx.Rollback())
	}
	return tx.Commit()
}
