package remote

import (
	"context"
	"net/http"
	"net/url"
	"strconv"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	sdk "github.com/openfga/go-sdk"
)

func onStore(operation, method, storeID, path string) sdk.APIExecutorRequest {
	return sdk.APIExecutorRequest{
		OperationName:  operation,
		Method:         method,
		Path:           "/stores/{store_id}" + path,
		PathParameters: map[string]string{"store_id": storeID},
	}
}

func (s *service) ListStores(ctx context.Context, r *openfgav1.ListStoresRequest) (*openfgav1.ListStoresResponse, error) {
	route := sdk.APIExecutorRequest{OperationName: "ListStores", Method: http.MethodGet, Path: "/stores"}
	route.QueryParameters = url.Values{
		"name":               {r.GetName()},
		"page_size":          {strconv.Itoa(int(r.GetPageSize().GetValue()))},
		"continuation_token": {r.GetContinuationToken()},
	}
	reply := &openfgav1.ListStoresResponse{}
	return reply, s.call(ctx, s.reads, route, nil, reply)
}

func (s *service) CreateStore(ctx context.Context, r *openfgav1.CreateStoreRequest) (*openfgav1.CreateStoreResponse, error) {
	route := sdk.APIExecutorRequest{OperationName: "CreateStore", Method: http.MethodPost, Path: "/stores"}
	reply := &openfgav1.CreateStoreResponse{}
	return reply, s.call(ctx, s.writes, route, r, reply)
}

func (s *service) GetStore(ctx context.Context, r *openfgav1.GetStoreRequest) (*openfgav1.GetStoreResponse, error) {
	route := onStore("GetStore", http.MethodGet, r.GetStoreId(), "")
	reply := &openfgav1.GetStoreResponse{}
	return reply, s.call(ctx, s.reads, route, nil, reply)
}

func (s *service) ReadAuthorizationModels(ctx context.Context, r *openfgav1.ReadAuthorizationModelsRequest) (*openfgav1.ReadAuthorizationModelsResponse, error) {
	route := onStore("ReadAuthorizationModels", http.MethodGet, r.GetStoreId(), "/authorization-models")
	route.QueryParameters = url.Values{"page_size": {strconv.Itoa(int(r.GetPageSize().GetValue()))}}
	reply := &openfgav1.ReadAuthorizationModelsResponse{}
	return reply, s.call(ctx, s.reads, route, nil, reply)
}

func (s *service) WriteAuthorizationModel(ctx context.Context, r *openfgav1.WriteAuthorizationModelRequest) (*openfgav1.WriteAuthorizationModelResponse, error) {
	route := onStore("WriteAuthorizationModel", http.MethodPost, r.GetStoreId(), "/authorization-models")
	reply := &openfgav1.WriteAuthorizationModelResponse{}
	return reply, s.call(ctx, s.writes, route, r, reply)
}

func (s *service) Check(ctx context.Context, r *openfgav1.CheckRequest) (*openfgav1.CheckResponse, error) {
	route := onStore("Check", http.MethodPost, r.GetStoreId(), "/check")
	reply := &openfgav1.CheckResponse{}
	return reply, s.call(ctx, s.reads, route, r, reply)
}

func (s *service) BatchCheck(ctx context.Context, r *openfgav1.BatchCheckRequest) (*openfgav1.BatchCheckResponse, error) {
	route := onStore("BatchCheck", http.MethodPost, r.GetStoreId(), "/batch-check")
	reply := &openfgav1.BatchCheckResponse{}
	return reply, s.call(ctx, s.reads, route, r, reply)
}

func (s *service) Write(ctx context.Context, r *openfgav1.WriteRequest) (*openfgav1.WriteResponse, error) {
	route := onStore("Write", http.MethodPost, r.GetStoreId(), "/write")
	reply := &openfgav1.WriteResponse{}
	return reply, s.call(ctx, s.writes, route, r, reply)
}

func (s *service) Read(ctx context.Context, r *openfgav1.ReadRequest) (*openfgav1.ReadResponse, error) {
	route := onStore("Read", http.MethodPost, r.GetStoreId(), "/read")
	reply := &openfgav1.ReadResponse{}
	return reply, s.call(ctx, s.reads, route, r, reply)
}

func (s *service) ReadChanges(ctx context.Context, r *openfgav1.ReadChangesRequest) (*openfgav1.ReadChangesResponse, error) {
	route := onStore("ReadChanges", http.MethodGet, r.GetStoreId(), "/changes")
	route.QueryParameters = url.Values{
		"page_size":          {strconv.Itoa(int(r.GetPageSize().GetValue()))},
		"continuation_token": {r.GetContinuationToken()},
	}
	reply := &openfgav1.ReadChangesResponse{}
	return reply, s.call(ctx, s.reads, route, nil, reply)
}
