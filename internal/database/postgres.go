package database

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"net"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"
)

// ConnectTimeout bounds the making of a connection to PostgreSQL.
const ConnectTimeout = 5 * time.Second

const (
	// silenceLimit is how long the server's host may leave packets unacknowledged. With the
	// system's defaults, a query that no context can cancel would wait for many minutes.
	silenceLimit    = 10 * time.Second
	keepAliveProbes = 4
	// migrationWait is how many seconds to wait for another process's migration.
	migrationWait = 600
)

// PostgresConfig returns the configuration of connections that start with the given SET
// statements, and that fail soon after the server goes silent.
func PostgresConfig(url, settings string) (*pgxpool.Config, error) {
	config, err := pgxpool.ParseConfig(url)
	// An empty URL would mean pgx's default server. The parser's error may quote the password.
	if url == "" || err != nil {
		return nil, errors.New("the database URL is not valid: write postgres://USER:PASSWORD@HOST:PORT/DATABASE")
	}
	const pause = silenceLimit / (keepAliveProbes + 1)
	dialer := &net.Dialer{
		KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: pause, Interval: pause, Count: keepAliveProbes},
		Control:         limitUnacknowledged,
	}
	config.MaxConns, config.PingTimeout, config.ConnConfig.DialFunc = MaxConnections, ConnectTimeout, dialer.DialContext
	config.ConnConfig.ConnectTimeout = cmp.Or(config.ConnConfig.ConnectTimeout, ConnectTimeout)
	config.AfterConnect = func(ctx context.Context, conn *pgx.Conn) error {
		ctx, cancel := context.WithTimeout(ctx, ConnectTimeout)
		defer cancel()
		_, err := conn.Exec(ctx, settings)
		return err
	}
	return config, nil
}

// PreparePostgres returns the version of the schema's tables in a database.
func (s Schema) PreparePostgres(ctx context.Context, db *sql.DB, mode Mode) (version int64, _ error) {
	// This lock polls. To block on one would deadlock with CREATE INDEX CONCURRENTLY.
	locker, err := lock.NewPostgresSessionLocker(lock.WithLockID(s.Lock), lock.WithLockTimeout(1, migrationWait))
	if err != nil {
		return 0, err
	}
	return s.migrate(ctx, db, mode, goose.DialectPostgres, s.PostgresDir, goose.WithSessionLocker(locker))
}
