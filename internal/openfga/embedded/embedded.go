// Package embedded runs OpenFGA inside the process, on its stock SQLite or PostgreSQL tables in
// Remit's database. OpenFGA reads them with its own datastore. Tuples are written here, in the
// transaction of their change.
//
// It may import openfga, its protocol, database and model.
package embedded

import (
	"context"
	"fmt"
	"sync"

	"github.com/openfga/openfga/pkg/server"
	"github.com/openfga/openfga/pkg/storage/storagewrappers"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/openfga/protocol"
)

// keptModels bounds the models that are held in memory.
const keptModels = 16

// Server is an embedded OpenFGA.
type Server struct {
	*protocol.Server
	inProcess *server.Server
	close     func()
}

var _ openfga.Server = (*Server)(nil)

// Open migrates OpenFGA's tables and starts it. Any number of processes may do so at once.
// OpenFGA's caches of tuples and of answers are off by default, and stay so: they expire by time.
func Open(ctx context.Context, db *database.DB) (*Server, error) {
	stock, err := openDatastore(ctx, db)
	if err != nil {
		return nil, fmt.Errorf("prepare OpenFGA's tables: %w", err)
	}
	// A model never changes, so it can be kept.
	withModels, err := storagewrappers.NewCachedOpenFGADatastore(datastore{stock}, keptModels)
	if err != nil {
		return nil, err
	}
	inProcess, err := server.NewServerWithOpts(
		server.WithDatastore(withModels),
		server.WithContextPropagationToDatastore(true),
	)
	if err != nil {
		withModels.Close()
		return nil, fmt.Errorf("start OpenFGA: %w", err)
	}
	return &Server{protocol.NewServer(inProcess), inProcess, sync.OnceFunc(inProcess.Close)}, nil
}

// Close implements openfga.Server.
func (s *Server) Close() error {
	s.close()
	return nil
}
