package governance_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func TestUserIDIsAnIDWhateverItLooksLike(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	gateway := checker(server)
	for _, name := range []string{"group:/eng", "eve@example.com", "user:bob"} {
		answers := func(field string) (all []bool) {
			request := question("read", "project:p1")
			if request.UserID = name; field == "user" {
				request.OnBehalf = api.OnBehalf{User: name}
			}
			batch := api.BatchCheckRequest{Checks: []api.CheckRequest{question("read", "project:p1")}, OnBehalf: request.OnBehalf}
			overruled := api.BatchCheckRequest{Checks: []api.CheckRequest{request}, OnBehalf: api.OnBehalf{User: "olivia"}}
			return []bool{
				check(gateway, request), explain(gateway, request).Allowed,
				remittest.Decode[api.BatchCheckResponse](gateway.Post("batch-check", batch)).All,
				remittest.Decode[api.BatchCheckResponse](gateway.Post("batch-check", overruled)).All,
				gateway.Get("check", remittest.Query("project:p1", "action", "read", field, name)).Status == http.StatusOK,
				len(remittest.Decode[api.EffectiveResponse](gateway.Get("effective", remittest.Query("project:p1", field, name))).Roles) > 0,
				len(gateway.Objects(field, name)) > 0,
			}
		}
		server.Admin().Grant(name, "viewer", "project:p1").OK()
		assert.NotContains(t, answers("user"), false, name)
		assert.NotContains(t, answers("user_id"), true, name)
		server.Admin().Grant("user:"+name, "viewer", "project:p1").OK()
		assert.NotContains(t, answers("user_id"), false, name)
	}

	const about = `{"action":"read","resource_type":"project","resource_id":"p1",`
	for _, rest := range []string{`"user_id":""}`, `"user_id":null}`, `"user_id":"a","user":"a"}`} {
		assert.Contains(t, gateway.Post("check", about+rest).Fails(api.CodeInvalid), "user_id")
	}
	gateway.Get("check", remittest.Query("project:p1", "action", "read", "user_id", "")).Fails(api.CodeInvalid)
	server.User("greta").Post("check", about+`"user_id":"olivia"}`).Fails(api.CodeForbidden)
}

func TestAccessibleSubjectsNamesThoseWhomStoredFactsCannotDecide(t *testing.T) {
	t.Parallel()
	server := startAcme(t)
	owner := server.User("olivia")
	for _, name := range []string{"dana@example.com", "dirk", "dora", "group:/devs"} {
		owner.Grant(name, "dev", "organization:acme").OK()
	}
	owner.Grant("vera", "viewer", "organization:acme").OK()
	server.User("dora").SetParent("api-key:k2", "project:p1").OK()
	dana := server.As(auth.Caller{ID: "dana", Email: "dana@example.com"})
	dana.SetParent("api-key:k1", "project:p1").OK()
	assert.True(t, dana.Can("revoke", "api-key:k1"))

	subjects := func(object string, pairs ...string) api.SubjectsResponse {
		return remittest.Decode[api.SubjectsResponse](owner.Get("accessible-subjects", remittest.Query(object, append(pairs, "action", "revoke")...)))
	}
	undecided := []string{"dana@example.com", "group:/devs"}
	assert.Equal(t, api.SubjectsResponse{Subjects: []string{"user:olivia"}, Conditional: undecided}, subjects("api-key:k1"))
	assert.Equal(t, api.SubjectsResponse{Subjects: []string{"user:dora", "user:olivia"}, Conditional: undecided}, subjects("api-key:k2"))

	first := subjects("api-key:k2", "limit", "3")
	assert.Equal(t, api.SubjectsResponse{Subjects: []string{"user:dora"}, Conditional: undecided, NextCursor: first.NextCursor}, first)
	assert.Equal(t, api.SubjectsResponse{Subjects: []string{"user:olivia"}, Conditional: []string{}}, subjects("api-key:k2", "limit", "3", "cursor", first.NextCursor))
}
