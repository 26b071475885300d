package condition_test

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/remit-authz/remit/model/condition"
)

func Example() {
	small, _ := condition.Parse([]byte(`{"NumericLessThan": {"resource.amount": "{{role.metadata.limit}}"}}`))
	clerk := small.Bind(&condition.Holder{Name: "clerk", Metadata: condition.Attributes{"limit": json.Number("500")}}, nil)

	fmt.Println(clerk.Eval(condition.Facts{Resource: condition.Attributes{"amount": "499.99"}}))
	fmt.Println(clerk.Eval(condition.Facts{}))
	// Output:
	// {true []}
	// {unknown [resource.amount]}
}

func TestBindLeavesTheOriginalAsItWas(t *testing.T) {
	unbound := parse(t, `{"Equals":{"role.id":"clerk","role.name":"clerk","group.name":"desk","group.metadata.floor":2}}`)
	role, group := &condition.Holder{Name: "clerk"}, &condition.Holder{Name: "desk", Metadata: attributes(t, `{"floor":2}`)}
	bound := unbound.Bind(role, group)

	assert.Equal(t, no, bound.Bind(group, role).Eval(condition.Facts{}).Truth)
	assert.Equal(t, []string{"group.metadata.floor", "group.name"}, bound.Bind(role, nil).Eval(condition.Facts{}).Missing)
	assert.Equal(t, yes, bound.Eval(condition.Facts{}).Truth)
	assert.Equal(t, unbound.Paths(), unbound.Eval(condition.Facts{}).Missing)
}

// A right under one condition hands out another only if their keys are equal.
func TestKeysAreEqualOnlyForTheSameCondition(t *testing.T) {
	key := func(source, metadata string) string {
		return parse(t, source).Bind(&condition.Holder{Name: metadata, Metadata: attributes(t, metadata)}, nil).Key()
	}
	const limited = `{"Equals":{"resource.a":"{{role.metadata.a}}","user.id":"u"}}`
	assert.Equal(t, key(limited, `{"a":10}`),
		key(`{ "Equals": {"user.id": "\u0075", "resource.a": {"$ref": "role.metadata.a"}} }`, `{"a":1e1,"unread":1}`))

	distinct := map[string]string{"": "no condition"}
	add := func(source, metadata string) {
		assert.Empty(t, distinct[key(source, metadata)], "%s with %s", source, metadata)
		distinct[key(source, metadata)] = source + " with " + metadata
	}
	for _, value := range []string{`null`, `10`, `-10`, `100`, `"10.0"`, `""`, `true`, `[]`, `["a","b"]`, `["ab"]`, `[["a"],"b"]`} {
		add(limited, `{"a":`+value+`}`)
	}
	for _, source := range []string{
		`{"Equals":{"resource.a":"user.id"}}`,
		`{"Equals":{"resource.a":"{{user.id}}"}}`,
		`{"Equals":{"resource.A":"{{user.id}}"}}`,
		`{"NotEquals":{"resource.a":"{{user.id}}"}}`,
		`{"Not":{"Equals":{"resource.a":"{{user.id}}"}}}`,
	} {
		add(source, `{}`)
	}
}
