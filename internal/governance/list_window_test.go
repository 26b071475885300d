package governance_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// startViewerOfMany starts acme, in which ann views more projects than a page is long. Each name
// gets a project, with an agent of that name, that she does not view.
func startViewerOfMany(t *testing.T, backend remittest.Option, names ...string) (server *remittest.Server, agents []string) {
	const projects, each = 70, 2
	server = startAcme(t, backend, remittest.Catalog("platform-teams"))
	server.Load(func(l *remittest.Loader) {
		acme := l.Find("organization:acme")
		viewedProjects(l, "ann", projects, each, func(int) *rules.Object { return acme })
		for _, name := range names {
			l.Register("agent:"+name, l.Register("project:"+name, acme))
		}
	})
	for i := range projects * each {
		agents = append(agents, fmt.Sprintf("agent:%d-%d", i%each, i/each*2))
	}
	slices.Sort(agents)
	return server, agents
}

func TestAListThroughManyProjectsIsNeverStale(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server, want := startViewerOfMany(t, backend, "moved", "granted", "direct", "shared", "edited", "tagged", "brief")
		admin, ann := server.Admin(), server.User("ann").Unchecked()
		if server.Config.DatabaseURL != "" {
			replica, err := server.Another()
			require.NoError(t, err)
			ann = replica.User("ann").Unchecked()
		}
		expect := func(after string) {
			t.Helper()
			require.Equal(t, want, walkObjects(ann, 30, "resource_type", "agent"), after)
		}
		gains := func(id string) {
			t.Helper()
			want = slices.Sorted(slices.Values(append(want, "agent:"+id)))
			expect("gaining " + id)
		}
		loses := func(id string) {
			t.Helper()
			want = slices.DeleteFunc(want, func(agent string) bool { return agent == "agent:"+id })
			expect("losing " + id)
		}
		admin.SetParent("team:t", "organization:acme").OK()
		admin.Grant("team:t#member", "viewer", "project:shared").OK()
		admin.Define("organization:acme", api.Roles, "clerk", `{}`).OK()
		admin.Grant("ann", "clerk", "project:edited").OK()
		expect("the start")

		for _, id := range []string{"0-0-new", "1-0-new", "new"} {
			admin.SetParent("agent:"+id+"-hidden", "project:many-1").OK()
			admin.SetParent("agent:"+id, "project:many-0").OK()
			gains(id)
		}
		admin.DeleteAll("agent:0-2", false).OK()
		loses("0-2")
		admin.SetParent("agent:moved", "project:many-0").OK()
		gains("moved")
		admin.Grant("ann", "viewer", "project:granted").OK()
		gains("granted")
		admin.Revoke("ann", "viewer", "project:granted").OK()
		loses("granted")
		admin.Grant("ann", "agent:read", "agent:direct").OK()
		gains("direct")
		admin.Grant("ann", "member", "team:t").OK()
		gains("shared")
		admin.Define("organization:acme", api.Roles, "clerk", `{"allow":["agent:read"]}`).OK()
		gains("edited")

		admin.Define("organization:acme", api.Permissions, "published", `{"resource":"agent","action":"read","condition":`+isPublished+`}`).OK()
		admin.Grant("ann", "published", "project:tagged").OK()
		expect("a grant under a condition")
		admin.Post("set-attributes", api.SetAttributesRequest{Object: remittest.Object("agent:tagged"), Attributes: api.Attributes{"status": "published"}}).OK()
		gains("tagged")

		admin.Post("grant", api.GrantRequest{Subject: "ann", Relation: "viewer", Object: remittest.Object("project:brief"), ExpiresAt: new(server.Now().Add(time.Minute))}).OK()
		server.Advance(time.Minute)
		expect("an expiry")
		server.Advance(-time.Second)
		gains("brief")
		server.Advance(time.Second)
		loses("brief")
	})
}

func TestAListThroughManyProjectsFollowsTheContextAndTheClock(t *testing.T) {
	t.Parallel()
	server, always := startViewerOfMany(t, remittest.Catalog("platform-teams"), "urgent", "later")
	admin, ann := server.Admin(), server.User("ann")
	readIf := func(name, condition string) {
		admin.Define("organization:acme", api.Permissions, name, `{"resource":"agent","action":"read","condition":`+condition+`}`).OK()
		admin.Grant("ann", name, "project:"+name).OK()
	}
	lastPage := func(request api.Attributes) []string {
		asked := api.ObjectsRequest{Type: "agent", Context: &api.Context{Request: request}, Page: api.Page{Limit: 30}}
		for {
			page := remittest.Decode[api.ObjectsResponse](ann.Post("accessible-objects", asked))
			if asked.Cursor = page.NextCursor; asked.Cursor == "" {
				return page.ObjectIDs[len(always)%30:]
			}
		}
	}
	readIf("urgent", `{"Equals":{"request.urgent":true}}`)
	assert.Empty(t, lastPage(api.Attributes{"urgent": false}))
	assert.Equal(t, []string{"agent:urgent"}, lastPage(api.Attributes{"urgent": true}))

	readIf("later", `{"DateGreaterThan":{"request.time":"`+server.Now().Format(time.RFC3339)+`"}}`)
	assert.Empty(t, lastPage(nil))
	server.Advance(time.Second)
	assert.Equal(t, []string{"agent:later"}, lastPage(nil))
}
