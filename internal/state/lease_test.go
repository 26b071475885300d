package state_test

import (
	"context"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// commitSeen returns the newest commit that a read which needs no query rests on.
func commitSeen(t *testing.T, server *remittest.Server) int64 {
	assert.NoError(t, server.Journal().Read(context.WithoutCancel(t.Context()), server.Now(), func(*state.View) error { return nil }))
	return server.Journal().Stats().Change
}

// isLeased reports whether a few reads in a row made do without a look each.
func isLeased(t *testing.T, server *remittest.Server) bool {
	const reads = 10
	before := server.Journal().Stats().Looks
	for range reads {
		commitSeen(t, server)
	}
	return server.Journal().Stats().Looks-before < reads
}

func TestNoCommitIsAcknowledgedWhileAReplicaHasALease(t *testing.T) {
	t.Parallel()
	writers := map[string]func(*testing.T, *remittest.Server) func(int){
		"this version": func(_ *testing.T, server *remittest.Server) func(int) {
			admin := server.Admin().Unchecked()
			return func(n int) { admin.Grant(fmt.Sprint("user-", n), "user", "repository:r").OK() }
		},
		"75f112c, which has lost its lock": func(t *testing.T, server *remittest.Server) func(int) {
			db := server.SQL()
			t.Cleanup(func() { assert.NoError(t, db.Close()) })
			return func(int) {
				_, err := db.ExecContext(t.Context(), `
					INSERT INTO remit_changes SELECT seq + 1, '[]', last_batch, last_object, last_event, mark + 1 FROM remit_changes ORDER BY seq DESC LIMIT 1`)
				require.NoError(t, err)
			}
		},
	}
	for name, writer := range writers {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := start(t, remittest.Postgres)
			reader, write := another(t, server), writer(t, server)
			for n := range 100 {
				before := commitSeen(t, reader)
				// Every other commit follows at once on the one before.
				for deadline := time.Now().Add(patience); n%2 == 0 && !isLeased(t, reader); {
					require.True(t, time.Now().Before(deadline), "a replica gets a lease when nobody writes")
				}
				renewing, stop := context.WithCancel(t.Context())
				var renewer sync.WaitGroup
				renewer.Go(func() {
					for ; renewing.Err() == nil; time.Sleep(state.Lease / 10) {
						commitSeen(t, reader)
					}
				})
				write(n)
				after := commitSeen(t, reader)
				stop()
				renewer.Wait()
				require.Equal(t, before+1, after)
			}
		})
	}
}

func TestWithNoLeaseEachAnswerHasItsLook(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, backend remittest.Option) {
		server := start(t, backend, func(_ testing.TB, c *config.Config) { c.NoLease = true })
		for range 10 {
			time.Sleep(state.Lease)
			require.False(t, isLeased(t, server))
		}
	})
}

func TestUnderAStricterIsolationThereIsNoLease(t *testing.T) {
	t.Parallel()
	server := start(t, remittest.Postgres)
	server.Execute(setForDatabase("default_transaction_isolation = serializable"))
	strict := another(t, server)
	for range 10 {
		time.Sleep(state.Lease)
		require.False(t, isLeased(t, strict))
	}
}
