//go:build cluster

package clustertest

import (
	"os"
	"testing"
	"time"

	"github.com/openfga/go-sdk/client"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/model"
)

// holder is one subject, as Remit is asked about it and as OpenFGA is. The latter is
// spelled out here as another service would have to.
type holder struct {
	api.OnBehalf
	user string
}

func TestAStockClientGivesRemitsAnswers(t *testing.T) {
	catalog, err := model.Load(catalogName, os.ReadFile)
	require.NoError(t, err)
	c := newCluster(t, remote).startReplicas(t)
	c.addTenant(t, "acme")
	c.addTenant(t, "other")
	c.change(t, "set-parent", link("agent:acme:bot #2", "project:acme"))
	holders := c.grantEveryRole(t, catalog)
	stock := c.stockClient(t)

	verdicts := map[bool]int{}
	for name, stockName := range map[string]string{
		"organization:acme": "organization:acme",
		"project:acme":      "project:acme",
		"agent:acme":        "agent:acme",
		"agent:acme:bot #2": "agent:acme%3Abot%20%232",
		"agent:other":       "agent:other",
	} {
		kind := catalog.Kind(object(name).Type)
		for i, who := range holders {
			batch := api.BatchCheckRequest{OnBehalf: who.OnBehalf}
			for _, permission := range kind.Answers {
				batch.Checks = append(batch.Checks, api.CheckRequest{Action: permission.String(), Object: object(name)})
			}
			results := insist[api.BatchCheckResponse](t, c.admin, c.replicas[i%len(c.replicas)], "batch-check", batch).Results
			for j, permission := range kind.Answers {
				reply, err := stock.Check(t.Context()).Body(client.ClientCheckRequest{
					User: who.user, Relation: kind.Relation(permission), Object: stockName,
					Context: &map[string]any{"now": time.Now().Format(time.RFC3339Nano)},
				}).Execute()
				require.NoError(t, err)
				require.Equal(t, api.BatchResult{Allowed: reply.Allowed}, results[j], "%s, %s on %s", who.user, permission, name)
				verdicts[reply.GetAllowed()]++
			}
		}
	}
	t.Logf("agreed on %d allows and %d denies", verdicts[true], verdicts[false])
	assert.Positive(t, verdicts[true])
	assert.Positive(t, verdicts[false])
}

// grantEveryRole gives each role at each depth to a user of its own, and some to each
// other kind of subject and of grant.
func (c *cluster) grantEveryRole(t *testing.T, catalog *model.Catalog) []holder {
	t.Helper()
	user := func(id string) holder { return holder{api.OnBehalf{User: id}, "user:" + id} }
	grantUntil := func(subject string, expiry time.Time) {
		grant := assignment(subject, "developer", "project:acme")
		grant.ExpiresAt = &expiry
		c.change(t, "grant", grant)
	}
	grantUntil("temporary", time.Now().Add(time.Hour))
	grantUntil("expired", time.Now().Add(5*time.Second))
	c.change(t, "grant", assignment("revoked", "admin", "project:acme"))
	c.change(t, "revoke", assignment("revoked", "admin", "project:acme"))
	c.change(t, "grant", assignment("Erin@Example.com", "operator", "project:acme"))
	c.change(t, "grant", assignment("group:/eng", "viewer", "project:acme"))
	holders := []holder{
		user("temporary"), user("expired"), user("revoked"),
		{api.OnBehalf{User: "nobody", Email: "erin@example.com"}, "email:erin@example.com"},
		{api.OnBehalf{User: "nobody", Groups: []string{"/eng"}}, "group:/eng"},
	}
	for _, kind := range []string{"organization", "project", "agent"} {
		for _, role := range catalog.Kind(kind).Roles {
			id := kind + "-" + role.Name
			c.change(t, "grant", assignment(id, role.Name, kind+":acme"))
			holders = append(holders, user(id))
		}
	}
	waitFor(t, "the grant to expire", func() bool { return !c.allows(t, c.replicas[0], question("expired", "read", "project:acme")) })
	return holders
}

// stockClient finds Remit's store by OpenFGA's own API, and uses its latest model.
func (c *cluster) stockClient(t *testing.T) *client.OpenFgaClient {
	t.Helper()
	stock, err := client.NewSdkClient(&client.ClientConfiguration{ApiUrl: "http://" + *c.openfga.address.Load()})
	require.NoError(t, err)
	found, err := stock.ListStores(t.Context()).Execute()
	require.NoError(t, err)
	require.Len(t, found.Stores, 1)
	require.NoError(t, stock.SetStoreId(found.Stores[0].Id))
	return stock
}
