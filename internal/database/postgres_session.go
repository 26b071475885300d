package database

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

type postgresSession struct{ *pgxpool.Conn }

func (db *DB) acquire(ctx context.Context) (postgresSession, error) {
	conn, err := db.Postgres.Acquire(ctx)
	if err != nil && ctx.Err() != nil {
		if stat := db.Postgres.Stat(); stat.AcquiredConns() == stat.MaxConns() {
			err = fmt.Errorf("%w: %w", ErrBusy, err)
		}
	}
	return postgresSession{conn}, err
}

func (db *DB) runOnPostgres(ctx context.Context, statements ...statement) error {
	conn, err := db.acquire(ctx)
	if err != nil {
		return err
	}
	defer conn.Release()
	return conn.run(ctx, statements...)
}

// run sends the statements in one round trip. A copy must come alone.
func (s postgresSession) run(ctx context.Context, statements ...statement) error {
	if copyRows := statements[0].copy; copyRows != nil {
		return copyRows(ctx, s.Conn.Conn())
	}
	var batch pgx.Batch
	for _, st := range statements {
		if queued := batch.Queue(st.text, st.args...); st.each != nil {
			queued.Query(func(rows pgx.Rows) (err error) {
				for err == nil && rows.Next() {
					err = st.each(rows)
				}
				if err = cmp.Or(err, rows.Err()); err == nil && st.after != nil {
					st.after()
				}
				return err
			})
		}
	}
	err := s.SendBatch(ctx, &batch).Close()
	if cause, ok := errors.AsType[*pgconn.PgError](err); ok && cause.Code == readOnlyTransaction {
		_ = s.Conn.Conn().Close(ctx) // A session stays read-only after its database no longer is.
	}
	return err
}

func (s postgresSession) end(ctx context.Context, commit bool) error {
	defer s.Release()
	if !commit {
		_, err := s.Exec(ctx, `ROLLBACK`)
		return err
	}
	_, err := s.Exec(ctx, `COMMIT`)
	if cause, ok := errors.AsType[*pgconn.PgError](err); ok && cause.SeverityUnlocalized == "ERROR" {
		return fmt.Errorf("%w: %w", ErrRolledBack, err)
	}
	return err
}
