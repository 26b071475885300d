package remote

import (
	"context"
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

// history is what a store's changelog says of some tuples. Each of Remit's writes moves the
// position, and all the changes of one write have one timestamp.
type history struct {
	// written has when each tuple was last written, or zero.
	written map[openfga.Key]time.Time
	// moved has the times of Remit's writes.
	moved map[time.Time]bool
}

// isExact reports whether the times have fractions of a second. On MySQL they do not.
func (h history) isExact() bool {
	whole := 0
	for at := range h.moved {
		if at.Nanosecond() == 0 {
			whole++
		}
	}
	return 2*whole < len(h.moved)
}

// findAuthors says who wrote each tuple that is stored and not wanted.
func (o *outbox) findAuthors(ctx context.Context, found []openfga.Difference) error {
	if !slices.ContainsFunc(found, func(d openfga.Difference) bool { return d.Wanted == nil }) {
		return nil
	}
	h, err := o.readHistory(ctx, found)
	if err != nil {
		return err
	}
	unsent, known, err := o.unsentKeys(ctx)
	exact := h.isExact()
	for i, d := range found {
		switch at := h.written[d.Key]; {
		case d.Wanted != nil, unsent[d.Key], h.moved[at] && exact:
			found[i].Author = openfga.ByRemit
		case at.IsZero(), h.moved[at], !known:
			found[i].Author = openfga.ByUnknown
		default:
			found[i].Author = openfga.ByAnother
		}
	}
	return err
}

// unsentKeys returns those whose steps the store may lack: Remit may have granted and revoked
// what another wrote first. They are all known only while the store is in step.
func (o *outbox) unsentKeys(ctx context.Context) (_ map[openfga.Key]bool, known bool, _ error) {
	at, err := o.locate(ctx)
	inStep := err == nil
	if !inStep && !errors.Is(err, openfga.ErrMismatch) {
		return nil, false, err
	}
	oldest, _, err := database.First(ctx, o.db, database.Value[int64], `SELECT COALESCE(MIN(position), 0) FROM remit_openfga_outbox`)
	if err != nil {
		return nil, false, err
	}
	_, sent, err := extent(ctx, o.db)
	if err != nil {
		return nil, false, err
	}
	unsent, err := o.keysChangedAfter(ctx, max(oldest-1, min(sent, at.next()-1)))
	return unsent, inStep, err
}

func (o *outbox) readHistory(ctx context.Context, of []openfga.Difference) (history, error) {
	h := history{written: map[openfga.Key]time.Time{}, moved: map[time.Time]bool{}}
	for _, d := range of {
		h.written[d.Key] = time.Time{}
	}
	position := openfga.Position(o.databaseID, "").Object
	request := &openfgav1.ReadChangesRequest{StoreId: o.storeID, PageSize: wrapperspb.Int32(protocol.MaxPageSize)}
	for {
		page, err := o.server.service.ReadChanges(ctx, request)
		if err != nil {
			return h, fmt.Errorf("OpenFGA: read the history of the store: %w", err)
		}
		for _, change := range page.GetChanges() {
			key, at := protocol.TupleOf(change.GetTupleKey()).Key, change.GetTimestamp().AsTime()
			if _, asked := h.written[key]; asked && change.GetOperation() == openfgav1.TupleOperation_TUPLE_OPERATION_WRITE {
				h.written[key] = at
			} else if key.Object == position {
				h.moved[at] = true
			}
		}
		if request.ContinuationToken = page.GetContinuationToken(); len(page.GetChanges()) < protocol.MaxPageSize || request.GetContinuationToken() == "" {
			return h, nil
		}
	}
}
