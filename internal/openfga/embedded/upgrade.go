package embedded

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strconv"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/model"
)

// Start takes over from 75f112c, which wrote tuples through an outbox. It finishes what is left
// there. Replicas of that release answer only while they find the position tuple, so it stays
// for as long as a session might be one of theirs.
func (m *mirror) Start(ctx context.Context) error {
	if found, err := m.Read(ctx, m.position); len(found) == 0 || err != nil {
		return err
	}
	tx, err := m.db.Begin(ctx)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	inUse, _, _ := database.First(ctx, tx, database.Value[bool], m.db.Dialect(`SELECT FALSE`, `SELECT EXISTS (SELECT 1 FROM pg_stat_activity
		WHERE datname = current_database() AND usename = session_user AND application_name <> 'remit' AND pid <> pg_backend_pid())`))
	unsent, err := database.Collect(ctx, tx, func(row database.Row) (steps []openfga.Step, err error) {
		batch, err := database.Value[string](row)
		return steps, errors.Join(err, json.Unmarshal([]byte(batch), &steps))
	}, `SELECT batch FROM remit_openfga_outbox WHERE NOT sent ORDER BY position`)
	if err != nil || inUse && len(unsent) == 0 {
		return err
	}
	if len(unsent) > 0 && m.db.Postgres != nil {
		tx.Queue(`LOCK TABLE tuple IN EXCLUSIVE MODE`) // A paused replica may still be sending them.
	}
	tx.Queue(`DELETE FROM remit_openfga_outbox`)
	tx.Queue(`DELETE FROM tuple WHERE store = ? AND object_type = ? AND object_id = ?`, m.store, model.JournalType, m.databaseID)
	steps := slices.Concat(unsent...)
	if inUse {
		last, _, _ := database.First(ctx, tx, database.Value[int64], `SELECT last_batch FROM remit_changes ORDER BY seq DESC LIMIT 1`)
		steps = append(steps, openfga.Step{Tuple: openfga.Tuple{Key: openfga.Position(m.databaseID, strconv.FormatInt(last, 10))}})
	}
	tx.Fail(m.write(tx, steps))
	return tx.Commit(ctx)
}
