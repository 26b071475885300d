package httpapi_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
)

const (
	craftProject    = "7b0c2f6e-5d1a-4c3b-9e8f-2a4d6c8e0f13"
	craftAgent      = "agent:acme:" + craftProject + ":support bot"
	craftConnection = "data:acme:" + craftProject + ":warehouse"
	craftArtifact   = "s3://models/ranker#v2"
)

// craftClient sends what a client of the CRAFT governance API sends. It spells out
// every name, so that a change to Remit's wire types cannot go unnoticed.
type craftClient struct {
	t                     *testing.T
	server                *testServer
	prefix, authorization string
}

func (c craftClient) as(caller auth.Caller) craftClient {
	c.authorization = c.server.bearer(c.t, caller, time.Hour)
	return c
}

func (c craftClient) get(route string) reply {
	return c.server.send(c.t, http.MethodGet, c.prefix+"/governance/permissions/"+route, nil,
		"Authorization", c.authorization, "X-Project-ID", craftProject)
}

func (c craftClient) post(route, body string) reply {
	return c.server.send(c.t, http.MethodPost, c.prefix+"/governance/permissions/"+route, strings.NewReader(body),
		"Authorization", c.authorization, "X-Project-ID", craftProject, "Content-Type", "application/json")
}

func (c craftClient) check(action, kind, id string) reply {
	return c.get("check?action=" + action + "&resource_type=" + kind + "&resource_id=" + url.QueryEscape(id))
}

func craftRole(subject, relation, kind, id string) string {
	return fmt.Sprintf(`{
    "user_or_group": %q,
    "relation": %q,
    "resource_type": %q,
    "resource_id": %q
  }`, subject, relation, kind, id)
}

func craftParent(kind, id, parentKind, parentID string) string {
	return fmt.Sprintf(`{"resource_type": %q, "resource_id": %q, "parent_type": %q, "parent_id": %q}`, kind, id, parentKind, parentID)
}

const craftDeletion = `{ "resource_type": "project", "resource_id": "` + craftProject + `" }`

// startCRAFT returns a client for the owner of acme, who is no platform admin.
func startCRAFT(t *testing.T, prefix string) craftClient {
	t.Helper()
	owner := craftClient{t: t, server: startServer(t), prefix: prefix}.as(auth.Caller{ID: "root"})
	owner.post("set-parent", craftParent("project", craftProject, "organization", "acme")).ok(t)
	return owner
}

func TestCRAFTGovernanceAPI(t *testing.T) {
	for _, test := range []struct{ prefix, developer string }{{"/api", "dev-1"}, {"", "dev@example.com"}} {
		t.Run(test.prefix+" "+test.developer, func(t *testing.T) {
			owner := startCRAFT(t, test.prefix)
			admin, developer := owner.as(auth.Caller{ID: "alice"}), owner.as(auth.Caller{ID: "dev-1", Email: "dev@example.com"})
			developerRole := craftRole(test.developer, "developer", "project", craftProject)

			assert.JSONEq(t, `{"message":"Granted admin permission to user 'alice' on organization 'acme'","changed":true}`,
				owner.post("grant", craftRole("alice", "admin", "organization", "acme")).ok(t))
			assert.JSONEq(t, `{"message":"Granted developer permission to user '`+test.developer+`' on project '`+craftProject+`'","changed":true}`,
				admin.post("grant", developerRole).ok(t))

			developer.check("can_write", "artifact", craftArtifact).problem(t, api.CodeDenied)
			for kind, id := range map[string]string{"artifact": craftArtifact, "agent": craftAgent, "data_connection": craftConnection} {
				admin.post("set-parent", craftParent(kind, id, "project", craftProject)).ok(t)
				assert.Equal(t, "null", developer.check("can_write", kind, id).ok(t))
				developer.check("can_delete", kind, id).problem(t, api.CodeDenied)
			}

			assert.JSONEq(t, fmt.Sprintf(`{"object_ids":[%q,%q,%q,%q]}`,
				"agent:"+craftAgent, "artifact:"+craftArtifact, "data_connection:"+craftConnection, "project:"+craftProject),
				developer.get("accessible-objects").ok(t))

			assert.JSONEq(t, `{"message":"Revoked developer permission from user '`+test.developer+`' on project '`+craftProject+`'","changed":true}`,
				admin.post("revoke", developerRole).ok(t))
			developer.check("can_write", "agent", craftAgent).problem(t, api.CodeDenied)
			assert.JSONEq(t, `{"object_ids":[]}`, developer.get("accessible-objects").ok(t))

			admin.post("grant", craftRole(test.developer, "viewer", "artifact", craftArtifact)).ok(t)
			admin.post("grant", craftRole("group:/ops", "operator", "project", craftProject)).ok(t)
			operator := owner.as(auth.Caller{ID: "otto", Groups: []string{"/ops"}})
			developer.check("can_read", "artifact", craftArtifact).ok(t)
			operator.check("can_execute", "agent", craftAgent).ok(t)

			var deleted map[string]json.RawMessage
			require.NoError(t, json.Unmarshal([]byte(admin.post("delete-all", craftDeletion).ok(t)), &deleted))
			assert.Equal(t, "5", string(deleted["deleted_count"]), "one parent, three children and one role")
			operator.check("can_execute", "agent", craftAgent).problem(t, api.CodeDenied)
			admin.check("can_read", "project", craftProject).problem(t, api.CodeDenied)
		})
	}
}

func TestCRAFTGovernanceAPIRefusesBadCallsAndChangesNothing(t *testing.T) {
	owner := startCRAFT(t, "/api")
	s, root := owner.server, auth.Caller{ID: "root"}
	owner.post("grant", craftRole("dev-1", "developer", "project", craftProject)).ok(t)
	changes := [][2]string{
		{"grant", craftRole("dev-2", "developer", "project", craftProject)},
		{"revoke", craftRole("dev-1", "developer", "project", craftProject)},
		{"set-parent", craftParent("agent", craftAgent, "project", craftProject)},
		{"delete-all", craftDeletion},
	}
	state := func() string {
		return s.get(t, "audit").ok(t) + owner.get("accessible-objects").ok(t) +
			s.get(t, "grants?resource_type=project&resource_id="+craftProject).ok(t)
	}
	before := state()

	for _, change := range changes {
		route, body := change[0], change[1]
		owner.post(route, strings.TrimSuffix(body, "}")).problem(t, api.CodeInvalid)
		assert.Contains(t, owner.post(route, `{"colour":1,`+body[1:]).problem(t, api.CodeInvalid), "colour")
		assert.Contains(t, owner.post(route, strings.Replace(body, `"project"`, `"projct"`, 1)).problem(t, api.CodeUnknownName), "'project'")
		owner.post(route, body+strings.Repeat(" ", api.MaxBodyBytes+1-len(body))).problem(t, api.CodeTooLarge)
	}
	for _, route := range []string{"grant", "revoke"} {
		assert.Contains(t, owner.post(route, craftRole("dev-1", "develop", "project", craftProject)).problem(t, api.CodeUnknownName), "operator")
	}
	assert.Contains(t, owner.check("can_fly", "agent", craftAgent).problem(t, api.CodeUnknownName), "execute")

	claims := jwt.MapClaims{"iss": "remit", "sub": "root", "exp": time.Now().Add(time.Hour).Unix()}
	unsigned, err := jwt.NewWithClaims(jwt.SigningMethodNone, claims).SignedString(jwt.UnsafeAllowNoneSignatureType)
	require.NoError(t, err)
	otherKey, err := auth.OpenLocalKey(t.TempDir())
	require.NoError(t, err)
	foreign, err := otherKey.Mint(root, time.Hour)
	require.NoError(t, err)
	for _, authorization := range []string{s.bearer(t, root, -time.Minute), "Bearer " + unsigned, "Bearer " + foreign} {
		stranger := owner
		stranger.authorization = authorization
		for _, change := range changes {
			stranger.post(change[0], change[1]).problem(t, api.CodeUnauthenticated)
		}
		stranger.check("can_read", "project", craftProject).problem(t, api.CodeUnauthenticated)
		stranger.get("accessible-objects").problem(t, api.CodeUnauthenticated)
	}
	require.Equal(t, before, state())

	// Without its fault, each of those calls does change something.
	for _, change := range changes {
		owner.post(change[0], change[1]).ok(t)
		after := state()
		assert.NotEqual(t, before, after, change[0])
		before = after
	}
}
