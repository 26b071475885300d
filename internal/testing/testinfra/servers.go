package testinfra

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"
)

// Primary starts a PostgreSQL server of the test's own, and returns the URL of a database on it.
func Primary(t testing.TB) string {
	t.Helper()
	dir := serverDir(t)
	run(t, dir, "initdb", "--pgdata=data", "--username=remit", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync")
	return startPostgres(t, dir)
}

// OlderCopy starts a second primary with what one has now. To move to it later is a failover that
// loses the changes since.
func OlderCopy(t testing.TB, primary string) string {
	t.Helper()
	return startCopy(t, primary)
}

// PausedStandby starts a standby of a primary, which replays nothing more.
func PausedStandby(t testing.TB, primary string) string {
	t.Helper()
	standby := startCopy(t, primary, "--write-recovery-conf")
	Execute(t, standby, `SELECT pg_wal_replay_pause()`)
	return standby
}

func startCopy(t testing.TB, primary string, flags ...string) string {
	t.Helper()
	dir := serverDir(t)
	run(t, dir, "pg_basebackup", append(flags, "--dbname="+primary, "--pgdata=data", "--checkpoint=fast", "--no-sync")...)
	return startPostgres(t, dir)
}

func startPostgres(t testing.TB, dir string) string {
	t.Helper()
	return startServer(t, "postgres://remit@host/postgres?sslmode=disable", func(port string) *exec.Cmd {
		return command(t, dir, "postgres", "-D", "data", "-h", "127.0.0.1", "-p", port, "-k", "", "-c", "fsync=off", "-c", "shared_buffers=16MB")
	})
}

// PgBouncer puts a pooler in transaction mode, with so many sessions, in front of a database.
func PgBouncer(t testing.TB, databaseURL string, sessions int) string {
	t.Helper()
	dir := serverDir(t)
	to, err := pgx.ParseConfig(databaseURL)
	require.NoError(t, err)
	return startServer(t, databaseURL, func(port string) *exec.Cmd {
		settings := fmt.Sprintf("[databases]\n* = host=%s port=%d user=%s password=%s\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = %s\n"+
			"unix_socket_dir =\nauth_type = any\npool_mode = transaction\ndefault_pool_size = %d\nmax_client_conn = 500\n",
			to.Host, to.Port, to.User, cmp.Or(to.Password, "none"), port, sessions)
		require.NoError(t, os.WriteFile(filepath.Join(dir, "pgbouncer.ini"), []byte(settings), 0o644)) //nolint:gosec // the server's user must read it
		return command(t, dir, "pgbouncer", "--quiet", "pgbouncer.ini")
	})
}

// startServer returns a URL, with the host of a new server, once that takes connections.
func startServer(t testing.TB, databaseURL string, onPort func(string) *exec.Cmd) string {
	t.Helper()
	for range startAttempts {
		address := FreeAddress(t)
		_, port, _ := net.SplitHostPort(address)
		server, exited := onPort(port), make(chan struct{})
		require.NoError(t, server.Start())
		go func() { _ = server.Wait(); close(exited) }()
		t.Cleanup(func() { _ = server.Process.Signal(syscall.SIGQUIT); <-exited })
		for url, running := withHost(t, databaseURL, address), true; running; {
			if conn, err := pgx.Connect(t.Context(), url); err == nil {
				require.NoError(t, conn.Close(t.Context()))
				return url
			}
			select {
			case <-exited:
				running = false
			case <-time.After(20 * time.Millisecond):
			}
		}
	}
	t.Fatal("the server did not start")
	return ""
}

// serverDir returns a directory that the user of command can write to.
func serverDir(t testing.TB) string {
	t.Helper()
	if os.Getenv(DatabaseURLVariable) == "" {
		Missing(t, "a PostgreSQL server, named by "+DatabaseURLVariable)
	}
	dir, err := os.MkdirTemp("", "remit-server-") // Only its owner can reach t.TempDir.
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, os.RemoveAll(dir)) })
	if os.Geteuid() == 0 {
		require.NoError(t, os.Chown(dir, nobody, nobody))
	}
	return dir
}

// command finds a program on the PATH or where Debian keeps it. These refuse to run as root.
func command(t testing.TB, dir, name string, args ...string) *exec.Cmd {
	t.Helper()
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/" + name)
	slices.Reverse(found)
	for _, candidate := range slices.Concat([]string{name, "/usr/sbin/" + name}, found) {
		if path, err := exec.LookPath(candidate); err == nil {
			cmd := exec.CommandContext(context.Background(), path, args...) //nolint:gosec // the test's own flags
			cmd.Dir, cmd.Env, cmd.SysProcAttr = dir, []string{}, withoutRoot()
			return cmd
		}
	}
	Missing(t, "the program "+name)
	return nil
}

func run(t testing.TB, dir, name string, args ...string) {
	t.Helper()
	output, err := command(t, dir, name, args...).CombinedOutput()
	require.NoError(t, err, "%s", output)
}

const nobody = 65534
