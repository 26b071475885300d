package remittest

import (
	"database/sql"
	"path/filepath"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/bootstrap"
	"github.com/remit-authz/remit/internal/ops"
	"github.com/remit-authz/remit/internal/state"
)

// DatabaseFile returns the path of the server's SQLite database.
func (s *Server) DatabaseFile() string { return filepath.Join(s.Config.DataDir, "remit.db") }

// SQL opens the server's database as an administrator would, until the test ends.
func (s *Server) SQL() *sql.DB {
	s.t.Helper()
	driver, source := "sqlite", s.DatabaseFile()+"?_pragma=busy_timeout(30000)"
	if s.Config.DatabaseURL != "" {
		driver, source = "pgx", s.Config.DatabaseURL
	}
	db, err := sql.Open(driver, source)
	require.NoError(s.t, err)
	s.t.Cleanup(func() { require.NoError(s.t, db.Close()) })
	return db
}

// LetLeasesEnd is for after a change that honours no lease, such as a restore or a failover.
// Until then a server may answer from what was last acknowledged.
func LetLeasesEnd() { time.Sleep(state.Lease) }

// Execute runs statements in the server's database. They count from the next answer on.
func (s *Server) Execute(statements string) {
	s.t.Helper()
	db := s.SQL()
	defer db.Close()
	_, err := db.ExecContext(s.t.Context(), statements)
	require.NoError(s.t, err)
	LetLeasesEnd()
}

// Count returns the one number that a query of the server's database gives.
func (s *Server) Count(query string) (count int) {
	s.t.Helper()
	db := s.SQL()
	defer db.Close()
	require.NoError(s.t, db.QueryRowContext(s.t.Context(), query).Scan(&count))
	return count
}

// Journal returns the server's journal.
func (s *Server) Journal() *state.Journal { return s.App.Deployment().Journal() }

// Verify is "remit verify", with the server's settings.
func (s *Server) Verify(repair bool) (state.Comparison, error) {
	return bootstrap.Verify(s.t.Context(), ops.Storage(s.Config, nil), bootstrap.Verification{Shared: s.Config.IsStoreShared(), Repair: repair, KeepUnknown: s.Config.KeepUnknown})
}

// RequireInStep fails the test unless the store has exactly the tuples that the tables call for.
func (s *Server) RequireInStep() {
	s.t.Helper()
	found, err := s.Verify(false)
	require.NoError(s.t, err)
	require.Equal(s.t, state.Comparison{Wanted: len(s.Tuples())}, found)
}
