package embedded

import (
	"context"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	"github.com/openfga/openfga/pkg/server/commands"
	"github.com/openfga/openfga/pkg/storage"
	"github.com/openfga/openfga/pkg/tuple"
	"github.com/openfga/openfga/pkg/typesystem"
)

// Write runs OpenFGA's own write, with its own validation, under the part of the model
// that the tuples name. The server would build a graph of the whole model for each
// write, at several times the cost of the write.
func (s service) Write(ctx context.Context, request *openfgav1.WriteRequest) (*openfgav1.WriteResponse, error) {
	model, err := s.datastore.ReadAuthorizationModel(ctx, request.GetStoreId(), request.GetAuthorizationModelId())
	if err != nil || request.Validate() != nil {
		return s.Server.Write(ctx, request) // It has the words for what is wrong.
	}
	part := partNamedBy(request.GetWrites().GetTupleKeys(), model)
	return commands.NewWriteCommand(underModel{s.datastore, part}).Execute(ctx, request)
}

type underModel struct {
	storage.OpenFGADatastore
	model *openfgav1.AuthorizationModel
}

func (u underModel) ReadAuthorizationModel(context.Context, string, string) (*openfgav1.AuthorizationModel, error) {
	return u.model, nil
}

// partNamedBy keeps every type and condition, and of each relation that the tuples name
// only whom it admits.
func partNamedBy(tuples []*openfgav1.TupleKey, model *openfgav1.AuthorizationModel) *openfgav1.AuthorizationModel {
	named := map[[2]string]bool{}
	for _, t := range tuples {
		named[[2]string{tuple.GetType(t.GetObject()), t.GetRelation()}] = true
		named[[2]string{tuple.GetType(t.GetUser()), tuple.GetRelation(t.GetUser())}] = true
	}
	part := &openfgav1.AuthorizationModel{Id: model.GetId(), SchemaVersion: model.GetSchemaVersion(), Conditions: model.GetConditions()}
	for _, kind := range model.GetTypeDefinitions() {
		relations := map[string]*openfgav1.Userset{}
		for name := range kind.GetRelations() {
			if named[[2]string{kind.GetType(), name}] {
				relations[name] = typesystem.This()
			}
		}
		part.TypeDefinitions = append(part.TypeDefinitions, &openfgav1.TypeDefinition{Type: kind.GetType(), Relations: relations, Metadata: kind.GetMetadata()})
	}
	return part
}
