// Package testinfra gives tests what lies outside Remit: real OpenFGA, PostgreSQL and PgBouncer
// servers, and the seed of a run. Of Remit it may import only database and openfga/embedded.
package testinfra

import (
	"context"
	"crypto/rand"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/database"
)

// DatabaseURLVariable names the environment variable with the URL of a PostgreSQL
// server on which tests may create databases.
const DatabaseURLVariable = "REMIT_TEST_DATABASE_URL"

// Postgres returns the URL of a new, empty database that is dropped when the test
// ends. Without DatabaseURLVariable it calls Missing.
func Postgres(t testing.TB) string {
	t.Helper()
	server := os.Getenv(DatabaseURLVariable)
	if server == "" {
		Missing(t, "a PostgreSQL server, named by "+DatabaseURLVariable)
	}
	address, err := url.Parse(server)
	if err != nil || address.Scheme == "" {
		t.Fatalf("%s must be a postgres:// URL", DatabaseURLVariable)
	}
	name := "remit_test_" + strings.ToLower(rand.Text())
	Execute(t, server, "CREATE DATABASE "+name)
	t.Cleanup(func() { Execute(t, server, "DROP DATABASE "+name+" WITH (FORCE)") })

	query := address.Query()
	query.Del("dbname") // it would win over the path
	address.Path, address.RawQuery = "/"+name, query.Encode()
	return address.String()
}

// Database opens a pool until the test ends.
func Database(t testing.TB, at database.Location) *database.DB {
	t.Helper()
	db, err := database.Open(t.Context(), at)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return db
}

// Execute runs statements in the database of a URL.
func Execute(t testing.TB, server, statement string) {
	t.Helper()
	// The test's own context has ended by the time of its cleanup.
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	defer cancel()
	conn, err := pgx.Connect(ctx, server)
	require.NoError(t, err)
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, statement)
	require.NoError(t, err)
}
