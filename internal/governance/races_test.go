package governance_test

import (
	"fmt"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// onTwoReplicas gives the test two replicas where the backend allows them, and else
// one server twice. It also runs with a cache so small that it evicts all the time.
func onTwoReplicas(t *testing.T, test func(t *testing.T, a, b *remittest.Server)) {
	t.Parallel()
	run := func(t *testing.T, options ...remittest.Option) {
		a := startAcme(t, options...)
		b := a
		if a.Config.DatabaseURL != "" {
			var err error
			b, err = a.Another()
			require.NoError(t, err)
		}
		test(t, a, b)
	}
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) { run(t, backend) })
	t.Run("tiny cache", func(t *testing.T) {
		t.Parallel()
		run(t, remittest.CacheBytes(2048))
	})
}

// whileRunning calls background from three goroutines, again and again, until work is done.
func whileRunning(work, background func()) {
	var done atomic.Bool
	var group sync.WaitGroup
	defer group.Wait()
	defer done.Store(true)
	for range 3 {
		group.Go(func() {
			for !done.Load() {
				background()
			}
		})
	}
	work()
}

func atOnce(calls ...func() remittest.Reply) (statuses []int) {
	statuses = make([]int, len(calls))
	var group sync.WaitGroup
	for i, call := range calls {
		group.Go(func() { statuses[i] = call().Status })
	}
	group.Wait()
	slices.Sort(statuses)
	return statuses
}

func TestAChangeHoldsForTheNextCheck(t *testing.T) {
	onTwoReplicas(t, func(t *testing.T, a, b *remittest.Server) {
		owner, carol := a.User("olivia"), b.User("carol")
		owner.SetParent("agent:bot", "project:p1").OK()
		owner.Define("organization:acme", api.Roles, "runner", `{"allow":["agent:read"]}`).OK()
		owner.Grant("carol", "runner", "project:p1").OK()
		whileRunning(func() {
			for range 10 {
				for _, object := range []string{"organization:acme", "agent:bot"} {
					owner.Grant("carol", "admin", object).OK()
					require.True(t, carol.Can("delete", "agent:bot"))
					owner.Revoke("carol", "admin", object).OK()
					require.False(t, carol.Can("delete", "agent:bot"))
				}
				owner.Define("organization:acme", api.Roles, "runner", `{"allow":["agent:delete"]}`).OK()
				require.True(t, carol.Can("delete", "agent:bot"))
				owner.SetParent("agent:bot", "project:p2").OK()
				require.False(t, carol.Can("delete", "agent:bot"))
				owner.SetParent("agent:bot", "project:p1").OK()
				require.True(t, carol.Can("delete", "agent:bot"))
				owner.Define("organization:acme", api.Roles, "runner", `{"allow":["agent:read"]}`).OK()
				require.False(t, carol.Can("delete", "agent:bot"))
			}
		}, func() { carol.Can("delete", "agent:bot") })
	})
}

func TestChangingAnExpiryLeavesNoGap(t *testing.T) {
	onTwoReplicas(t, func(t *testing.T, a, b *remittest.Server) {
		owner, carol := a.User("olivia"), b.User("carol")
		grant := api.GrantRequest{Subject: "carol", Relation: "viewer", Object: remittest.Object("project:p1")}
		owner.Post("grant", grant).OK()
		whileRunning(func() {
			for i := range 30 {
				grant.ExpiresAt = new(a.Now().Add(time.Duration(i+1) * time.Minute))
				owner.Post("grant", grant).OK()
			}
		}, func() { assert.True(t, carol.Can("read", "project:p1")) })

		whileRunning(func() {
			a.Advance(30*time.Minute - time.Microsecond)
			require.True(t, carol.Can("read", "project:p1"))
			a.Advance(time.Microsecond)
			require.False(t, carol.Can("read", "project:p1"))
		}, func() { carol.Can("read", "project:p1") })
	})
}

func TestAMoveLeavesNoGap(t *testing.T) {
	onTwoReplicas(t, func(t *testing.T, a, b *remittest.Server) {
		owner, carol := a.User("olivia"), b.User("carol")
		owner.Grant("carol", "viewer", "project:p1").OK()
		owner.Grant("carol", "viewer", "project:p2").OK()
		owner.SetParent("agent:bot", "project:p1").OK()
		whileRunning(func() {
			for i := range 30 {
				owner.SetParent("agent:bot", fmt.Sprint("project:p", 2-i%2)).OK()
			}
		}, func() {
			assert.True(t, carol.Can("read", "agent:bot"))
			assert.Equal(t, []string{"agent:bot"}, carol.Objects("resource_type", "agent"))
		})
	})
}

func TestOwnersWhoLeaveAtOnceLeaveOne(t *testing.T) {
	onTwoReplicas(t, func(t *testing.T, a, b *remittest.Server) {
		ann, bob := a.User("ann"), b.User("bob")
		for i := range 20 {
			tenant := fmt.Sprint("organization:contested-", i)
			a.Admin().Grant("ann", "owner", tenant).OK()
			a.Admin().Grant("bob", "owner", tenant).OK()
			// They revoke each other, or each their own.
			first, second, refusal := "bob", "ann", http.StatusForbidden
			if i%2 == 1 {
				first, second, refusal = "ann", "bob", http.StatusConflict
			}
			require.Equal(t, []int{http.StatusOK, refusal}, atOnce(
				func() remittest.Reply { return ann.Revoke(first, "owner", tenant) },
				func() remittest.Reply { return bob.Revoke(second, "owner", tenant) }))
			require.NotEqual(t, ann.Can("delete", tenant), bob.Can("delete", tenant))
		}
	})
}

func TestTenantsWhoRegisterOneIDAtOnceLeaveOneParent(t *testing.T) {
	onTwoReplicas(t, func(t *testing.T, a, b *remittest.Server) {
		olivia, greta := a.User("olivia"), b.User("greta")
		for i := range 20 {
			agent := fmt.Sprint("agent:contested-", i)
			require.Equal(t, []int{http.StatusOK, http.StatusConflict}, atOnce(
				func() remittest.Reply { return olivia.SetParent(agent, "project:p1") },
				func() remittest.Reply { return greta.SetParent(agent, "project:g1") }))
			require.NotEqual(t, olivia.Can("read", agent), greta.Can("read", agent))
		}
		require.Len(t, a.Tuples(), 5+20)
	})
}
