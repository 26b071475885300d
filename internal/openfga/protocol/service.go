// Package protocol implements package openfga's interfaces in OpenFGA's own messages.
// The embedded and the remote adapter differ only in how they deliver them.
//
// It may import openfga and model.
package protocol

import (
	"context"
	"errors"
	"fmt"
	"unicode/utf8"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/remit-authz/remit/internal/openfga"
)

// Service is the part of OpenFGA's API that Remit uses. A refusal by OpenFGA is an
// error with OpenFGA's gRPC status.
type Service interface {
	ListStores(context.Context, *openfgav1.ListStoresRequest) (*openfgav1.ListStoresResponse, error)
	GetStore(context.Context, *openfgav1.GetStoreRequest) (*openfgav1.GetStoreResponse, error)
	CreateStore(context.Context, *openfgav1.CreateStoreRequest) (*openfgav1.CreateStoreResponse, error)
	ReadAuthorizationModels(context.Context, *openfgav1.ReadAuthorizationModelsRequest) (*openfgav1.ReadAuthorizationModelsResponse, error)
	WriteAuthorizationModel(context.Context, *openfgav1.WriteAuthorizationModelRequest) (*openfgav1.WriteAuthorizationModelResponse, error)
	Check(context.Context, *openfgav1.CheckRequest) (*openfgav1.CheckResponse, error)
	BatchCheck(context.Context, *openfgav1.BatchCheckRequest) (*openfgav1.BatchCheckResponse, error)
	Write(context.Context, *openfgav1.WriteRequest) (*openfgav1.WriteResponse, error)
	Read(context.Context, *openfgav1.ReadRequest) (*openfgav1.ReadResponse, error)
}

// The limits of a stock server.
const (
	MaxPageSize    = 100
	maxBatchChecks = 50
)

// consistency makes a server that has caches or read replicas go past them.
const consistency = openfgav1.ConsistencyPreference_HIGHER_CONSISTENCY

// validText refuses a key that is not UTF-8. OpenFGA leaves that to its transport, so
// an embedded one on SQLite would store what no other can hold or be asked about.
func validText(key openfga.Key) error {
	if !utf8.ValidString(key.Object) || !utf8.ValidString(key.Relation) || !utf8.ValidString(key.User) {
		return fmt.Errorf("the key %q is not UTF-8", key)
	}
	return nil
}

// failure says what was being done, and wraps package openfga's sentinel error or the
// context's where one applies.
func failure(ctx context.Context, doing string, err error) error {
	switch status.Code(err) {
	case codes.Aborted, codes.Code(openfgav1.ErrorCode_write_failed_due_to_invalid_input):
		err = fmt.Errorf("%w: %s", openfga.ErrConflict, status.Convert(err).Message())
	case codes.Code(openfgav1.NotFoundErrorCode_store_id_not_found), codes.Code(openfgav1.ErrorCode_authorization_model_not_found):
		err = fmt.Errorf("%w: %s", openfga.ErrNotFound, status.Convert(err).Message())
	case codes.Code(openfgav1.ErrorCode_exceeded_entity_limit):
		err = fmt.Errorf("%w: %s", openfga.ErrTooMany, status.Convert(err).Message())
	case codes.Code(openfgav1.ErrorCode_validation_error):
		err = fmt.Errorf("%w: %s", openfga.ErrInvalid, status.Convert(err).Message())
	default:
		if ctx.Err() != nil {
			err = ctx.Err()
		} else if hidden := hiddenCause(err); hidden != nil {
			err = hidden
		}
	}
	return fmt.Errorf("OpenFGA: %s: %w", doing, err)
}

// hiddenCause returns what an embedded OpenFGA's "Internal Server Error" stands for.
func hiddenCause(err error) error {
	if status.Code(err) != codes.Code(openfgav1.InternalErrorCode_internal_error) {
		return nil
	}
	return errors.Unwrap(err)
}
