package authzen_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/server/authzen"
	"github.com/remit-authz/remit/internal/testing/remittest"
	"github.com/remit-authz/remit/model"
)

// find returns all of a search's results as "type:id" or as names, and requires that
// pages of two give the same.
func find(c remittest.Client, path string, question authzen.Evaluation) []string {
	c.T.Helper()
	fetch := func(page authzen.Page) (names []string, next string) {
		reply := remittest.Decode[struct {
			Page    authzen.NextPage
			Results []struct{ Type, ID, Name string }
		}](c.Do(http.MethodPost, path, authzen.Search{Evaluation: question, Page: page}))
		require.Len(c.T, reply.Results, reply.Page.Count)
		for _, result := range reply.Results {
			if result.Name == "" {
				result.Name = result.Type + ":" + result.ID
			}
			names = append(names, result.Name)
		}
		return names, reply.Page.NextToken
	}
	whole, next := fetch(authzen.Page{})
	require.Empty(c.T, next)
	paged, next := fetch(authzen.Page{Limit: 2})
	for next != "" {
		var more []string
		more, next = fetch(authzen.Page{Token: next})
		require.Contains(c.T, []int{1, 2}, len(more))
		paged = append(paged, more...)
	}
	require.Equal(c.T, whole, paged)
	return whole
}

// permitted returns the candidates whose questions an evaluation permits.
func permitted(c remittest.Client, candidates []string, question func(string) authzen.Evaluation) (allowed []string) {
	c.T.Helper()
	var request authzen.Evaluations
	for _, candidate := range candidates {
		request.Evaluations = append(request.Evaluations, question(candidate))
	}
	for i, decision := range remittest.Decode[authzen.Decisions](c.Do(http.MethodPost, authzen.EvaluationsPath, request)).Evaluations {
		require.Zero(c.T, decision.Context)
		if decision.Decision {
			allowed = append(allowed, candidates[i])
		}
	}
	return allowed
}

func TestSearchesAgreeWithEvaluationUnderConditions(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		server, checker := start(t, backend)
		awkward := []string{"user:user:id@example.com", "user:user:user:x", "user:group:/x"}
		for _, id := range []string{"id@example.com", "user:x", "group:/x"} {
			server.Admin().Grant("user:"+id, "approver", "project:p1").OK()
		}
		users := append([]string{"user:amy", "user:carl", "user:dana", "user:eve@example.com", "user:greta", "user:ivan",
			"user:olivia", "user:past", "user:rita", "user:temp"}, awkward...)
		invoices, actions := []string{"invoice:i1", "invoice:i2"}, []string{"approve", "create", "read"}

		for _, amount := range []int{5, 50} {
			about := func(who, action, what string) authzen.Evaluation {
				return with(ask(who, action, what), properties{"limit": 10}, properties{"amount": amount})
			}
			approvers := find(checker, authzen.SearchSubjectPath, about("user:ignored", "approve", "invoice:i1"))
			assert.ElementsMatch(t, approvers, permitted(checker, users, func(who string) authzen.Evaluation { return about(who, "approve", "invoice:i1") }))
			assert.Equal(t, amount < 10, slices.Contains(approvers, "user:amy"))
			assert.Contains(t, approvers, "user:carl")
			for _, who := range []string{"user:amy", "user:carl", "user:ivan", "user:past"} {
				assert.Equal(t, permitted(checker, invoices, func(what string) authzen.Evaluation { return about(who, "approve", what) }),
					find(checker, authzen.SearchResourcePath, about(who, "approve", "invoice:ignored")), who)
				assert.Equal(t, permitted(checker, actions, func(action string) authzen.Evaluation { return about(who, action, "invoice:i1") }),
					find(checker, authzen.SearchActionPath, about(who, "ignored", "invoice:i1")), who)
			}
		}
		assert.Equal(t, []string{"group:/eng"}, find(checker, authzen.SearchSubjectPath, ask("group:", "read", "agent:bot")))
		assert.Contains(t, find(checker, authzen.SearchSubjectPath, ask("user:", "execute", "agent:bot")), "user:eve@example.com")
		assert.Equal(t, []string{"invoice:read"}, find(checker, authzen.SearchActionPath, ask("user:carl", "", "project:p1")))

		// The record is registered under acme, so no question on another scope may name it.
		key := func(who, scope string) authzen.Evaluation {
			return with(ask(who, "api-key:delete", scope), nil, properties{"id": "k1"})
		}
		assert.Equal(t, []string{"organization:acme"}, find(checker.In(""), authzen.SearchResourcePath, key("user:olivia", "organization:")))
		assert.Empty(t, find(checker.In(""), authzen.SearchSubjectPath, key("user:", "organization:globex")))
	})
}

func TestSearchesAgreeWithEvaluationOnEveryCatalogue(t *testing.T) {
	t.Parallel()
	for _, name := range model.Shipped() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			catalog, err := model.Load(name, nil)
			require.NoError(t, err)
			admin := remittest.Start(t, remittest.Catalog(name)).Admin().Unchecked()
			scope := catalog.Kinds[slices.IndexFunc(catalog.Kinds, func(k *model.Kind) bool { return k.Protected != nil })]
			object := scope.Name + ":s1"
			var users, actions []string
			for _, role := range scope.Roles {
				users = append(users, "user:"+role.Name)
				admin.Grant(role.Name, role.Name, object).OK()
			}
			for _, permission := range scope.Answers {
				if permission.Resource == scope.Resource {
					actions = append(actions, permission.Action)
				} else {
					actions = append(actions, permission.String())
				}
			}
			for _, who := range users {
				assert.ElementsMatch(t, permitted(admin, actions, func(action string) authzen.Evaluation { return ask(who, action, object) }),
					find(admin, authzen.SearchActionPath, ask(who, "", object)), who)
			}
			for _, action := range actions {
				assert.ElementsMatch(t, permitted(admin, users, func(who string) authzen.Evaluation { return ask(who, action, object) }),
					find(admin, authzen.SearchSubjectPath, ask("user:", action, object)), action)
			}
			owner := "user:" + scope.Protected.Name
			owned := find(admin, authzen.SearchActionPath, ask(owner, "", object))
			require.NotEmpty(t, owned)
			for _, action := range owned {
				assert.Equal(t, []string{object}, find(admin, authzen.SearchResourcePath, ask(owner, action, scope.Name+":")), action)
			}
		})
	}
}

func TestPages(t *testing.T) {
	t.Parallel()
	server := remittest.Start(t)
	admin := server.Admin()
	const count = 150 // more than one round of candidates
	for i := range count {
		admin.Grant("amy", "owner", fmt.Sprintf("organization:o%03d", i)).OK()
		admin.Grant(fmt.Sprintf("u%03d", i), "viewer", "organization:o000").OK()
	}
	question := ask("user:amy", "read", "organization:o000")
	assert.Len(t, find(admin, authzen.SearchResourcePath, question), count)
	assert.Len(t, find(admin, authzen.SearchSubjectPath, question), count+1)

	page := func(page authzen.Page) authzen.Results[authzen.Entity] {
		search := authzen.Search{Evaluation: question, Page: page}
		return remittest.Decode[authzen.Results[authzen.Entity]](admin.Do(http.MethodPost, authzen.SearchResourcePath, search))
	}
	assert.Len(t, page(authzen.Page{Limit: 1 << 30}).Results, count)
	token := page(authzen.Page{Limit: 3}).Page.NextToken
	assert.Equal(t, "o003", page(authzen.Page{Limit: 3, Token: token}).Results[0].ID)

	for _, changed := range []authzen.Search{
		{Evaluation: question, Page: authzen.Page{Token: token, Limit: 4}},
		{Evaluation: question, Page: authzen.Page{Token: token + "A"}},
		{Evaluation: question, Page: authzen.Page{Token: "nonsense"}},
		{Evaluation: ask("user:amy", "delete", "organization:o000"), Page: authzen.Page{Token: token}},
	} {
		assert.Contains(t, refused(admin, authzen.SearchResourcePath, changed, http.StatusBadRequest), "page.token")
	}
	refused(admin, authzen.SearchSubjectPath, authzen.Search{Evaluation: question, Page: authzen.Page{Token: token}}, http.StatusBadRequest)
	for _, limit := range []string{"-1", "1.5", `"2"`} {
		assert.Contains(t, refused(admin, authzen.SearchResourcePath, `{"page":{"limit":`+limit+`}}`, http.StatusBadRequest), "page.limit")
	}
}

func TestASubjectSearchIsTheSameWhoeverAsks(t *testing.T) {
	t.Parallel()
	server := remittest.Start(t)
	admin := server.Admin()
	admin.SetParent("project:p1", "organization:acme").OK()
	admin.Grant("group:/admins", "admin", "organization:acme").OK()
	admin.Grant("ada", "viewer", "project:p1").OK()
	admin.Grant("olivia", "owner", "organization:acme").OK()
	ada := server.As(auth.Caller{ID: "ada", Groups: []string{"/admins"}})
	for _, asker := range []remittest.Client{admin, ada, server.User("olivia")} {
		assert.Equal(t, []string{"user:olivia"}, find(asker, authzen.SearchSubjectPath, ask("user:", "delete", "project:p1")))
	}
}
