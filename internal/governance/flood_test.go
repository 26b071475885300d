package governance_test

import (
	"context"
	"fmt"
	"net/http"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// flood is a call that vera, a viewer of acme, repeats, and the status that it gets once it is let in.
type flood struct {
	name   string
	status int
	call   func(vera remittest.Client) remittest.Reply
}

var floods = []flood{
	{"refused changes", http.StatusForbidden, func(vera remittest.Client) remittest.Reply { return vera.Grant("vera", "owner", "organization:acme") }},
	{"refused batches", http.StatusForbidden, func(vera remittest.Client) remittest.Reply {
		allowed := slices.Repeat([]api.Change{granting("ann", "viewer", "project:veras")}, 99)
		return vera.Post("changes", api.ChangesRequest{Changes: append(allowed, granting("vera", "owner", "organization:acme"))})
	}},
	{"large lists", http.StatusOK, func(vera remittest.Client) remittest.Reply {
		return vera.Get("accessible-objects", remittest.Query("", "resource_type", "agent"))
	}},
}

func fillForFlood(l *remittest.Loader, agents int) {
	l.Grant("vera", "viewer", l.Find("organization:acme"), rules.Never)
	l.Grant("vera", "admin", l.Register("project:veras", l.Find("organization:acme")), rules.Never)
	for n := range agents {
		l.Register(fmt.Sprint("agent:", n), l.Find("project:p1"))
	}
}

// start keeps so many calls in flight until stop. It returns once one has been turned away. stop
// first calls any function that the calls are waiting for.
func (f flood) start(t testing.TB, server *remittest.Server, calls int) (stop func(release ...func())) {
	t.Helper()
	flooding, end := context.WithCancel(t.Context())
	filling, full := context.WithCancel(t.Context())
	var callers sync.WaitGroup
	vera := server.User("vera").Unchecked()
	for range calls {
		callers.Go(func() {
			defer full()
			for flooding.Err() == nil {
				if reply := f.call(vera); reply.Status == http.StatusTooManyRequests {
					full()
					time.Sleep(100 * time.Millisecond)
				} else if !assert.Equal(t, f.status, reply.Status, "%s", reply.Body) {
					return
				}
			}
		})
	}
	<-filling.Done()
	return func(release ...func()) {
		end()
		for _, f := range release {
			f()
		}
		full()
		callers.Wait()
	}
}

func TestOneTenantsFloodLeavesAnotherAnswered(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := startAcme(t, backend, func(_ testing.TB, c *config.Config) { c.Observe.MaxInFlight, c.MaxConnections = 40, 4 })
		server.Load(func(l *remittest.Loader) { fillForFlood(l, 500) })
		greta := server.User("greta")
		for n, f := range floods {
			stop := f.start(t, server, 30)
			for i := range 3 {
				guest := fmt.Sprint("guest-", n, i)
				greta.Grant(guest, "viewer", "project:g1").OK()
				assert.True(t, server.User(guest).Can("read", "project:g1"), f.name)
				assert.Equal(t, []string{"project:g1"}, server.User(guest).Objects("resource_type", "project"), f.name)
			}
			stop()
		}
	})
}

func TestAFloodHasOnlyAFewPlacesAmongChangesAndLists(t *testing.T) {
	t.Parallel()
	server := startAcme(t, remittest.Postgres, remittest.CacheBytes(0))
	server.Load(func(l *remittest.Loader) { fillForFlood(l, 10) })
	db := server.SQL()
	defer db.Close()
	waitingLists := func() (count int) {
		assert.NoError(t, db.QueryRowContext(t.Context(), `SELECT COUNT(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'relation'`).Scan(&count))
		return count
	}
	waitingChanges := func() int { return int(server.Journal().Stats().Waiting) }
	for i, queue := range []struct {
		waiting func() int
		places  int
	}{{waitingChanges, 64 - 1}, {waitingChanges, 0}, {waitingLists, max(4, runtime.GOMAXPROCS(0))}} {
		// The first change that gets the turn stays at this lock, and so does each list that gets one.
		tx, err := db.BeginTx(t.Context(), nil)
		require.NoError(t, err)
		_, err = tx.ExecContext(t.Context(), `LOCK TABLE remit_assignments`)
		require.NoError(t, err)
		stop := floods[i].start(t, server, 210)
		assert.Eventually(t, func() bool { return queue.waiting() >= min(queue.places, 16) }, time.Minute, time.Millisecond, floods[i].name)
		assert.Never(t, func() bool { return queue.waiting() > queue.places }, 300*time.Millisecond, 10*time.Millisecond, floods[i].name)
		stop(func() { assert.NoError(t, tx.Rollback()) })
	}
}

// BenchmarkBesideAFlood times another tenant's change and first check, while 300 calls try to get in.
func BenchmarkBesideAFlood(b *testing.B) {
	onEachDatabase(b, []int{10_000}, fillForFlood, func(b *testing.B, server *remittest.Server, _ int) {
		greta, guests := server.User("greta").Unchecked(), 0
		for _, f := range floods {
			b.Run(f.name, func(b *testing.B) {
				defer f.start(b, server, 300)()
				var changes, checks []time.Duration
				for b.Loop() {
					guests++
					guest, began := server.User(fmt.Sprint("guest-", guests)).Unchecked(), time.Now()
					greta.Grant(fmt.Sprint("guest-", guests), "viewer", "project:g1").OK()
					changes, began = append(changes, time.Since(began)), time.Now()
					require.True(b, guest.Can("read", "project:g1"))
					checks = append(checks, time.Since(began))
				}
				for name, times := range map[string][]time.Duration{"change": changes, "check": checks} {
					slices.Sort(times)
					b.ReportMetric(times[len(times)/2].Seconds()*1000, "median-ms/"+name)
					b.ReportMetric(times[len(times)-1].Seconds()*1000, "worst-ms/"+name)
				}
			})
		}
	})
}
