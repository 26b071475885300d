package remote

import (
	"context"
	"errors"
	"fmt"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/remit-authz/remit/internal/openfga"
)

// smallestWrite has room for a move, which must be one write, and the two position tuples.
const smallestWrite = 4

// Start refuses a server that is too old or too limited. OpenFGA does not say its version, so it
// is asked to delete tuples that are not there, which it can overlook since 1.10.
func (o *outbox) Start(ctx context.Context) error {
	deletes := &openfgav1.WriteRequestDeletes{OnMissing: "ignore"}
	for i := range smallestWrite {
		key := openfga.Position(o.databaseID, fmt.Sprint("never-", i))
		deletes.TupleKeys = append(deletes.TupleKeys, &openfgav1.TupleKeyWithoutCondition{Object: key.Object, Relation: key.Relation, User: key.User})
	}
	_, err := o.server.service.Write(ctx, &openfgav1.WriteRequest{StoreId: o.storeID, AuthorizationModelId: o.modelID, Deletes: deletes})
	switch status.Code(err) {
	case codes.Code(openfgav1.ErrorCode_write_failed_due_to_invalid_input):
		return errors.New("the OpenFGA server is too old: Remit needs 1.10 or later")
	case codes.Code(openfgav1.ErrorCode_exceeded_entity_limit):
		return fmt.Errorf("the OpenFGA server takes too few tuples in a write: set its --max-tuples-per-write to at least %d", smallestWrite)
	}
	// Any other fault is for the calls that need the server to report.
	return nil
}
