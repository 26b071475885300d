package condition_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/model/condition"
)

func refusal(t *testing.T, source string) (fault *condition.Error) {
	t.Helper()
	parsed, err := condition.Parse([]byte(source))
	require.ErrorAs(t, err, &fault, "%.200s", source)
	require.Nil(t, parsed)
	return fault
}

func TestAnEmptyConditionIsNone(t *testing.T) {
	for _, source := range []string{"", " \n", "null", "{}", " { } "} {
		none := parse(t, source)
		assert.Nil(t, none)
		assert.Equal(t, yes, none.Bind(nil, nil).Eval(condition.Facts{}).Truth)
	}
}

func TestEachFaultIsNamedAtItsPosition(t *testing.T) {
	for _, test := range []struct{ source, position, message string }{
		{`{"Equals":`, ``, "not JSON"},
		{`{} {}`, ``, "not JSON"},
		{"{\"Equals\":{\"user.id\":\"Zo\xeb\"}}", ``, "not UTF-8"},
		{`[]`, ``, "expected an object with an operator"},
		{`false`, ``, "expected an object with an operator"},
		{`{"equals":{"user.id":"a"}}`, `equals`, "use one of And, Or, Not, Contains"},
		{`{"And":[]}`, `And`, "at least one condition"},
		{`{"Or":{"Equals":{"user.id":"a"}}}`, `Or`, "expected an array"},
		{`{"Or":[{"Equals":{"user.id":"a"}},{}]}`, `Or[1]`, "expected an object with an operator"},
		{`{"Not":null}`, `Not`, "expected an object with an operator"},
		{`{"Equals":{}}`, `Equals`, "at least one path"},
		{`{"Equals":{"user.id":"a","user.id":"b"}}`, `Equals."user.id"`, "stands twice"},
		{`{"And":[{"Not":{"Equals":{"tenant.id":"a"}}}]}`, `And[0].Not.Equals."tenant.id"`, "unknown path"},
		{`{"Equals":{"user.name":"a"}}`, `Equals."user.name"`, "use user.id, user.email, user.metadata.*"},
		{`{"Equals":{"user.metadata":"a"}}`, `Equals."user.metadata"`, "unknown path"},
		{`{"Equals":{"resource":"a"}}`, `Equals.resource`, "unknown path"},
		{`{"Equals":{"resource..a":"a"}}`, `Equals."resource..a"`, "single dots"},
		{`{"Equals":{"{{user.id}}":"a"}}`, `Equals."{{user.id}}"`, "no braces"},
		{`{"Equals":{"user.id":"{{usr.id}}"}}`, `Equals."user.id"`, `unknown path "usr.id"`},
		{`{"NotEquals":{"user.id":"{{user.id}"}}`, `NotEquals."user.id"`, "the whole value"},
		{`{"NotEquals":{"user.id":"{user.id}}"}}`, `NotEquals."user.id"`, "the whole value"},
		{`{"Equals":{"user.id":"team-{{user.id}}"}}`, `Equals."user.id"`, "the whole value"},
		{`{"Equals":{"user.id":{"$ref":"user.id","or":"a"}}}`, `Equals."user.id"`, "expected a string"},
		{`{"Equals":{"user.id":null}}`, `Equals."user.id"`, "expected a string"},
		{`{"In":{"user.id":"a"}}`, `In."user.id"`, "expected an array"},
		{`{"In":{"user.id":["a",["b"]]}}`, `In."user.id"[1]`, "expected a string"},
		{`{"NumericEquals":{"resource.n":"ten"}}`, `NumericEquals."resource.n"`, "expected a number"},
		{`{"Equals":{"user.email.domain":"a"}}`, `Equals."user.email.domain"`, "unknown path"},
		{`{"Equals":{"role.email":"a"}}`, `Equals."role.email"`, "unknown path"},
		{`{"Equals":{"request":"a"}}`, `Equals.request`, "unknown path"},
		{`{"Equals":{"action":"a"}}`, `Equals.action`, "unknown path"},
		{`{"Equals":{"scope":"a"}}`, `Equals.scope`, "scope.TYPE.*"},
		{`{"Equals":{"scope.plan":"a"}}`, `Equals."scope.plan"`, "needs a scope's type and an attribute"},
		{`{"IpAddress":{"request.ip":"office"}}`, `IpAddress."request.ip"`, "expected an address, a CIDR range"},
		{`{"IpAddress":{"request.ip":10}}`, `IpAddress."request.ip"`, "expected an address, a CIDR range"},
		{`{"NotIpAddress":{"request.ip":["::1","10.0.0.0/33"]}}`, `NotIpAddress."request.ip"[1]`, "expected an address or a CIDR range"},
		{`{"IpAddress":{"request.ip":[["10.0.0.0/8"]]}}`, `IpAddress."request.ip"[0]`, "expected an address or a CIDR range"},
		{`{"IpAddress":{"request.ip":["{{scope.office}}"]}}`, `IpAddress."request.ip"[0]`, "needs a scope's type"},
		{`{"DateLessThan":{"request.time":"2030-01-01"}}`, `DateLessThan."request.time"`, "expected an RFC 3339 time"},
		{`{"DateGreaterThan":{"request.time":["2030-01-01T00:00:00Z"]}}`, `DateGreaterThan."request.time"`, "expected an RFC 3339 time"},
		{`{"Exists":{"resource.a":"yes"}}`, `Exists."resource.a"`, "expected true or false"},
		{`{"Exists":{"resource.a":1}}`, `Exists."resource.a"`, "expected true or false"},
		{`{"Exists":{"resource.a":null}}`, `Exists."resource.a"`, "expected true or false"},
		{`{"Exists":{"resource.a":{"a":true}}}`, `Exists."resource.a"`, "expected true or false"},
		{`{"Exists":{"resource.a":[true]}}`, `Exists."resource.a"`, "expected true or false"},
	} {
		fault := refusal(t, test.source)
		assert.Equal(t, test.position, fault.Position, test.source)
		assert.Contains(t, fault.Message, test.message, test.source)
		assert.False(t, fault.TooLarge, test.source)
	}
	assert.EqualError(t, refusal(t, `{"Not":{"Or":[]}}`), "condition at Not.Or: expected an array with at least one condition")
	assert.Less(t, len(refusal(t, `{"`+strings.Repeat("é", 10_000)+`":1}`).Error()), 1000)
}

func FuzzParse(f *testing.F) {
	for _, line := range referenceLines(f)[:20] {
		f.Add(string(line.Condition), string(line.Context.Resource))
	}
	f.Add(`{"NotIn":{"role.name":["<",1e3,{"$ref":"group.metadata.a"}]},"EndsWith":{"resource.a":-0.5}}`, `{"a":[null]}`)
	f.Add(`{"Exists":{"action.a.0":false},"NotIpAddress":{"request.ip":["::1","{{scope.s.a}}"]}}`, `{"a":["10.0.0.0/8"],"ip":"::2"}`)
	f.Add(`{"DateLessThan":{"resource.a":"2030-01-01T00:00:00Z"}}`, `{"a":"2016-12-31t23:59:60.5z"}`)
	f.Fuzz(func(t *testing.T, source, context string) {
		parsed, err := condition.Parse([]byte(source))
		if err != nil {
			require.NotEmpty(t, refusal(t, source).Message)
			return
		}
		stored, err := json.Marshal(parsed)
		require.NoError(t, err)
		require.Equal(t, parsed.Key(), parse(t, string(stored)).Key())
		if parsed == nil {
			return
		}
		require.Equal(t, unknown, parsed.Eval(condition.Facts{Incomplete: true}).Truth, "with no attributes")

		var object condition.Attributes
		_ = json.Unmarshal([]byte(context), &object) // What is not an object is no attributes.
		holder := &condition.Holder{Name: "a", Metadata: object}
		facts := condition.Facts{UserID: "u1", UserMetadata: object, Resource: object, Request: object, Action: object,
			Scopes: map[string]condition.Attributes{"s": object}, Incomplete: true}
		verdict := parsed.Bind(holder, holder).Eval(facts)
		require.Equal(t, verdict.Truth == unknown, len(verdict.Missing) > 0)
		require.Subset(t, parsed.Paths(), verdict.Missing)
		for name := range object {
			delete(object, name)
			fewer := parsed.Bind(holder, holder).Eval(facts)
			require.Contains(t, []condition.Truth{verdict.Truth, unknown}, fewer.Truth, "leaving out %q reversed the verdict", name)
		}
	})
}
