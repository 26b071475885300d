package state_test

import (
	"fmt"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// folders is enough for several pages of each kind of row.
const folders = 1200

// startLibrary has a document in each folder. Its owner is in a team that views the next folder.
func startLibrary(t *testing.T, options ...remittest.Option) *remittest.Server {
	t.Helper()
	server := remittest.Start(t, append(options, remittest.Catalog("collaboration"))...)
	server.Admin().Grant("olivia", "owner", "workspace:w").OK()
	server.Load(func(l *remittest.Loader) {
		for n := range folders {
			workspace, user := l.Find("workspace:w"), fmt.Sprint("user-", n)
			folder := l.Register(fmt.Sprint("folder:", n), workspace)
			l.Grant(user, "owner", l.Register(fmt.Sprint("document:", n), folder), rules.Never)
			l.Grant(user, "member", l.Register(fmt.Sprint("team:", n), workspace), rules.Never)
			if n > 0 {
				l.Grant(fmt.Sprintf("team:%d#member", n-1), "viewer", folder, rules.Never)
			}
		}
	})
	return server
}

func preload(t *testing.T, server *remittest.Server) {
	server.Journal().EnableCache(server.Config.CacheBytes)
	assert.NoError(t, server.Journal().Preload(t.Context(), server.Now))
}

func reads(server *remittest.Server, user, document int) remittest.Reply {
	return server.User(fmt.Sprint("user-", user)).Unchecked().Get("check", remittest.Query(fmt.Sprint("document:", document), "action", "read"))
}

func TestAfterAPreloadChecksNeedNoTable(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, backend remittest.Option) {
		server := startLibrary(t, backend)
		preload(t, server)
		reads(server, 0, 0).OK()
		server.Execute(`ALTER TABLE remit_objects RENAME TO o; ALTER TABLE remit_assignments RENAME TO a; ALTER TABLE tuple RENAME TO t`)
		for n := 1; n < folders-2; n += 7 {
			reads(server, n, n).OK()
			reads(server, n, n+1).OK()
			reads(server, n, n+2).Fails(api.CodeDenied)
		}
	})
}

func TestAPreloadConfirmsNoTupleThatIsLost(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, backend remittest.Option) {
		server := startLibrary(t, backend)
		server.Execute(`DELETE FROM tuple WHERE object_type = 'document' AND object_id = '7' AND relation = 'owner'`)
		preload(t, server)
		reads(server, 7, 7).Fails(api.CodeUnavailable)
		reads(server, 8, 8).OK()
		_, err := server.Verify(true)
		require.NoError(t, err)
	})
}

func TestAPreloadKeepsNothingThatChangesMeanwhile(t *testing.T) {
	t.Parallel()
	remittest.OnEachDatabase(t, func(t *testing.T, backend remittest.Option) {
		server := startLibrary(t, backend)
		admin, changed := server.Admin().Unchecked(), 0
		var preloading sync.WaitGroup
		done := make(chan struct{})
		preloading.Go(func() { defer close(done); preload(t, server) })
		defer preloading.Wait()
		for isDone := false; !isDone && changed < folders/4; changed++ {
			n := 4 * changed
			admin.Revoke(fmt.Sprint("user-", n), "owner", fmt.Sprint("document:", n)).OK()
			admin.Revoke(fmt.Sprint("user-", n), "member", fmt.Sprint("team:", n)).OK()
			admin.SetParent(fmt.Sprint("document:", n+2), fmt.Sprint("folder:", n+3)).OK()
			select {
			case <-done:
				isDone = true
			default:
			}
		}
		preloading.Wait()
		for n := 0; n < 4*changed; n += 4 {
			reads(server, n, n).Fails(api.CodeDenied)
			reads(server, n, n+1).Fails(api.CodeDenied)
			reads(server, n+1, n+2).Fails(api.CodeDenied)
			reads(server, n+2, n+3).OK()
		}
	})
}
