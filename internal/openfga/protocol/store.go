package protocol

import (
	"cmp"
	"context"
	"fmt"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/remit-authz/remit/internal/openfga"
)

type store struct {
	service     Service
	id, modelID string
}

func (s *store) Write(ctx context.Context, writes []openfga.Tuple, deletes []openfga.Key) error {
	switch count := len(writes) + len(deletes); {
	case count == 0:
		return nil
	case count > openfga.MaxWrite:
		return fmt.Errorf("a write of %d tuples is past the limit of %d", count, openfga.MaxWrite)
	}
	request := &openfgav1.WriteRequest{StoreId: s.id, AuthorizationModelId: s.modelID}
	if len(writes) > 0 {
		request.Writes = &openfgav1.WriteRequestWrites{OnDuplicate: "ignore"}
	}
	for _, tuple := range writes {
		if err := validText(tuple.Key); err != nil {
			return err
		}
		condition, err := ExpiryCondition(tuple.ExpiresAt)
		if err != nil {
			return fmt.Errorf("write %v: %w", tuple.Key, err)
		}
		request.Writes.TupleKeys = append(request.Writes.TupleKeys,
			&openfgav1.TupleKey{Object: tuple.Object, Relation: tuple.Relation, User: tuple.User, Condition: condition})
	}
	if len(deletes) > 0 {
		request.Deletes = &openfgav1.WriteRequestDeletes{OnMissing: "error"}
	}
	for _, key := range deletes {
		if err := validText(key); err != nil {
			return err
		}
		request.Deletes.TupleKeys = append(request.Deletes.TupleKeys,
			&openfgav1.TupleKeyWithoutCondition{Object: key.Object, Relation: key.Relation, User: key.User})
	}
	if _, err := s.service.Write(ctx, request); err != nil {
		return failure(ctx, "write", err)
	}
	return nil
}

func (s *store) Read(ctx context.Context, filter openfga.Key) ([]openfga.Tuple, error) {
	if err := validText(filter); err != nil {
		return nil, err
	}
	request := &openfgav1.ReadRequest{StoreId: s.id, PageSize: wrapperspb.Int32(MaxPageSize), Consistency: consistency}
	if filter != (openfga.Key{}) {
		request.TupleKey = &openfgav1.ReadRequestTupleKey{Object: filter.Object, Relation: filter.Relation, User: filter.User}
	}
	var tuples []openfga.Tuple
	for {
		page, err := s.service.Read(ctx, request)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, failure(ctx, "read", err)
		}
		for _, stored := range page.GetTuples() {
			// On SQLite, a filter for "group:x" also finds "group:x#member".
			if filter.User == "" || stored.GetKey().GetUser() == filter.User {
				tuples = append(tuples, TupleOf(stored.GetKey()))
			}
		}
		if request.ContinuationToken = page.GetContinuationToken(); request.GetContinuationToken() == "" {
			return tuples, nil
		}
	}
}
