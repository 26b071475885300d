package governance_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// children reads the list one object a page.
func children(client remittest.Client, object string) (names []string) {
	for query := remittest.Query(object, "limit", "1"); ; {
		page := remittest.Decode[api.ChildrenResponse](client.Get("children", query))
		for _, child := range page.Objects {
			names = append(names, child.Type+":"+child.ID)
		}
		if query.Set("cursor", page.NextCursor); page.NextCursor == "" {
			return names
		}
	}
}

func TestEachCallerSeesItsOwnPartOfTheTree(t *testing.T) {
	t.Parallel()
	server := remittest.StartRich(t)
	server.Admin().Grant("olivia", "viewer", "project:p1").OK()
	server.Admin().Grant("olivia", "viewer", "project:g1").OK()
	olivia, carl := server.User("olivia"), server.User("carl")

	assert.Equal(t, []string{"account:holdings", "organization:globex"}, children(checker(server), ""))
	assert.Equal(t, []string{"account:holdings", "project:g1"}, children(olivia, ""))
	assert.Equal(t, []string{"agent:stray"}, children(server.User("sam"), ""))
	assert.Empty(t, children(server.User("past"), ""))

	assert.Equal(t, []string{"agent:stray", "api-key:k1", "project:p1"}, children(olivia, "organization:acme"))
	assert.Len(t, children(olivia, "project:p1"), 3)
	assert.Equal(t, []string{"invoice:i1"}, children(carl, "project:p1"))
	assert.Empty(t, children(carl, "organization:acme"))
	assert.Empty(t, children(server.User("greta"), "project:p1"))
}

func TestTheCatalogueAndTheCallerAreDescribed(t *testing.T) {
	t.Parallel()
	admin := remittest.Start(t, remittest.Catalog("documents")).Admin()
	assert.Equal(t, api.Caller{ID: "root", Groups: []string{}, Admin: true, Checker: true},
		remittest.Decode[api.Caller](admin.Do(http.MethodGet, "/api/governance/me", nil)))
	catalog := remittest.Decode[api.Catalog](admin.Do(http.MethodGet, "/api/governance/catalog", nil))
	assert.Equal(t, "repository", catalog.Project)
	assert.Contains(t, catalog.Types, api.Type{
		Name: "repository", Scope: true, Parents: []string{}, Actions: []string{"delete", "read", "update"}, Roles: []string{"admin", "editor", "user"},
	})
}

func TestOrphansArePagedAmongATenantsChildren(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := startAcme(t, backend)
		want := []string{"project:p2"}
		server.Load(func(l *remittest.Loader) {
			parents := []*rules.Object{l.Find("organization:acme"), l.Find("project:p1"), l.Find("project:p1"), l.Find("project:p2")}
			for i := range 400 {
				object := fmt.Sprintf("%s:%03d", []string{"api-key", "tag", "user"}[i%3], i)
				if l.Register(object, parents[i%4]); i%4 != 3 {
					want = append(want, object)
				}
			}
		})
		server.User("olivia").DeleteAll("project:p1", false).OK()
		slices.Sort(want)
		assert.Equal(t, want, children(server.User("olivia"), "organization:acme"))
	})
}
