package embedded

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgconn/ctxwatch"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/openfga/openfga/pkg/storage/postgres"
	"github.com/openfga/openfga/pkg/storage/sqlcommon"

	"github.com/remit-authz/remit/internal/database"
)

const (
	// cancelGrace lets a query end by itself. A check cancels its other reads once
	// one allows, and breaking a read off costs its connection.
	cancelGrace = time.Second

	// A replica that is cut off in a write must not keep its rows locked.
	postgresSettings = `SET idle_in_transaction_session_timeout = '10s'; SET jit = off`
)

// OpenPostgres starts OpenFGA on the database, which it migrates as needed. Any
// number of processes may do so at once.
func OpenPostgres(ctx context.Context, url string) (*Server, error) {
	config, err := database.PostgresConfig(url, postgresSettings)
	if err != nil {
		return nil, err
	}
	config.ConnConfig.BuildContextWatcherHandler = func(conn *pgconn.PgConn) ctxwatch.Handler {
		return &pgconn.DeadlineContextWatcherHandler{Conn: conn.Conn(), DeadlineDelay: cancelGrace}
	}
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, fmt.Errorf("connect to PostgreSQL: %w", err)
	}
	stock, err := preparePostgres(ctx, pool)
	if err != nil {
		pool.Close()
		return nil, fmt.Errorf("prepare OpenFGA's tables: %w", err)
	}
	return newServer(&postgresDatastore{OpenFGADatastore: stock, pool: pool})
}

func preparePostgres(ctx context.Context, pool *pgxpool.Pool) (*postgres.Datastore, error) {
	db := stdlib.OpenDBFromPool(pool)
	defer db.Close()
	if _, err := schema.PreparePostgres(ctx, db, database.Migrate); err != nil {
		return nil, err
	}
	return postgres.NewWithDB(pool, nil, sqlcommon.NewConfig(sqlcommon.WithPingRetryMaxElapsedTime(database.ConnectTimeout)))
}
