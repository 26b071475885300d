package governance_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// Each benchmark here has two sizes, and ten times the size should take ten times as long.

// onEachDatabase runs a benchmark at each size, with acme as fill has left it.
func onEachDatabase(b *testing.B, sizes []int, fill func(*remittest.Loader, int), run func(*testing.B, *remittest.Server, int), options ...remittest.Option) {
	b.Helper()
	for _, database := range []string{"sqlite", "postgres"} {
		for _, size := range sizes {
			b.Run(fmt.Sprint(database, "/", size), func(b *testing.B) {
				onDatabase := options
				if database == "postgres" {
					onDatabase = append([]remittest.Option{remittest.Postgres}, options...)
				}
				server := startAcme(b, onDatabase...)
				server.Load(func(l *remittest.Loader) { fill(l, size) })
				server.Admin().Grant("vera", "viewer", "project:p2").OK()
				if database == "postgres" {
					server.Execute(`VACUUM ANALYZE`)
				}
				b.ReportAllocs()
				run(b, server, size)
			})
		}
	}
}

// coldAndWarm times a job with an empty cache, and with what it has left there.
func coldAndWarm(b *testing.B, server *remittest.Server, job func(*testing.B)) {
	b.Run("cold", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			server.Journal().EnableCache(server.Config.CacheBytes)
			job(b)
		}
	})
	b.Run("warm", func(b *testing.B) {
		b.ReportAllocs()
		job(b)
		for b.Loop() {
			job(b)
		}
	})
}

// walkObjects returns every page of accessible-objects, for pairs of parameters and values.
func walkObjects(client remittest.Client, limit int, pairs ...string) (all []string) {
	client.T.Helper()
	query := remittest.Query("", append(pairs, "limit", fmt.Sprint(limit))...)
	for more := true; more; {
		page := remittest.Decode[api.ObjectsResponse](client.Get("accessible-objects", query))
		all, more = append(all, page.ObjectIDs...), page.NextCursor != ""
		query.Set("cursor", page.NextCursor)
	}
	return all
}

// viewedProjects lets a name view some projects, and not as many others. All their agents' ids take turns.
func viewedProjects(l *remittest.Loader, name string, projects, agents int, tenant func(int) *rules.Object) {
	for i := range 2 * projects {
		project := l.Register(fmt.Sprint("project:many-", i), tenant(i))
		for n := range agents {
			l.Register(fmt.Sprintf("agent:%d-%d", n, i), project)
		}
		if i%2 == 0 {
			l.Grant(name, "viewer", project, rules.Never)
		}
	}
}

func BenchmarkObjectsOfManyProjects(b *testing.B) {
	for _, shape := range []struct {
		name, holder string
		agents       int
		isSpread     bool
	}{
		{"one-tenant", "ann", 1, false},
		{"many-tenants", "ann", 1, true},
		{"team", "team:t#member", 1, false},
		{"five-agents-each", "ann", 5, false},
	} {
		fill := func(l *remittest.Loader, projects int) {
			acme := l.Find("organization:acme")
			l.Grant("ann", "member", l.Register("team:t", acme), rules.Never)
			viewedProjects(l, shape.holder, projects, shape.agents, func(i int) *rules.Object {
				if shape.isSpread {
					return l.Register(fmt.Sprint("organization:", i), nil)
				}
				return acme
			})
		}
		run := func(b *testing.B, server *remittest.Server, projects int) {
			ann := server.User("ann").Unchecked()
			b.Run("paged", func(b *testing.B) {
				coldAndWarm(b, server, func(b *testing.B) {
					require.Len(b, walkObjects(ann, 100, "resource_type", "agent"), projects*shape.agents)
				})
			})
			b.Run("whole", func(b *testing.B) {
				coldAndWarm(b, server, func(b *testing.B) { require.Len(b, ann.Objects("resource_type", "agent"), projects*shape.agents) })
			})
		}
		b.Run(shape.name, func(b *testing.B) {
			onEachDatabase(b, []int{400, 4000}, fill, run, remittest.Catalog("platform-teams"))
		})
	}
}

func BenchmarkManySubjects(b *testing.B) {
	for _, shape := range []struct {
		name    string
		inTeam  bool
		expires rules.Instant
	}{{"direct", false, rules.Never}, {"expiring", false, rules.At(time.Now().AddDate(10, 0, 0))}, {"team", true, rules.Never}} {
		fill := func(l *remittest.Loader, holders int) {
			role, on, team := "viewer", l.Find("project:p1"), l.Register("team:t", l.Find("organization:acme"))
			if l.Grant("team:t#member", role, on, rules.Never); shape.inTeam {
				role, on = "member", team
			}
			for i := range holders {
				l.Grant(fmt.Sprint("user-", i), role, on, shape.expires)
			}
		}
		run := func(b *testing.B, server *remittest.Server, holders int) {
			owner := server.User("olivia").Unchecked()
			coldAndWarm(b, server, func(b *testing.B) { require.Len(b, subjects(owner, "read", "project:p1").Subjects, holders+2) })
		}
		b.Run(shape.name, func(b *testing.B) {
			onEachDatabase(b, []int{2000, 20_000}, fill, run, remittest.Catalog("platform-teams"))
		})
	}
}

// walkDefinitions returns the names on every page of a list of project p1's definitions.
func walkDefinitions(client remittest.Client, kind api.DefinitionKind, limit int) (names []string) {
	client.T.Helper()
	for cursor, more := "", true; more; {
		path := fmt.Sprint(remittest.DefinitionPath("project:p1", kind, ""), "?limit=", limit, "&cursor=", cursor)
		page := remittest.Decode[api.DefinitionsResponse](client.Do(http.MethodGet, path, nil))
		names = append(names, rules.Map(page.Definitions, func(d api.Definition) string { return d.Name })...)
		cursor, more = page.NextCursor, page.NextCursor != ""
	}
	return names
}

var definitionBodies = map[api.DefinitionKind]api.DefinitionBody{
	api.Resources:   {Actions: []string{"read"}},
	api.Permissions: {Resource: "agent", Action: "read"},
	api.Groups:      {Permissions: []string{"agent:read"}},
	api.Roles:       {Allow: []string{"agent:read"}},
}

func BenchmarkDefinitionPages(b *testing.B) {
	for _, kind := range rules.DefinitionKinds {
		fill := func(l *remittest.Loader, count int) {
			for i := range count {
				l.Define(l.Find("project:p1"), kind, fmt.Sprint("own-", i), definitionBodies[kind])
			}
		}
		run := func(b *testing.B, server *remittest.Server, count int) {
			owner := server.User("olivia").Unchecked()
			coldAndWarm(b, server, func(b *testing.B) { require.Greater(b, len(walkDefinitions(owner, kind, 100)), count) })
		}
		b.Run(string(kind), func(b *testing.B) { onEachDatabase(b, []int{400, 4000}, fill, run) })
	}
}

func BenchmarkDeniedExplain(b *testing.B) {
	// Of two roles, each has a permission that the other lacks.
	incomparable := func(l *remittest.Loader, i int) []string {
		others := l.Find("project:p1").Kind.Answers
		const bits = 13
		var allow []string
		for bit := range bits {
			allow = append(allow, others[len(others)-1-2*bit-(i>>bit)%2].String())
		}
		return append(allow, "agent:delete")
	}
	for _, shape := range []struct {
		name  string
		allow func(*remittest.Loader, int) []string
	}{
		{"identical", func(*remittest.Loader, int) []string { return []string{"agent:read", "agent:delete"} }},
		{"incomparable", incomparable},
		{"few-give", func(_ *remittest.Loader, i int) []string {
			return []string{"agent:read", "agent:delete"}[:1+max(0, 1-i%100)]
		}},
	} {
		fill := func(l *remittest.Loader, roles int) {
			l.Register("agent:a", l.Find("project:p2"))
			for i := range roles {
				l.Define(l.Find("project:p2"), api.Roles, fmt.Sprint("own-", i), api.DefinitionBody{Allow: shape.allow(l, i)})
			}
		}
		run := func(b *testing.B, server *remittest.Server, _ int) {
			vera := server.User("vera").Unchecked()
			coldAndWarm(b, server, func(b *testing.B) { require.NotEmpty(b, explain(vera, question("agent:delete", "project:p2")).Roles) })
		}
		b.Run(shape.name, func(b *testing.B) { onEachDatabase(b, []int{500, 5000}, fill, run) })
	}
}

// startWide starts a server with so many kinds of 15 actions, on all of which olivia may do anything.
func startWide(t testing.TB, kinds int) *remittest.Server {
	t.Helper()
	actions := make([]string, 15)
	for i := range actions {
		actions[i] = fmt.Sprint("a", i)
	}
	text := "version: 1\nname: wide\nscopes:\n  tenant: {roles: {owner: {allow: ['*']}}}\nresources:\n"
	for i := range kinds {
		text += fmt.Sprintf("  k%d: {parents: [tenant], actions: [%s]}\n", i, strings.Join(actions, ", "))
	}
	path := filepath.Join(t.TempDir(), "wide.yaml")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	server := remittest.Start(t, remittest.Catalog(path))
	server.Admin().Grant("olivia", "owner", "tenant:t").OK()
	return server
}

func effectiveOnTenant(client remittest.Client) []string {
	client.T.Helper()
	return remittest.Decode[api.EffectiveResponse](client.Get("effective", remittest.Query("tenant:t"))).Permissions
}

func BenchmarkEffectiveByKinds(b *testing.B) {
	for _, kinds := range []int{9, 90} {
		b.Run(fmt.Sprint(kinds), func(b *testing.B) {
			server := startWide(b, kinds)
			owner := server.User("olivia").Unchecked()
			coldAndWarm(b, server, func(b *testing.B) { require.Len(b, effectiveOnTenant(owner), 15*kinds) })
		})
	}
}
