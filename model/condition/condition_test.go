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

func TestKeysStayWhatTheyWere(t *testing.T) {
	holder := &condition.Holder{Name: "clerk", Metadata: attributes(t, `{"limit":5e2,"regions":["eu",1.50],"desk":{"0":true}}`)}
	for _, test := range []struct{ key, source string }{
		{"2b3f4b83a43d1360580a3c18095c444617c3cbc51ec561c0ec82c7f50d430fcb", `{"StringEquals":{"resource.createdBy":"{{ user.id }}"}}`},
		{"1bfcd029d520026823a65b8d770894f74c2d0d5cfbf8d2a502c5ae92e8c0a5b8", `{"NumericLessThan":{"resource.amount":{"$ref":"role.metadata.limit"}}}`},
		{"10312468b89b2a52b09b50bc36925f2e3ee01255b33c44831f3eb6d50f8df931",
			`{"NotIn":{"group.name":["a",2,"{{role.metadata.regions}}"]},"Not":{"Equals":{"group.metadata.desk.0":true}}}`},
	} {
		assert.Equal(t, test.key, parse(t, test.source).Bind(holder, holder).Key(), test.source)
	}
}

func TestOnlyANumberComparedAsTextIsRespelled(t *testing.T) {
	role := &condition.Holder{Name: "clerk", Metadata: attributes(t, `{"one":3.20,"many":["a",3.20]}`)}
	for source, want := range map[string]string{
		`{"Equals":{"request.v":3.20}}`:                                              "3.20",
		`{"In":{"request.v":["a",3.20]}}`:                                            "3.20",
		`{"In":{"role.metadata.one":[]}}`:                                            "3.20",
		`{"In":{"request.v":["{{role.metadata.many}}"]}}`:                            "3.20",
		`{"Contains":{"role.metadata.many":"a"}}`:                                    "3.20",
		`{"Equals":{"role.metadata.many.1":"a"}}`:                                    "3.20",
		`{"Exists":{"role.metadata.one":true},"StartsWith":{"role.metadata.one":3}}`: "3.20",
		`{"Equals":{"role.metadata.many.0":3.2}}`:                                    "",
		`{"NumericEquals":{"role.metadata.one":3.20}}`:                               "",
		`{"Exists":{"role.metadata.many":"{{role.metadata.one}}"}}`:                  "",
		`{"IpAddress":{"role.metadata.one":["{{role.metadata.many}}"]}}`:             "",
		`{"DateLessThan":{"request.time":"{{role.metadata.one}}"}}`:                  "",
	} {
		written, _ := parse(t, source).Bind(role, nil).RespelledNumber()
		assert.Equal(t, want, written, source)
	}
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
