// Package embedded runs OpenFGA inside the process, on its stock SQLite or
// PostgreSQL datastore.
//
// It may import openfga, its protocol, and database.
package embedded

import (
	"context"
	"errors"
	"fmt"
	"sync"

	openfgav1 "github.com/openfga/api/proto/openfga/v1"
	"github.com/openfga/openfga/assets"
	"github.com/openfga/openfga/pkg/server"
	"github.com/openfga/openfga/pkg/storage"
	"github.com/openfga/openfga/pkg/storage/storagewrappers"
	"github.com/openfga/openfga/pkg/tuple"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/openfga/protocol"
)

// schema records OpenFGA's stock migrations where "openfga migrate" does, so that stock
// tools can take the database over.
var schema = database.Schema{
	Program: "OpenFGA", VersionTable: goose.DefaultTablename, Lock: lock.DefaultLockID,
	Migrations: assets.EmbedMigrations, SQLiteDir: assets.SqliteMigrationDir, PostgresDir: assets.PostgresMigrationDir,
}

// keptModels bounds the models that are held in memory.
const keptModels = 16

// Server is an embedded OpenFGA.
type Server struct {
	*protocol.Server
	close func()
}

var _ openfga.Server = (*Server)(nil)

// newServer takes over the datastore. OpenFGA's caches of tuples and of answers are
// off by default, and stay so: they expire by time.
func newServer(stock storage.OpenFGADatastore) (*Server, error) {
	// A model never changes, so it can be kept.
	withModels, err := storagewrappers.NewCachedOpenFGADatastore(stock, keptModels)
	if err != nil {
		stock.Close()
		return nil, err
	}
	inProcess, err := server.NewServerWithOpts(
		server.WithDatastore(eagerDatastore{withModels}),
		server.WithContextPropagationToDatastore(true),
	)
	if err != nil {
		withModels.Close()
		return nil, fmt.Errorf("start OpenFGA: %w", err)
	}
	return &Server{
		Server: protocol.NewServer(service{Server: inProcess, datastore: withModels}),
		close:  sync.OnceFunc(inProcess.Close),
	}, nil
}

// Close implements openfga.Server.
func (s *Server) Close() error {
	s.close()
	return nil
}

// service is the OpenFGA server, with a cheaper Read and Write.
type service struct {
	*server.Server
	datastore storage.OpenFGADatastore
}

// Read answers with one query. The server's own would sort all that matches anew
// for each page of a hundred.
func (s service) Read(ctx context.Context, request *openfgav1.ReadRequest) (*openfgav1.ReadResponse, error) {
	if err := errors.Join(ctx.Err(), request.Validate()); err != nil {
		return nil, err
	}
	key := request.GetTupleKey()
	if kind, id := tuple.SplitObject(key.GetObject()); key != nil && (kind == "" || id == "" && key.GetUser() == "") {
		return nil, errors.New("a filter needs an object, or a type and a user")
	}
	filter := storage.ReadFilter{Object: key.GetObject(), Relation: key.GetRelation(), User: key.GetUser()}
	iterator, err := s.datastore.Read(ctx, request.GetStoreId(), filter, storage.ReadOptions{})
	if err != nil {
		return nil, err
	}
	tuples, err := drain(ctx, iterator)
	return &openfgav1.ReadResponse{Tuples: tuples}, err
}
