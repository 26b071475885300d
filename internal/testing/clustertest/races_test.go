//go:build cluster

package clustertest

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/testcontainers/testcontainers-go"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
)

const rounds = 20

func TestRaces(t *testing.T) {
	onEachTopology(t, func(t *testing.T, where topology) {
		c := newCluster(t, where)
		t.Run("four bootstraps leave one store and one model", c.raceBootstraps)
		c.startReplicas(t)
		t.Run("revokes keep an owner", c.raceRevokes)
		t.Run("set-parents keep one parent", c.raceSetParents)
	})
}

var bootstrapped = regexp.MustCompile(`(?m)^store_id=(\w+) model_id=(\w+) changed=(true|false)$`)

func (c *cluster) raceBootstraps(t *testing.T) {
	// Containers start slowly, so none may create a table until all four have connected.
	release := c.hold(t, "remit", `CREATE TABLE remit_schema_version ()`)
	jobs := make([]*node, 4)
	for i := range jobs {
		jobs[i] = c.job(t, fmt.Sprint("bootstrap-", i), testcontainers.WithCmd("bootstrap"),
			testcontainers.WithEnv(map[string]string{"PGAPPNAME": "bootstrap"}))
		require.NoError(t, jobs[i].launch(t.Context()))
	}
	conn := c.connect(t, c.tupleDatabase)
	waitFor(t, "all four to connect", func() bool {
		return len(column[string](t, conn, `SELECT DISTINCT client_addr::text FROM pg_stat_activity WHERE application_name = 'bootstrap'`)) == len(jobs)
	})
	release()

	var reports [][]string
	for _, job := range jobs {
		report := bootstrapped.FindStringSubmatch(job.finish(t))
		require.NotNil(t, report, "%s printed no ids", job.name)
		reports = append(reports, report)
	}
	stores := column[string](t, conn, `SELECT id FROM store`)
	models := column[string](t, conn, `SELECT DISTINCT authorization_model_id FROM authorization_model`)
	var changed []string
	for _, report := range reports {
		assert.Equal(t, []string{report[1]}, stores)
		assert.Equal(t, []string{report[2]}, models)
		changed = append(changed, report[3])
	}
	assert.ElementsMatch(t, []string{"true", "false", "false", "false"}, changed)
}

// race sends one change to each replica at once, and returns the statuses.
func (c *cluster) race(route string, change func(side int) (caller, any)) []int {
	statuses := make([]int, len(c.replicas))
	start := make(chan struct{})
	var racing sync.WaitGroup
	for side, replica := range c.replicas {
		who, body := change(side)
		racing.Go(func() {
			<-start
			_, err := call[api.ChangeResponse](who, replica, route, body)
			statuses[side] = statusOf(err)
		})
	}
	close(start)
	racing.Wait()
	return statuses
}

func (c *cluster) raceRevokes(t *testing.T) {
	names := []string{"alice", "bob"}
	owners := []caller{c.signIn(t, auth.Caller{ID: names[0]}), c.signIn(t, auth.Caller{ID: names[1]})}
	tuples := c.connect(t, c.tupleDatabase)
	for round := range 2 * rounds {
		id := fmt.Sprint("org-", round)
		organization := "organization:" + id
		for _, name := range names {
			c.change(t, "grant", assignment(name, "owner", organization))
		}
		// In turn they resign, which the last may not, and revoke each other, which leaves the second no right to.
		offset, refused := round%2, []int{http.StatusConflict, http.StatusForbidden}[round%2]
		statuses := c.race("revoke", func(side int) (caller, any) {
			return owners[side], assignment(names[(side+offset)%2], "owner", organization)
		})
		require.ElementsMatch(t, []int{http.StatusOK, refused}, statuses)

		kept := names[(slices.Index(statuses, refused)+offset)%2]
		require.Equal(t, []string{"user:" + kept}, column[string](t, tuples, `SELECT _user FROM tuple WHERE object_id = $1`, id))
		for _, replica := range c.replicas {
			for _, name := range names {
				require.Equal(t, name == kept, c.allows(t, replica, question(name, "delete", organization)), "%s on %s", name, replica.name)
			}
		}
	}
}

func (c *cluster) raceSetParents(t *testing.T) {
	tenants := []string{"east", "west"}
	var owners []caller
	for _, tenant := range tenants {
		c.addTenant(t, tenant)
		owners = append(owners, c.signIn(t, auth.Caller{ID: tenant}))
	}
	c.addTenant(t, "origin")
	tuples := c.connect(t, c.tupleDatabase)
	onlyParent := func(id string) string {
		parents := column[string](t, tuples, `SELECT _user FROM tuple WHERE object_id = $1 AND relation = 'parent'`, id)
		require.Len(t, parents, 1)
		for _, replica := range c.replicas {
			for _, tenant := range []string{"east", "west", "origin"} {
				require.Equal(t, parents[0] == "project:"+tenant, c.allows(t, replica, question(tenant, "read", "agent:"+id)),
					"the owner of %s on %s", tenant, replica.name)
			}
		}
		return parents[0]
	}
	for round := range rounds {
		claimed := fmt.Sprint("claimed-", round)
		statuses := c.race("set-parent", func(side int) (caller, any) {
			return owners[side], link("agent:"+claimed, "project:"+tenants[side])
		})
		require.ElementsMatch(t, []int{http.StatusOK, http.StatusConflict}, statuses)
		require.Equal(t, "project:"+tenants[slices.Index(statuses, http.StatusOK)], onlyParent(claimed))

		moved := fmt.Sprint("moved-", round)
		c.change(t, "set-parent", link("agent:"+moved, "project:origin"))
		statuses = c.race("set-parent", func(side int) (caller, any) {
			return c.admin, link("agent:"+moved, "project:"+tenants[side])
		})
		require.Equal(t, []int{http.StatusOK, http.StatusOK}, statuses)
		require.NotEqual(t, "project:origin", onlyParent(moved))
	}
}
