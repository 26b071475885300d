package governance_test

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// anyPage has the fields of every paged reply.
type anyPage struct {
	ObjectIDs  []string `json:"object_ids"`
	Subjects   []string
	Grants     []api.Grant
	Events     []api.Event
	NextCursor string `json:"next_cursor"`
}

func (p anyPage) items() []string {
	items := slices.Concat(p.ObjectIDs, p.Subjects)
	for _, grant := range p.Grants {
		items = append(items, fmt.Sprint(grant.Subject, " ", grant.Relation, " ", grant.Object))
	}
	for _, event := range p.Events {
		items = append(items, fmt.Sprintf("%08d", event.ID))
	}
	return items
}

func TestPagingThroughAListThatChanges(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := startAcme(t, backend)
		owner := server.User("olivia")
		server.Load(func(l *remittest.Loader) {
			for i := range 150 {
				l.Register(fmt.Sprintf("%s:%03d-stays", []string{"agent", "secret"}[i%2], i), l.Find("project:p1"))
				l.Grant(fmt.Sprintf("%03d-stays", i), "viewer", l.Find([]string{"project:p1", "organization:acme"}[i%2]), rules.Never)
			}
		})
		for route, query := range map[string]url.Values{
			"accessible-objects":  remittest.Query(""),
			"accessible-subjects": remittest.Query("project:p1", "action", "read"),
			"grants":              remittest.Query("project:p1", "inherited", "true"),
			"audit":               remittest.Query("organization:acme"),
		} {
			stayed := remittest.Decode[anyPage](owner.Get(route, query)).items()
			var seen []string
			query.Set("limit", strconv.Itoa(len(stayed)/4+5))
			for round := 0; round == 0 || query.Get("cursor") != ""; round++ {
				// Something comes before the cursor, and is gone again by the next page.
				owner.SetParent("agent:000-passes", "project:p1").OK()
				owner.Grant("000-passes", "viewer", "project:p1").OK()
				if round%2 == 1 || route == "audit" {
					owner.DeleteAll("agent:000-passes", false).OK()
					owner.Revoke("000-passes", "viewer", "project:p1").OK()
				}
				page := remittest.Decode[anyPage](owner.Get(route, query))
				seen = append(seen, page.items()...)
				query.Set("cursor", page.NextCursor)
			}
			owner.DeleteAll("agent:000-passes", false)
			owner.Revoke("000-passes", "viewer", "project:p1").OK()
			require.True(t, slices.IsSorted(seen), route)
			require.Equal(t, seen, slices.Compact(slices.Clone(seen)), route)
			require.Subset(t, seen, stayed, route)
		}
	})
}

func TestAListThroughManyScopes(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server := startAcme(t, backend)
		var want []string
		server.Load(func(l *remittest.Loader) {
			for i := range 100 {
				project := l.Register(fmt.Sprint("project:many-", i), l.Find("organization:acme"))
				agent := l.Register(fmt.Sprintf("agent:%03d", i), project)
				switch i % 3 {
				case 0:
					l.Grant("carol", "viewer", project, rules.Never)
				case 1:
					l.Grant("carol", "agent:read", agent, rules.Never)
				default:
					l.Grant("carol", "agent:execute", agent, rules.Never)
					continue
				}
				want = append(want, "agent:"+agent.ID)
			}
		})
		require.Equal(t, want, server.User("carol").Objects("resource_type", "agent"))
		require.Equal(t, want[:7], server.User("carol").Objects("resource_type", "agent", "limit", "7"))
	})
}

func TestPagingThroughTheDefinitionsOfSeveralScopes(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		owner := startAcme(t, backend).User("olivia")
		want := walkDefinitions(owner, api.Roles, 100)
		// Their order is not that of their folded names.
		for i, name := range []string{"Zed", "a-z", "ab", "B 1", "b0", "Clerk", "zz"} {
			owner.Define([]string{"project:p1", "organization:acme"}[i%3%2], api.Roles, name, `{}`).OK()
			want = slices.Sorted(slices.Values(append(want, name)))
			require.Equal(t, want, walkDefinitions(owner, api.Roles, 2))
		}
		owner.Undefine("project:p1", api.Roles, "Zed").OK()
		require.Equal(t, slices.DeleteFunc(want, func(name string) bool { return name == "Zed" }), walkDefinitions(owner, api.Roles, 1))
	})
}

func TestABadLimitPromisesAWatchNoWholeList(t *testing.T) {
	t.Parallel()
	admin := startAcme(t).Admin().Unchecked()
	for limit, code := range map[string]api.Code{"0": api.CodeInvalid, "10001": api.CodeTooLarge} {
		detail := admin.Get("watch", remittest.Query("organization:acme", "limit", limit)).Fails(code)
		assert.Contains(t, detail, "limit")
		assert.NotContains(t, detail, "whole list")
	}
}
