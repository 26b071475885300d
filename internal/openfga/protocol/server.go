package protocol

import (
	"context"
	"fmt"
	"slices"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	"github.com/openfga/language/pkg/go/transformer"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/remit-authz/remit/internal/openfga"
)

// Server is an openfga.Server but for Mirror and Close, which belong to the adapter.
type Server struct {
	service Service
}

// NewServer returns a Server that calls the service.
func NewServer(service Service) *Server { return &Server{service: service} }

// FindStores implements openfga.Server.
func (s *Server) FindStores(ctx context.Context, name string) ([]string, error) {
	var ids []string
	request := &openfgav1.ListStoresRequest{Name: name, PageSize: wrapperspb.Int32(MaxPageSize)}
	for {
		page, err := s.service.ListStores(ctx, request)
		if err != nil {
			return nil, failure(ctx, "list stores", err)
		}
		for _, store := range page.GetStores() {
			if store.GetName() == name {
				ids = append(ids, store.GetId())
			}
		}
		if request.ContinuationToken = page.GetContinuationToken(); request.GetContinuationToken() == "" {
			slices.Sort(ids) // ULIDs sort by age
			return ids, nil
		}
	}
}

// CreateStore implements openfga.Server.
func (s *Server) CreateStore(ctx context.Context, name string) (string, error) {
	created, err := s.service.CreateStore(ctx, &openfgav1.CreateStoreRequest{Name: name})
	if err != nil {
		return "", failure(ctx, "create a store", err)
	}
	return created.GetId(), nil
}

// LatestModel implements openfga.Server.
func (s *Server) LatestModel(ctx context.Context, storeID, dsl string) (string, error) {
	wanted, err := s.modelFor(ctx, storeID, dsl)
	if err != nil {
		return "", err
	}
	page, err := s.service.ReadAuthorizationModels(ctx, &openfgav1.ReadAuthorizationModelsRequest{
		StoreId:  storeID,
		PageSize: wrapperspb.Int32(1),
	})
	if err != nil {
		return "", failure(ctx, "read the latest model", err)
	}
	if models := page.GetAuthorizationModels(); len(models) > 0 && canonical(models[0]) == canonical(wanted) {
		return models[0].GetId(), nil
	}
	return "", nil
}

// WriteModel implements openfga.Server.
func (s *Server) WriteModel(ctx context.Context, storeID, dsl string) (string, error) {
	parsed, err := s.modelFor(ctx, storeID, dsl)
	if err != nil {
		return "", err
	}
	written, err := s.service.WriteAuthorizationModel(ctx, &openfgav1.WriteAuthorizationModelRequest{
		StoreId:         storeID,
		SchemaVersion:   parsed.GetSchemaVersion(),
		TypeDefinitions: parsed.GetTypeDefinitions(),
		Conditions:      parsed.GetConditions(),
	})
	if err != nil {
		return "", failure(ctx, "write the model", err)
	}
	return written.GetAuthorizationModelId(), nil
}

// modelFor parses the DSL and makes sure that the store exists, which OpenFGA does
// not when it reads or writes a model.
func (s *Server) modelFor(ctx context.Context, storeID, dsl string) (*openfgav1.AuthorizationModel, error) {
	parsed, err := transformer.TransformDSLToProto(dsl)
	if err != nil {
		return nil, fmt.Errorf("parse the model: %w", err)
	}
	if _, err := s.service.GetStore(ctx, &openfgav1.GetStoreRequest{StoreId: storeID}); err != nil {
		return nil, failure(ctx, fmt.Sprintf("get store %q", storeID), err)
	}
	return parsed, nil
}

// Store implements openfga.Server.
func (s *Server) Store(storeID, modelID string) openfga.Store {
	return &store{service: s.service, id: storeID, modelID: modelID}
}
