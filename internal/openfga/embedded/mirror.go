package embedded

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/oklog/ulid/v2"
	"github.com/openfga/openfga/pkg/server"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
)

const (
	// changelogKept is how far behind a stock client that reads changes may fall.
	changelogKept = 24 * time.Hour
	// growthInterval is how many tuples are written between looks at the table's size.
	growthInterval = 500
	// isNot matches the tuples of every object but one.
	isNot = `object_type || ':' || object_id <> ?`
)

type mirror struct {
	openfga.Store
	tables
	// position finds the tuple that 75f112c kept, which stands for no fact.
	position            openfga.Key
	databaseID, modelID string
	inProcess           *server.Server
	staged              atomic.Int64
}

// Mirror implements openfga.Server.
func (s *Server) Mirror(db *database.DB, databaseID, storeID, modelID string) openfga.Mirror {
	return &mirror{
		Store: s.Store(storeID, modelID), tables: tablesOf(db, storeID), position: openfga.Position(databaseID, ""),
		databaseID: databaseID, modelID: modelID, inProcess: s.inProcess,
	}
}

func (m *mirror) Follows(ctx context.Context, key openfga.Key, supposed ...openfga.Key) (bool, error) {
	return m.follows(seeingOnly(ctx), key, supposed)
}

func (m *mirror) IsEmbedded() bool { return true }

func (m *mirror) Claim(ctx context.Context, _ func() (string, error)) (bool, error) {
	_, used, err := database.First(ctx, m.db, database.Value[int64], `SELECT 1 FROM tuple WHERE store = ? AND `+isNot+` LIMIT 1`, m.store, m.position.Object)
	return !used && err == nil, err
}

func (m *mirror) Stage(tx *database.Tx, steps []openfga.Step) error {
	m.staged.Add(int64(len(steps)))
	return m.write(tx, steps)
}

// Deliver has nothing to send. If the statistics cannot be renewed, that costs only speed.
func (m *mirror) Deliver(ctx context.Context) error {
	if m.db.Postgres != nil && m.staged.Load() >= growthInterval {
		m.staged.Store(0)
		_ = analyzeIfDoubled(ctx, m.db)
	}
	return nil
}

func (m *mirror) Verify(ctx context.Context) error {
	// Only a remote OpenFGA's outbox has nonces.
	own, _, err := database.First(ctx, m.db, database.Value[bool], `
		SELECT EXISTS (SELECT 1 FROM store WHERE id = ?) AND NOT EXISTS (SELECT 1 FROM remit_openfga_outbox WHERE nonce <> '')`, m.store)
	if !own && err == nil {
		return fmt.Errorf("%w: the database was used with a remote OpenFGA", openfga.ErrMismatch)
	}
	return err
}

func (m *mirror) Trim(ctx context.Context) error {
	var oldest ulid.ULID
	if err := oldest.SetTime(ulid.Timestamp(time.Now().Add(-changelogKept))); err != nil {
		return err
	}
	// A part at a time, so that no change waits long for the file.
	for {
		upTo, more, err := database.First(ctx, m.db, database.Value[string],
			`SELECT ulid FROM changelog WHERE store = ? AND ulid < ? ORDER BY ulid LIMIT 1 OFFSET 5000`, m.store, oldest.String())
		if err != nil {
			return err
		}
		if !more {
			upTo = oldest.String()
		}
		if err := m.db.Exec(ctx, `DELETE FROM changelog WHERE store = ? AND ulid < ?`, m.store, upTo); err != nil {
			return err
		}
		if !more {
			return m.Start(ctx)
		}
	}
}
