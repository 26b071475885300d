package governance_test

import (
	"fmt"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// OpenFGA's own lists stop at 1,000 objects, and its writes at 100 tuples.
const many = 5000

func TestListsAndDeletesPastOpenFGAsLimits(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := startAcme(t, backend)
		owner := server.User("olivia")
		var agents []string
		server.Load(func(l *remittest.Loader) {
			project := l.Find("project:p1")
			for i := range many {
				agents = append(agents, "agent:bot:"+strconv.Itoa(i))
				l.Register(agents[i], project)
				l.Grant("user-"+strconv.Itoa(i), "viewer", l.Find("project:p2"), rules.Never)
			}
		})
		slices.Sort(agents)
		require.Equal(t, agents, owner.Objects("resource_type", "agent"))
		require.Empty(t, server.User("greta").Objects("resource_type", "agent"))
		require.True(t, server.User("user-4999").Can("read", "project:p2"))

		deleted := remittest.Decode[api.DeleteResponse](owner.DeleteAll("project:p2", false))
		require.Equal(t, many+1, deleted.DeletedCount)
		deleted = remittest.Decode[api.DeleteResponse](owner.DeleteAll("project:p1", true))
		require.Equal(t, many+1, deleted.DeletedCount)

		owner.SetParent("project:p1", "organization:acme").OK()
		owner.SetParent("project:p2", "organization:acme").OK()
		require.Empty(t, owner.Objects("resource_type", "agent"))
		require.False(t, server.User("user-4999").Can("read", "project:p2"))
		require.Len(t, server.Tuples(), 5, "two owners and three projects")
	})
}

func TestATokenWithHundredsOfGroups(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := startAcme(t, backend)
		server.Admin().Grant("group:/team/299", "viewer", "project:p1").OK()
		request := question("read", "project:p1")
		request.User = "carol"
		for i := range 299 {
			request.Groups = append(request.Groups, fmt.Sprint("/team/", i))
		}
		require.False(t, check(checker(server), request))
		request.Groups = append(request.Groups, "/team/299")
		require.True(t, check(checker(server), request))
	})
}

func BenchmarkEditRole(b *testing.B) {
	for _, holders := range []int{10, 10000} {
		b.Run(fmt.Sprint("holders=", holders), func(b *testing.B) {
			server := startAcme(b)
			owner := server.User("olivia").Unchecked()
			owner.Define("project:p1", api.Roles, "clerk", `{"allow":["agent:read"]}`).OK()
			server.Load(func(l *remittest.Loader) {
				for i := range holders {
					l.Grant("user-"+strconv.Itoa(i), "clerk", l.Find("project:p1"), rules.Never)
				}
			})
			bodies := []string{`{"allow":["agent:write"]}`, `{"allow":["agent:read"]}`}
			for i := 0; b.Loop(); i++ {
				owner.Define("project:p1", api.Roles, "clerk", bodies[i%2]).OK()
			}
		})
	}
}

func BenchmarkGrantAmongHolders(b *testing.B) {
	for database, options := range map[string][]remittest.Option{"sqlite": nil, "postgres": {remittest.Postgres}} {
		for _, holders := range []int{2500, 25000} {
			b.Run(fmt.Sprint(database, "/holders=", holders), func(b *testing.B) {
				server := startAcme(b, options...)
				owner := server.User("olivia").Unchecked()
				server.Load(func(l *remittest.Loader) {
					for i := range holders {
						l.Grant("user-"+strconv.Itoa(i), "viewer", l.Find("project:p1"), rules.Never)
					}
				})
				for i := 0; b.Loop(); i++ {
					owner.Grant("guest-"+strconv.Itoa(i), "viewer", "project:p1").OK()
				}
			})
		}
	}
}

func BenchmarkCheckAmongCustomRoles(b *testing.B) {
	for _, others := range []int{0, 1000} {
		b.Run(fmt.Sprint("others=", others), func(b *testing.B) {
			// With no cache, every check does all of its work.
			server := startAcme(b, remittest.CacheBytes(0))
			owner := server.User("olivia").Unchecked()
			for i := range others + 1 {
				name := "role-" + strconv.Itoa(i)
				owner.Define("project:p1", api.Roles, name, `{"allow":["agent:read"]}`).OK()
				owner.Grant("user-"+strconv.Itoa(i), name, "project:p1").OK()
			}
			holder := server.User("user-0").Unchecked()
			for b.Loop() {
				require.True(b, holder.Can("agent:read", "project:p1"))
			}
		})
	}
}

func startWithAgents(b *testing.B, count int, options ...remittest.Option) *remittest.Server {
	server := startAcme(b, options...)
	server.Load(func(l *remittest.Loader) {
		project := l.Find("project:p1")
		for i := range count {
			l.Register("agent:bot-"+strconv.Itoa(i), project)
		}
	})
	return server
}

func BenchmarkList(b *testing.B) {
	for _, count := range []int{10000, 100000} {
		owner := startWithAgents(b, count).User("olivia").Unchecked()
		b.Run(fmt.Sprint("whole/objects=", count), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				require.Len(b, owner.Objects("resource_type", "agent"), count)
			}
		})
		b.Run(fmt.Sprint("page/objects=", count), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				require.Len(b, owner.Objects("resource_type", "agent", "limit", "100"), 100)
			}
		})
	}
}

func BenchmarkCascade(b *testing.B) {
	for database, options := range map[string][]remittest.Option{"sqlite": nil, "postgres": {remittest.Postgres}} {
		for _, count := range []int{10000, 100000} {
			b.Run(fmt.Sprint(database, "/objects=", count), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					b.StopTimer()
					owner := startWithAgents(b, count, options...).User("olivia").Unchecked()
					b.StartTimer()
					require.Equal(b, count+1, remittest.Decode[api.DeleteResponse](owner.DeleteAll("project:p1", true)).DeletedCount)
				}
			})
		}
	}
}

func TestExpiredTuplesAreSwept(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	server.Load(func(l *remittest.Loader) {
		for i := range 1200 {
			l.Grant("temp-"+strconv.Itoa(i), "viewer", l.Find("project:p1"), rules.At(server.Now().Add(time.Duration(1+i%2)*time.Hour)))
		}
	})
	before := len(server.Tuples())
	server.Advance(time.Hour)
	require.NoError(t, server.App.Service().Sweep(t.Context()))
	require.Len(t, server.Tuples(), before-600)
	require.True(t, server.User("temp-1").Can("read", "project:p1"))

	why := func() api.ReasonCode {
		return explain(server.User("temp-0"), question("read", "project:p1")).Reasons[0].Code
	}
	require.Equal(t, api.ReasonExpired, why(), "a swept grant still explains its deny")
	server.Advance(31 * 24 * time.Hour)
	require.NoError(t, server.App.Service().Sweep(t.Context()))
	require.Len(t, server.Tuples(), before-1200)
	require.Equal(t, api.ReasonNoRole, why())
}
