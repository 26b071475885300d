package governance_test

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// clerkServer has the role clerk, held on p1 by u1. Through the group desk, it allows
// each action of an invoice under that action's condition.
type clerkServer struct {
	*remittest.Server
	owner remittest.Client
}

func startWithClerk(t *testing.T, actions ...string) clerkServer {
	t.Helper()
	server := startAcme(t)
	s := clerkServer{server, server.User("olivia")}
	s.owner.Define("project:p1", api.Resources, "invoice", api.DefinitionBody{Actions: actions}).OK()
	for _, action := range actions {
		s.allowIf(action, "null")
	}
	s.describeHolders(`{}`, `{}`, actions...)
	s.owner.Grant("u1", "clerk", "project:p1").OK()
	return s
}

func (s clerkServer) allowIf(action, condition string) {
	s.owner.T.Helper()
	body := api.DefinitionBody{Resource: "invoice", Action: action, Condition: json.RawMessage(condition)}
	s.owner.Define("project:p1", api.Permissions, "may-"+action, body).OK()
}

func (s clerkServer) describeHolders(roleMetadata, groupMetadata string, actions ...string) {
	s.owner.T.Helper()
	group := api.DefinitionBody{Metadata: json.RawMessage(groupMetadata)}
	for _, action := range actions {
		group.Permissions = append(group.Permissions, "may-"+action)
	}
	s.owner.Define("project:p1", api.Groups, "desk", group).OK()
	s.owner.Define("project:p1", api.Roles, "clerk", api.DefinitionBody{Groups: []string{"desk"}, Metadata: json.RawMessage(roleMetadata)}).OK()
}

// allowedInContext sends the context as it is written, with keys that Remit must ignore.
func allowedInContext(client remittest.Client, request api.CheckRequest, context string) bool {
	client.T.Helper()
	return remittest.Decode[api.CheckResponse](client.In("p1").Post("check", struct {
		api.CheckRequest
		Context json.RawMessage `json:"context"`
	}{request, json.RawMessage(context)})).Allowed
}

// Each line is asked three times: its metadata is the user's, the role's and the group's.
func TestReferenceConditionsHoldWhoeverHasTheMetadata(t *testing.T) {
	t.Parallel()
	roots := []string{"user", "role", "group"}
	s := startWithClerk(t, roots...)
	file, err := os.ReadFile("../../testdata/conditions.jsonl")
	require.NoError(t, err)
	lines := slices.Collect(strings.Lines(string(file)))
	require.Len(t, lines, 120)
	for i, text := range lines {
		var line struct {
			Condition, Context json.RawMessage
			Allowed            bool
		}
		var context struct {
			User struct{ Metadata json.RawMessage }
		}
		require.NoError(t, json.Unmarshal([]byte(text), &line))
		require.NoError(t, json.Unmarshal(line.Context, &context))
		s.describeHolders(string(context.User.Metadata), string(context.User.Metadata), roots...)
		for _, root := range roots {
			s.allowIf(root, strings.ReplaceAll(string(line.Condition), "user.metadata.", root+".metadata."))
			request := question("invoice:"+root, "project:p1")
			request.User = "u1"
			assert.Equal(t, line.Allowed, allowedInContext(checker(s.Server), request, string(line.Context)), "line %d, %s.metadata", i+1, root)
		}
	}
}

func TestAConditionDeniesUntilItsAttributesAreSupplied(t *testing.T) {
	t.Parallel()
	s := startWithClerk(t, "read")
	clerk, read := s.User("u1"), question("invoice:read", "project:p1")
	for condition, satisfying := range map[string]string{
		`{"Equals":{"resource.a":"x"}}`:                                                `{"a":"x"}`,
		`{"NotEquals":{"resource.a":"x"}}`:                                             `{"a":"y"}`,
		`{"Not":{"Equals":{"resource.a":"x"}}}`:                                        `{"a":"y"}`,
		`{"Not":{"Not":{"Equals":{"resource.a":"x"}}}}`:                                `{"a":"x"}`,
		`{"NotIn":{"user.id":["u2","{{resource.a}}"]}}`:                                `{"a":"u3"}`,
		`{"Not":{"Contains":{"resource.a":"x"}}}`:                                      `{"a":[]}`,
		`{"NumericLessThanEquals":{"resource.a":5}}`:                                   `{"a":"5.0"}`,
		`{"Equals":{"resource.a":"{{resource.b}}"}}`:                                   `{"a":"","b":""}`,
		`{"Equals":{"resource.a":{"$ref":"resource.a"}}}`:                              `{"a":0}`,
		`{"Not":{"NotEquals":{"resource.a":"{{resource.b}}"}}}`:                        `{"a":1,"b":"1"}`,
		`{"Or":[{"Equals":{"resource.a":"x"}},{"Not":{"Equals":{"resource.a":"x"}}}]}`: `{"a":"y"}`,
	} {
		s.allowIf("read", condition)
		assert.True(t, allowedInContext(clerk, read, `{"resource":`+satisfying+`}`), condition)
		for _, context := range []string{`{}`, `{"resource":{"a":null,"b":null}}`, `{"resource":{"a":{},"b":{}}}`} {
			assert.False(t, allowedInContext(clerk, read, context), "%s with %s", condition, context)
		}
		reasons := remittest.Decode[api.ExplainResponse](clerk.Post("explain", read)).Reasons
		require.Len(t, reasons, 1, condition)
		assert.Equal(t, api.ReasonMissingAttribute, reasons[0].Code, condition)
		assert.Contains(t, reasons[0].Attributes, "resource.a", condition)
	}
}

func TestContextNeverOverridesWhatIsStoredOrSigned(t *testing.T) {
	t.Parallel()
	s := startWithClerk(t, "read")
	s.describeHolders(`{"team":"of-role"}`, `{"team":"of-group"}`, "read")
	s.Admin().In("p1").Register("invoice:i1", "project:p1", "cy").OK()
	clerk := s.As(auth.Caller{ID: "u1", Metadata: api.Attributes{"team": "of-token"}})
	const holder = `{"id":"claimed","name":"claimed","metadata":{"team":"claimed","extra":"claimed"}}`
	context := func(id string) string {
		return `{"user":` + holder + `,"role":` + holder + `,"group":` + holder + `,"resource":{"id":"` + id + `","createdBy":"claimed"}}`
	}
	onObject, onScope := question("read", "invoice:i1"), question("invoice:read", "project:p1")
	for path, known := range map[string]string{
		"user.id": "u1", "user.metadata.team": "of-token", "user.metadata.extra": "",
		"role.id": "clerk", "role.name": "clerk", "role.metadata.team": "of-role", "role.metadata.extra": "",
		"group.id": "desk", "group.name": "desk", "group.metadata.team": "of-group", "group.metadata.extra": "",
		"resource.id": "i1", "resource.createdBy": "cy",
	} {
		for value, want := range map[string]bool{"claimed": false, known: known != ""} {
			s.allowIf("read", `{"Equals":{"`+path+`":"`+value+`"}}`)
			assert.Equal(t, want, allowedInContext(clerk, onObject, context("claimed")), "%s is %q on the object", path, value)
			assert.Equal(t, want, allowedInContext(clerk, onScope, context("i1")), "%s is %q on the scope", path, value)
		}
	}

	s.allowIf("read", `{"Equals":{"user.id":"claimed"}}`)
	onObject.User = "u1"
	assert.False(t, allowedInContext(checker(s.Server), onObject, context("i1")), "a checker names the user only in the field user")
}

func TestContextAffectsOnlyItsOwnAnswer(t *testing.T) {
	t.Parallel()
	s := startWithClerk(t, "read")
	s.allowIf("read", `{"NumericLessThan":{"resource.amount":"{{user.metadata.limit}}"}}`)
	s.Admin().In("p1").SetParent("invoice:i1", "project:p1").OK()
	gateway, before := checker(s.Server).In("p1"), s.Tuples()

	var batch api.BatchCheckRequest
	var want []api.BatchResult
	for _, step := range []struct {
		amount, limit any
		allowed       bool
	}{{1, 10, true}, {nil, nil, false}, {1, nil, false}, {nil, 10, false}, {20, 10, false}, {20, 30, true}} {
		request := question("read", "invoice:i1")
		request.User = "u1"
		if step.amount != nil {
			request.Context.Resource = api.Attributes{"amount": step.amount}
		}
		if step.limit != nil {
			request.Context.User.Metadata = api.Attributes{"limit": step.limit}
		}
		assert.Equal(t, step.allowed, check(gateway, request), "%+v", step)
		batch.Checks, want = append(batch.Checks, request), append(want, api.BatchResult{Allowed: &step.allowed})
	}
	assert.Equal(t, want, remittest.Decode[api.BatchCheckResponse](gateway.Post("batch-check", batch)).Results)

	gateway.Get("check", remittest.Query("invoice:i1", "action", "read", "user", "u1")).Fails(api.CodeDenied)
	assert.Empty(t, gateway.Objects("user", "u1", "resource_type", "invoice"))
	assert.Equal(t, []string{"invoice:i1"}, gateway.Objects("user", "olivia", "resource_type", "invoice"))
	assert.ElementsMatch(t, before, s.Tuples())
}
