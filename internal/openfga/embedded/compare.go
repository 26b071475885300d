package embedded

import (
	"context"
	"time"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/openfga/protocol"
)

func (m *mirror) Compare(ctx context.Context, tx *database.Tx, wanted map[openfga.Key]time.Time) ([]openfga.Difference, error) {
	stored, err := database.Collect(ctx, tx, func(row database.Row) (openfga.Tuple, error) {
		tuple, err := scanTuple(row)
		return protocol.TupleOf(tuple), err
	}, m.selectWhere(`store = ? AND `+isNot), m.store, m.position.Object)
	if err != nil {
		return nil, err
	}
	return openfga.Differences(wanted, stored), nil
}

func (m *mirror) Rejoin(_ context.Context, tx *database.Tx) error {
	tx.Queue(`DELETE FROM remit_openfga_outbox`)
	return nil
}
