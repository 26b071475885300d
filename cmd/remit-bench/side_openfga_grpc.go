package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	"google.golang.org/grpc"

	"github.com/remit-authz/remit/internal/openfga"
)

// sideOverGRPC has its caches on. Its checks skip the gateway through which OpenFGA serves HTTP.
// Its lists and changes do not.
func (s stockStore) sideOverGRPC(ctx context.Context) side {
	over, grpcAddress := s.side(stockGRPC, true), ""
	connect := over.connect
	over.command = func(address string) []string {
		grpcAddress = freeAddress()
		return s.command(address, grpcAddress, true)
	}
	over.connect = func(address string) (client, error) {
		rest, err := connect(address)
		if err != nil {
			return nil, err
		}
		conn, err := dialGRPC(grpcAddress)
		if err != nil {
			return nil, errors.Join(err, rest.Close())
		}
		return openfgaGRPCClient{client: rest, store: s, conn: conn, ctx: withPresharedKey(ctx)}, nil
	}
	return over
}

type openfgaGRPCClient struct {
	client
	store stockStore
	conn  *grpc.ClientConn
	ctx   context.Context //nolint:containedctx // carries the token
}

func (c openfgaGRPCClient) Close() error { return errors.Join(c.conn.Close(), c.client.Close()) }

func (c openfgaGRPCClient) check(questions []question) ([]bool, error) {
	return c.store.answer(questions, c.probe)
}

func (c openfgaGRPCClient) probe(keys []openfga.Key) ([]bool, error) {
	service, checks := openfgav1.NewOpenFGAServiceClient(c.conn), make([]*openfgav1.BatchCheckItem, len(keys))
	for i, key := range keys {
		checks[i] = &openfgav1.BatchCheckItem{
			CorrelationId: strconv.Itoa(i), TupleKey: &openfgav1.CheckRequestTupleKey{Object: key.Object, Relation: key.Relation, User: key.User},
		}
	}
	if len(keys) == 1 {
		reply, err := service.Check(c.ctx, &openfgav1.CheckRequest{StoreId: c.store.storeID, AuthorizationModelId: c.store.modelID, TupleKey: checks[0].GetTupleKey()})
		return []bool{reply.GetAllowed()}, err
	}
	reply, err := service.BatchCheck(c.ctx, &openfgav1.BatchCheckRequest{StoreId: c.store.storeID, AuthorizationModelId: c.store.modelID, Checks: checks})
	held := make([]bool, len(keys))
	for i := 0; i < len(keys) && err == nil; i++ {
		result := reply.GetResult()[strconv.Itoa(i)]
		if held[i] = result.GetAllowed(); result == nil || result.GetError() != nil {
			err = fmt.Errorf("a batch failed: %v", reply)
		}
	}
	return held, err
}
