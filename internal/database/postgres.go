package database

import (
	"cmp"
	"context"
	"errors"
	"math"
	"net"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgconn/ctxwatch"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
)

// ConnectTimeout bounds the making of a connection to PostgreSQL.
const ConnectTimeout = 5 * time.Second

const (
	// silenceLimit is how long the server's host may leave packets unacknowledged. With the
	// system's defaults, a query that no context can cancel would wait for many minutes.
	silenceLimit    = 10 * time.Second
	keepAliveProbes = 4
	// cancelGrace lets a query end by itself, as breaking it off costs its connection.
	cancelGrace = time.Second

	// sessionSettings are for a direct connection. The server must notice a replica that is cut
	// off. Every query has an index, and a plan that is kept must not go on scanning a table
	// that was small when it was made.
	sessionSettings = `SET tcp_keepalives_idle = 2; SET tcp_keepalives_interval = 2; SET tcp_user_timeout = '10s';
		SET enable_seqscan = off; SET jit = off;
		SELECT set_config('application_name', 'remit', FALSE) WHERE current_setting('application_name') = ''`

	// lockWriters takes the lock that every release shares. A holder that falls silent loses it.
	lockWriters = `SELECT set_config('idle_in_transaction_session_timeout', '5s', TRUE),
		CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', TRUE) END,
		pg_advisory_xact_lock(` + writersLock + `)`
	writersLock = `x'72656d697402'::bigint`

	// Primary is an expression that tells one run of a primary server from any other. It is zero
	// on a standby.
	Primary = `CASE WHEN pg_is_in_recovery() THEN 0 ELSE (date_part('epoch', pg_postmaster_start_time()) * 1e6)::bigint END`

	readOnlyTransaction = "25006"
	lockNotAvailable    = "55P03"
)

// ErrStandby reports a server that replays another's changes, and so may lag.
var ErrStandby = errors.New("the database is a standby, whose answers may be out of date: point --database-url at the primary")

// ErrBusy reports a context that ended while every connection was in use.
var ErrBusy = errors.New("every database connection is in use")

func (db *DB) openPostgres(ctx context.Context, url string, size int) error {
	config, err := pgxpool.ParseConfig(url)
	if err != nil { // It may quote the password.
		return errors.New("the database URL is not valid: write postgres://USER:PASSWORD@HOST:PORT/DATABASE")
	}
	const pause = silenceLimit / (keepAliveProbes + 1)
	dialer := &net.Dialer{
		KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: pause, Interval: pause, Count: keepAliveProbes},
		Control:         limitUnacknowledged,
	}
	conn, server := config.ConnConfig, &postgresServer{db: db}
	conn.DialFunc, conn.ConnectTimeout = dialer.DialContext, cmp.Or(conn.ConnectTimeout, ConnectTimeout)
	conn.BuildContextWatcherHandler = func(conn *pgconn.PgConn) ctxwatch.Handler {
		return &pgconn.DeadlineContextWatcherHandler{Conn: conn.Conn(), DeadlineDelay: cancelGrace}
	}
	config.MaxConns, config.MinConns, config.MinIdleConns = int32(min(size, math.MaxInt32)), 0, 0 //nolint:gosec // bounded
	config.PingTimeout, config.BeforeConnect, config.AfterConnect = ConnectTimeout, server.beforeConnect, server.afterConnect
	if db.Postgres, err = pgxpool.NewWithConfig(ctx, config); err != nil {
		return err
	}
	if err = db.Postgres.Ping(ctx); errors.Is(err, errPooled) {
		err = db.Postgres.Ping(ctx)
	}
	if err != nil {
		db.Postgres.Close()
		return err
	}
	db.SQL = stdlib.OpenDBFromPool(db.Postgres)
	return nil
}

var errPooled = errors.New("the database is now behind a pooler")

// postgresServer is what the newest connection found at the database's address.
type postgresServer struct {
	db      *DB
	primary atomic.Int64
	// A pooler may give each transaction another session, so none is given settings or
	// prepared statements.
	pooled atomic.Bool
}

func (s *postgresServer) beforeConnect(_ context.Context, config *pgx.ConnConfig) error {
	if s.pooled.Load() {
		config.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	}
	return nil
}

func (s *postgresServer) afterConnect(ctx context.Context, conn *pgx.Conn) error {
	ctx, cancel := context.WithTimeout(ctx, ConnectTimeout)
	defer cancel()
	var primary, process int64
	if err := conn.QueryRow(ctx, `SELECT `+Primary+`, pg_backend_pid()`, pgx.QueryExecModeSimpleProtocol).Scan(&primary, &process); err != nil {
		return err
	}
	if before := s.primary.Swap(primary); before != primary && before != 0 {
		s.db.Postgres.Reset() // One answer must not come from two servers.
	}
	// A pooler makes up the process id with which it greets a client.
	pooled := process != int64(conn.PgConn().PID())
	switch s.pooled.Store(pooled); {
	case primary == 0:
		return ErrStandby
	case !pooled:
		_, err := conn.Exec(ctx, sessionSettings)
		return err
	case conn.Config().DefaultQueryExecMode != pgx.QueryExecModeCacheDescribe:
		return errPooled
	}
	return nil
}
