package database_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/testing/testinfra"
)

func TestAWriterOutlastsAStatementThatItsHeartbeatWaitedFor(t *testing.T) {
	t.Parallel()
	tx, err := testinfra.Database(t, database.Location{URL: testinfra.Postgres(t)}).Begin(t.Context())
	require.NoError(t, err)
	defer tx.Rollback()
	tx.Queue(`SELECT pg_sleep(?)`, (database.ConnectTimeout + 2*time.Second).Seconds())
	require.NoError(t, tx.Send(t.Context()))
	time.Sleep(100 * time.Millisecond) // The heartbeat goes first.
	require.NoError(t, tx.Commit(t.Context()))
}
