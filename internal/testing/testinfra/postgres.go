// Package testinfra gives tests what lies outside Remit: a real OpenFGA server, real PostgreSQL
// databases, and the seed of a run. Of Remit it may import only internal/openfga/embedded.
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
	database, err := url.Parse(server)
	if err != nil || database.Scheme == "" {
		t.Fatalf("%s must be a postgres:// URL", DatabaseURLVariable)
	}
	name := "remit_test_" + strings.ToLower(rand.Text())
	administer(t, server, "CREATE DATABASE "+name)
	t.Cleanup(func() { administer(t, server, "DROP DATABASE "+name+" WITH (FORCE)") })

	query := database.Query()
	query.Del("dbname") // it would win over the path
	database.Path, database.RawQuery = "/"+name, query.Encode()
	return database.String()
}

func administer(t testing.TB, server, statement string) {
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
