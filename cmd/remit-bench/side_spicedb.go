package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	spice "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	health "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"

	"github.com/remit-authz/remit/internal/openfga"
)

var fullyConsistent = &spice.Consistency{Requirement: &spice.Consistency_FullyConsistent{FullyConsistent: true}}

func withPresharedKey(ctx context.Context) context.Context {
	return metadata.AppendToOutgoingContext(ctx, "authorization", "Bearer "+presharedKey)
}

func dialGRPC(address string) (*grpc.ClientConn, error) {
	return grpc.NewClient(address, grpc.WithTransportCredentials(insecure.NewCredentials()), grpc.WithNoProxy())
}

// spicedbSide is asked over gRPC, with its default caches. It is fully consistent, as Remit is.
func spicedbSide(ctx context.Context, binary, databaseURL string, t tuples) side {
	ctx = withPresharedKey(ctx)
	return side{
		name: spiceDB, stores: true,
		command: func(address string) []string {
			return []string{
				binary, "serve", "--grpc-addr", address, "--grpc-preshared-key", presharedKey, "--log-level", "error",
				"--datastore-engine", "postgres", "--datastore-conn-uri", databaseURL,
				"--telemetry-endpoint=", "--skip-release-check", "--metrics-enabled=false",
			}
		},
		connect: func(address string) (client, error) {
			conn, err := dialGRPC(address)
			return spicedbClient{ClientConn: conn, tuples: t, ctx: ctx, permissions: spice.NewPermissionsServiceClient(conn)}, err
		},
	}
}

type spicedbClient struct {
	*grpc.ClientConn
	tuples
	ctx         context.Context //nolint:containedctx // carries the token
	permissions spice.PermissionsServiceClient
}

// SpiceDB takes no comma in an id.
func spiceObject(name string) *spice.ObjectReference {
	kind, id, _ := strings.Cut(name, ":")
	return &spice.ObjectReference{ObjectType: kind, ObjectId: strings.ReplaceAll(id, ",", "|")}
}

func spiceRelationship(key openfga.Key) *spice.Relationship {
	user, set, _ := strings.Cut(key.User, "#")
	return &spice.Relationship{Resource: spiceObject(key.Object), Relation: key.Relation, Subject: &spice.SubjectReference{Object: spiceObject(user), OptionalRelation: set}}
}

func (c spicedbClient) ready() error {
	reply, err := health.NewHealthClient(c).Check(c.ctx, &health.HealthCheckRequest{Service: spice.PermissionsService_ServiceDesc.ServiceName})
	if err == nil && reply.GetStatus() != health.HealthCheckResponse_SERVING {
		return fmt.Errorf("it is %s", reply.GetStatus())
	}
	return err
}

func (c spicedbClient) check(questions []question) ([]bool, error) {
	return c.answer(questions, c.probe)
}

func (c spicedbClient) probe(keys []openfga.Key) ([]bool, error) {
	const has = spice.CheckPermissionResponse_PERMISSIONSHIP_HAS_PERMISSION
	if len(keys) == 1 {
		r := spiceRelationship(keys[0])
		reply, err := c.permissions.CheckPermission(c.ctx,
			&spice.CheckPermissionRequest{Consistency: fullyConsistent, Resource: r.Resource, Permission: r.Relation, Subject: r.Subject})
		return []bool{reply.GetPermissionship() == has}, err
	}
	request := &spice.CheckBulkPermissionsRequest{Consistency: fullyConsistent}
	for _, key := range keys {
		r := spiceRelationship(key)
		request.Items = append(request.Items, &spice.CheckBulkPermissionsRequestItem{Resource: r.Resource, Permission: r.Relation, Subject: r.Subject})
	}
	reply, err := c.permissions.CheckBulkPermissions(c.ctx, request)
	var held []bool
	for _, pair := range reply.GetPairs() {
		if pair.GetError() != nil {
			return nil, fmt.Errorf("a batch failed: %s", pair.GetError().GetMessage())
		}
		held = append(held, pair.GetItem().GetPermissionship() == has)
	}
	return held, err
}

func (c spicedbClient) change(grant fact, revoke bool) error {
	update := &spice.RelationshipUpdate{Operation: spice.RelationshipUpdate_OPERATION_TOUCH, Relationship: spiceRelationship(c.of(grant))}
	if revoke {
		update.Operation = spice.RelationshipUpdate_OPERATION_DELETE
	}
	_, err := c.permissions.WriteRelationships(c.ctx, &spice.WriteRelationshipsRequest{Updates: []*spice.RelationshipUpdate{update}})
	return err
}

func (c spicedbClient) list(q question, limit int) (objects []string, _ error) {
	r := spiceRelationship(c.own(q))
	stream, err := c.permissions.LookupResources(c.ctx, &spice.LookupResourcesRequest{
		Consistency: fullyConsistent, ResourceObjectType: q.object.Type, Permission: r.Relation, Subject: r.Subject,
		OptionalLimit: uint32(limit), //nolint:gosec // a page
	})
	for err == nil {
		var next *spice.LookupResourcesResponse
		if next, err = stream.Recv(); err == nil {
			objects = append(objects, q.object.Type+":"+next.GetResourceObjectId())
		}
	}
	if errors.Is(err, io.EOF) {
		return objects, nil
	}
	return nil, err
}
