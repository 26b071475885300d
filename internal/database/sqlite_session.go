package database

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
)

func (f *sqliteFile) prepare(ctx context.Context, text string) (*sql.Stmt, error) {
	if f.replaced.Load() {
		return nil, ErrReplaced
	}
	known, ok := f.prepared.Load(text)
	if !ok {
		prepared, err := f.pool.PrepareContext(ctx, text) // closed with the pool
		if err != nil {
			return nil, err
		}
		if known, ok = f.prepared.LoadOrStore(text, prepared); ok {
			_ = prepared.Close() //nolint:sqlclosecheck // another goroutine's is kept
		}
	}
	prepared, _ := known.(*sql.Stmt)
	return prepared, nil
}

func (f *sqliteFile) run(ctx context.Context, st statement) error {
	if st.each == nil {
		f.writer.Lock()
		defer f.writer.Unlock()
	}
	return f.runLocked(ctx, st)
}

// runLocked needs the writer's lock, unless the statement is a query.
func (f *sqliteFile) runLocked(ctx context.Context, st statement) error {
	prepared, err := f.prepare(ctx, st.text)
	if err != nil {
		return err
	}
	return st.runOn(context.WithoutCancel(ctx), prepared)
}

func (st statement) runOn(ctx context.Context, prepared *sql.Stmt) error {
	for i, arg := range st.args {
		switch arg.(type) {
		case []int64, []string, [][]string:
			list, err := json.Marshal(arg)
			if err != nil {
				return err
			}
			st.args[i] = string(list)
		}
	}
	if st.each == nil {
		_, err := prepared.ExecContext(ctx, st.args...)
		return err
	}
	rows, err := prepared.QueryContext(ctx, st.args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for err == nil && rows.Next() {
		err = st.each(rows)
	}
	return errors.Join(err, rows.Err())
}

// sqliteSession locks the file only at its first write. Until then its holder may write
// through the pool, as an embedded OpenFGA does when it stores a model.
type sqliteSession struct {
	file     *sqliteFile
	readOnly bool
	tx       *sql.Tx
	// prepared is nil until the session begins.
	prepared map[string]*sql.Stmt
}

func (s *sqliteSession) run(ctx context.Context, statements ...statement) (err error) {
	ctx = context.WithoutCancel(ctx)
	for _, st := range statements {
		if s.tx == nil && !s.readOnly && st.each != nil {
			return s.file.run(ctx, st) // A query is the last.
		}
		if s.tx == nil {
			if s.prepared = map[string]*sql.Stmt{}; !s.readOnly {
				s.file.writer.Lock()
			}
			if s.tx, err = s.file.pool.BeginTx(ctx, &sql.TxOptions{ReadOnly: s.readOnly}); err != nil {
				return err
			}
		}
		if s.prepared[st.text] == nil {
			shared, err := s.file.prepare(ctx, st.text)
			if err != nil {
				return err
			}
			s.prepared[st.text] = s.tx.StmtContext(ctx, shared)
		}
		if err := st.runOn(ctx, s.prepared[st.text]); err != nil {
			return err
		}
	}
	return nil
}

func (s *sqliteSession) end(_ context.Context, commit bool) error {
	if s.prepared != nil && !s.readOnly {
		defer s.file.writer.Unlock()
	}
	switch {
	case s.tx == nil:
		return nil
	case commit:
		return s.tx.Commit()
	}
	return s.tx.Rollback()
}
