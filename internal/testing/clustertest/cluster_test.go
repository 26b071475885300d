//go:build cluster

package clustertest

import (
	"context"
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"
	"github.com/testcontainers/testcontainers-go"

	"github.com/remit-authz/remit/internal/auth"
)

const catalogName = "workloads"

// topology says where OpenFGA runs.
type topology string

const (
	embedded topology = "embedded"
	remote   topology = "remote"
)

// cacheSizes has one entry for each replica. The second evicts all the time.
var cacheSizes = []string{"64MiB", "16KiB"}

// cluster is PostgreSQL, Remit's replicas and, if it is remote, OpenFGA.
type cluster struct {
	*site
	postgres, openfga *node
	replicas          []*node

	// tupleDatabase names the database that holds OpenFGA's tables.
	tupleDatabase string
	settings      map[string]string
	keyDir        string
	key           *auth.LocalKey
	admin         caller
}

func onEachTopology(t *testing.T, test func(*testing.T, topology)) {
	for _, where := range []topology{embedded, remote} {
		t.Run(string(where), func(t *testing.T) { test(t, where) })
	}
}

// newCluster starts all but Remit.
func newCluster(t *testing.T, where topology) *cluster {
	t.Helper()
	c := &cluster{site: newSite(t), keyDir: t.TempDir(), tupleDatabase: "remit", settings: map[string]string{
		"REMIT_CATALOG":      catalogName,
		"REMIT_DATABASE_URL": databaseURL("postgres", "remit"),
	}}
	var err error
	c.key, err = auth.OpenLocalKey(c.keyDir)
	require.NoError(t, err)
	c.admin = c.signIn(t, auth.Caller{ID: "root", Admin: true})

	// Killing a container loses nothing that the kernel has been given, so fsync would only cost time.
	c.postgres = c.create(t, "postgres", images.postgres, "5432/tcp",
		testcontainers.WithEnv(map[string]string{"POSTGRES_USER": "remit", "POSTGRES_PASSWORD": "secret"}),
		testcontainers.WithCmd("postgres", "-c", "fsync=off", "-c", "max_connections=300"))
	c.postgres.start(t, acceptsConnections)
	if where == remote {
		c.startOpenFGA(t)
	}
	return c
}

func (c *cluster) startOpenFGA(t *testing.T) {
	t.Helper()
	c.tupleDatabase = "openfga"
	_, err := c.connect(t, "remit").Exec(t.Context(), "CREATE DATABASE "+c.tupleDatabase)
	require.NoError(t, err)
	settings := testcontainers.WithEnv(map[string]string{
		"OPENFGA_DATASTORE_ENGINE":   "postgres",
		"OPENFGA_DATASTORE_URI":      databaseURL("postgres", c.tupleDatabase),
		"OPENFGA_PLAYGROUND_ENABLED": "false",
		"OPENFGA_LOG_LEVEL":          "warn",
	})
	migration := c.create(t, "openfga-migrate", images.openfga, "", settings, testcontainers.WithCmd("migrate"))
	require.NoError(t, migration.launch(t.Context()))
	migration.finish(t)
	c.openfga = c.create(t, "openfga", images.openfga, "8080/tcp", settings, testcontainers.WithCmd("run"))
	c.openfga.start(t, serves("/healthz"))

	c.settings["REMIT_OPENFGA_URL"] = "http://openfga:8080"
	c.settings["REMIT_OPENFGA_ONLY_WRITER"] = "true" // turns the caches on
}

// job creates a container that runs one command of remit.
func (c *cluster) job(t *testing.T, name string, options ...testcontainers.ContainerCustomizer) *node {
	t.Helper()
	return c.create(t, name, images.remit, "", append(options, testcontainers.WithEnv(c.settings))...)
}

func (c *cluster) startReplicas(t *testing.T) *cluster {
	t.Helper()
	for i, size := range cacheSizes {
		replica := c.create(t, fmt.Sprint("remit-", i), images.remit, "8080/tcp",
			testcontainers.WithEnv(c.settings),
			testcontainers.WithCmd("serve", "--cache-size", size, "--data-dir", "/etc"),
			testcontainers.WithFiles(testcontainers.ContainerFile{
				HostFilePath: filepath.Join(c.keyDir, auth.KeyFile), ContainerFilePath: "/etc/" + auth.KeyFile, FileMode: 0o444,
			}))
		replica.start(t, serves("/readyz"))
		c.replicas = append(c.replicas, replica)
	}
	return c
}

func (c *cluster) signIn(t *testing.T, who auth.Caller) caller {
	t.Helper()
	token, err := c.key.Mint(who, time.Hour)
	require.NoError(t, err)
	return caller{token: token}
}

func databaseURL(host, database string) string {
	return "postgres://remit:secret@" + host + "/" + database + "?sslmode=disable"
}

func acceptsConnections(address string) bool {
	ctx, cancel := context.WithTimeout(context.Background(), probeTimeout)
	defer cancel()
	conn, err := pgx.Connect(ctx, databaseURL(address, "remit"))
	return err == nil && conn.Close(ctx) == nil
}

func (c *cluster) connect(t *testing.T, database string) *pgx.Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), databaseURL(*c.postgres.address.Load(), database))
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	return conn
}

// column returns the one column of a query.
func column[T any](t *testing.T, conn *pgx.Conn, query string, args ...any) []T {
	t.Helper()
	rows, _ := conn.Query(t.Context(), query, args...)
	values, err := pgx.CollectRows(rows, pgx.RowTo[T])
	require.NoError(t, err)
	return values
}

// hold runs a statement and keeps its locks until release, to stop others at a known point.
func (c *cluster) hold(t *testing.T, database, statement string) (release func()) {
	t.Helper()
	tx, err := c.connect(t, database).Begin(t.Context())
	require.NoError(t, err)
	_, err = tx.Exec(t.Context(), statement)
	require.NoError(t, err)
	return func() { require.NoError(t, tx.Rollback(t.Context())) }
}
