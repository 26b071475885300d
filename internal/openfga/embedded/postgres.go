package embedded

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgconn/ctxwatch"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/openfga/openfga/assets"
	"github.com/openfga/openfga/pkg/storage/postgres"
	"github.com/openfga/openfga/pkg/storage/sqlcommon"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"

	"github.com/remit-authz/remit/internal/database"
)

const (
	connectTimeout = 5 * time.Second
	// cancelGrace lets a query end by itself. A check cancels its other reads once
	// one allows, and breaking a read off costs its connection.
	cancelGrace = time.Second
	// migrationWait is how many seconds to wait for another process's migration.
	migrationWait = 600

	// A replica that is cut off in a write must not keep its rows locked.
	postgresSettings = `SET idle_in_transaction_session_timeout = '10s'; SET jit = off`
)

// OpenPostgres starts OpenFGA on the database, which it migrates as needed. Any
// number of processes may do so at once.
func OpenPostgres(ctx context.Context, url string) (*Server, error) {
	config, err := poolConfig(url)
	if err != nil {
		return nil, err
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

func poolConfig(url string) (*pgxpool.Config, error) {
	config, err := pgxpool.ParseConfig(url)
	// An empty URL would mean pgx's default server. The parser's error may quote the password.
	if url == "" || err != nil {
		return nil, errors.New("the database URL is not valid: write postgres://USER:PASSWORD@HOST:PORT/DATABASE")
	}
	config.MaxConns = maxConnections
	config.ConnConfig.DialFunc = database.Watchful
	config.PingTimeout = connectTimeout
	config.ConnConfig.ConnectTimeout = cmp.Or(config.ConnConfig.ConnectTimeout, connectTimeout)
	config.ConnConfig.BuildContextWatcherHandler = func(conn *pgconn.PgConn) ctxwatch.Handler {
		return &pgconn.DeadlineContextWatcherHandler{Conn: conn.Conn(), DeadlineDelay: cancelGrace}
	}
	config.AfterConnect = func(ctx context.Context, conn *pgx.Conn) error {
		ctx, cancel := context.WithTimeout(ctx, connectTimeout)
		defer cancel()
		_, err := conn.Exec(ctx, postgresSettings)
		return err
	}
	return config, nil
}

func preparePostgres(ctx context.Context, pool *pgxpool.Pool) (*postgres.Datastore, error) {
	// This lock polls. To block on one would deadlock with CREATE INDEX CONCURRENTLY.
	locker, err := lock.NewPostgresSessionLocker(lock.WithLockTimeout(1, migrationWait))
	if err != nil {
		return nil, err
	}
	db := stdlib.OpenDBFromPool(pool)
	defer db.Close()
	if err := migrate(ctx, db, goose.DialectPostgres, assets.PostgresMigrationDir, goose.WithSessionLocker(locker)); err != nil {
		return nil, err
	}
	return postgres.NewWithDB(pool, nil, sqlcommon.NewConfig(sqlcommon.WithPingRetryMaxElapsedTime(connectTimeout)))
}
