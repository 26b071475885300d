package remote

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"time"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/openfga/protocol"
)

// senderPatience is how long a store may stand still while a running server sends it tuples.
const senderPatience = 2 * time.Second

// Compare leaves out the keys that change while it reads the store.
func (o *outbox) Compare(ctx context.Context, tx *database.Tx, wanted map[openfga.Key]time.Time) ([]openfga.Difference, error) {
	newest, _, err := extent(ctx, tx)
	if err != nil {
		return nil, err
	}
	o.awaitSenders(ctx, newest)
	stored, err := o.Read(ctx, openfga.Key{})
	if err != nil {
		return nil, err
	}
	changed, err := o.keysChangedAfter(ctx, newest)
	if err != nil {
		return nil, err
	}
	position := openfga.Position(o.databaseID, "").Object
	found := slices.DeleteFunc(openfga.Differences(wanted, stored), func(d openfga.Difference) bool {
		return d.Object == position || changed[d.Key]
	})
	return found, o.findAuthors(ctx, found)
}

// awaitSenders returns once the store has taken an entry, or has stopped on the way there.
func (o *outbox) awaitSenders(ctx context.Context, entry int64) {
	var last position
	for moved := time.Now(); time.Since(moved) < senderPatience; time.Sleep(senderPatience / 40) {
		if at, err := o.locate(ctx); err != nil || at.hasTaken(entry) {
			return
		} else if at != last {
			last, moved = at, time.Now()
		}
	}
}

func (o *outbox) keysChangedAfter(ctx context.Context, number int64) (map[openfga.Key]bool, error) {
	changed := map[openfga.Key]bool{}
	for {
		later, err := entries(ctx, o.db, number+1)
		for _, e := range later {
			if number++; e.number != number {
				return nil, errors.New("too many changes were made during the comparison: run it again when there are fewer")
			}
			for _, step := range e.steps {
				changed[step.Key] = true
			}
		}
		if len(later) < entriesPerRead {
			return changed, err
		}
	}
}

// findAuthors reads the store's history. Each of Remit's writes moves the position, and all the
// changes of one write have one timestamp.
func (o *outbox) findAuthors(ctx context.Context, found []openfga.Difference) error {
	written, moved := map[openfga.Key]time.Time{}, map[time.Time]bool{}
	for _, d := range found {
		if d.Wanted == nil {
			written[d.Key] = time.Time{}
		}
	}
	position := openfga.Position(o.databaseID, "").Object
	request := &openfgav1.ReadChangesRequest{StoreId: o.storeID, PageSize: wrapperspb.Int32(protocol.MaxPageSize)}
	for more := len(written) > 0; more; {
		page, err := o.server.service.ReadChanges(ctx, request)
		if err != nil {
			return fmt.Errorf("OpenFGA: read the history of the store: %w", err)
		}
		for _, change := range page.GetChanges() {
			key, at := protocol.TupleOf(change.GetTupleKey()).Key, change.GetTimestamp().AsTime()
			if _, extra := written[key]; extra && change.GetOperation() == openfgav1.TupleOperation_TUPLE_OPERATION_WRITE {
				written[key] = at
			} else if key.Object == position {
				moved[at] = true
			}
		}
		request.ContinuationToken = page.GetContinuationToken()
		more = len(page.GetChanges()) == protocol.MaxPageSize && request.GetContinuationToken() != ""
	}
	for i, d := range found {
		switch at, extra := written[d.Key]; {
		case extra && at.IsZero():
			found[i].Author = openfga.ByUnknown
		case extra && !moved[at]:
			found[i].Author = openfga.ByAnother
		}
	}
	return nil
}

// Rejoin starts the outbox afresh. It first moves the store to a position that nobody knows, so
// that no write which is still on its way can land. Until the commit, the store stays out of step.
func (o *outbox) Rejoin(ctx context.Context, tx *database.Tx) error {
	newest, _, err := extent(ctx, tx)
	if err != nil {
		return err
	}
	found, err := o.Read(ctx, openfga.Position(o.databaseID, ""))
	if err != nil {
		return err
	}
	var old []openfga.Key
	for _, tuple := range found {
		old = append(old, tuple.Key)
	}
	to := positionAt(newest+1, rand.Text(), 0)
	tx.Queue(`DELETE FROM remit_openfga_outbox`)
	tx.Queue(`INSERT INTO remit_openfga_outbox VALUES (?, '[]', ?, TRUE)`, to.entry, to.nonce)
	return o.Write(ctx, []openfga.Tuple{{Key: openfga.Position(o.databaseID, to.text)}}, old)
}
