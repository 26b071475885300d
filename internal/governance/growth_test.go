package governance_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// assertLinear holds a job of ten times a size to about ten times the allocations. Those are
// counted for the whole process, so the test cannot be a parallel one.
func assertLinear(t *testing.T, size int, prepare func(size int) (job func())) {
	t.Helper()
	small, large := testing.AllocsPerRun(1, prepare(size)), testing.AllocsPerRun(1, prepare(10*size))
	assert.Less(t, large, 13*small)
}

func TestAFirstEffectiveGrowsWithItsPermissions(t *testing.T) {
	assertLinear(t, 4, func(kinds int) func() {
		server := startWide(t, kinds)
		owner := server.User("olivia").Unchecked()
		return func() {
			server.Journal().EnableCache(server.Config.CacheBytes)
			require.Len(t, effectiveOnTenant(owner), 15*kinds)
		}
	})
}

func TestPagingThroughManyProjectsGrowsWithTheirAgents(t *testing.T) {
	assertLinear(t, 150, func(projects int) func() {
		server := startAcme(t)
		server.Load(func(l *remittest.Loader) {
			viewedProjects(l, "ann", projects, 2, func(int) *rules.Object { return l.Find("organization:acme") })
		})
		ann := server.User("ann").Unchecked()
		return func() { require.Len(t, walkObjects(ann, 50, "resource_type", "agent"), 2*projects) }
	})
}

func TestPagingThroughDefinitionsGrowsWithTheirNumber(t *testing.T) {
	assertLinear(t, 100, func(count int) func() {
		server := startAcme(t)
		server.Load(func(l *remittest.Loader) {
			for kind, body := range definitionBodies {
				for i := range count {
					l.Define(l.Find("project:p1"), kind, fmt.Sprint("own-", kind, i), body)
				}
			}
		})
		owner := server.User("olivia").Unchecked()
		return func() {
			for kind := range definitionBodies {
				require.Greater(t, len(walkDefinitions(owner, kind, 100)), count)
			}
		}
	})
}
