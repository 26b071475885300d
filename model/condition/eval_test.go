package condition_test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/model/condition"
)

const (
	yes     = condition.True
	no      = condition.False
	unknown = condition.Unknown
)

func parse(t testing.TB, source string) *condition.Condition {
	t.Helper()
	parsed, err := condition.Parse([]byte(source))
	require.NoError(t, err, source)
	return parsed
}

func attributes(t testing.TB, text string) (object condition.Attributes) {
	t.Helper()
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	require.NoError(t, decoder.Decode(&object), text)
	return object
}

func eval(t *testing.T, source, resource string) condition.Verdict {
	t.Helper()
	return parse(t, source).Eval(condition.Facts{UserID: "u1", Resource: attributes(t, resource)})
}

type referenceLine struct {
	Condition json.RawMessage
	Context   struct {
		User struct {
			ID       string
			Metadata condition.Attributes
		}
		Resource json.RawMessage
	}
	Allowed bool
}

func referenceLines(t testing.TB) (lines []referenceLine) {
	t.Helper()
	file, err := os.ReadFile("../../testdata/conditions.jsonl")
	require.NoError(t, err)
	for text := range strings.Lines(string(file)) {
		var line referenceLine
		require.NoError(t, json.Unmarshal([]byte(text), &line))
		lines = append(lines, line)
	}
	require.Len(t, lines, 120)
	return lines
}

func TestGrantsVerdicts(t *testing.T) {
	for i, line := range referenceLines(t) {
		user := line.Context.User
		facts := condition.Facts{UserID: user.ID, UserMetadata: user.Metadata, Resource: attributes(t, string(line.Context.Resource))}
		assert.Equal(t, line.Allowed, parse(t, string(line.Condition)).Eval(facts).Truth == yes, "line %d", i+1)
	}
}

// Each case runs with its right side written out and as a reference, under Not, and
// with either side missing.
func TestOperators(t *testing.T) {
	for _, test := range []struct {
		operators, left, right string
		want                   condition.Truth
	}{
		{"Equals StringEquals", `"a"`, `"a"`, yes},
		{"Equals StringEquals", `"a"`, `"A"`, no},
		{"Equals", `""`, `""`, yes},
		{"Equals", `true`, `"true"`, yes},
		{"Equals", `1.50e3`, `"1500"`, yes},
		{"Equals", `0.0250`, `"0.025"`, yes},
		{"Equals", `-1.50`, `"-1.5"`, yes},
		{"Equals", `"1.0"`, `1`, no},
		{"Equals", `9007199254740993`, `9007199254740992`, no},
		{"Equals NotEquals StartsWith EndsWith", `["a"]`, `"a"`, unknown},
		{"Equals NotEquals", `1e999999`, `"a"`, unknown},
		{"NotEquals StringNotEquals", `"a"`, `"b"`, yes},
		{"NotEquals StringNotEquals", `"a"`, `"a"`, no},
		{"StartsWith", `"ab"`, `"a"`, yes},
		{"StartsWith", `"ab"`, `"b"`, no},
		{"EndsWith", `"ab"`, `"b"`, yes},
		{"EndsWith", `"ab"`, `"a"`, no},
		{"In StringIn", `2`, `["1","2"]`, yes},
		{"In StringIn", `"a"`, `["ab"]`, no},
		{"NotIn StringNotIn", `"a"`, `[]`, yes},
		{"NotIn StringNotIn", `"a"`, `["a"]`, no},
		{"Contains", `["a",null]`, `"a"`, yes},
		{"Contains", `["ab"]`, `"a"`, no},
		{"Contains", `["b",null]`, `"a"`, unknown},
		{"Contains", `"a"`, `"a"`, unknown},
		{"NumericEquals NumericLessThanEquals NumericGreaterThanEquals", `"+010.0"`, `1e1`, yes},
		{"NumericEquals", `-0`, `0`, yes},
		{"NumericLessThan NumericGreaterThan", `5`, `"5"`, no},
		{"NumericLessThan NumericLessThanEquals", `"9"`, `"10"`, yes},
		{"NumericLessThan", `-10`, `-9`, yes},
		{"NumericLessThan", `0`, `1e-999999`, yes},
		{"NumericGreaterThan NumericGreaterThanEquals", `9007199254740993`, `9007199254740992`, yes},
		{"NumericEquals NumericLessThan NumericLessThanEquals", `0.11`, `0.1`, no},
		{"NumericEquals NumericGreaterThan NumericGreaterThanEquals", `-1`, `1`, no},
		{"IpAddress", `"10.1.2.3"`, `"10.0.0.0/8"`, yes},
		{"IpAddress", `"11.1.2.3"`, `["10.0.0.0/8","::1"]`, no},
		{"NotIpAddress", `"10.1.2.3"`, `["::1","10.0.0.0/8"]`, no},
		{"NotIpAddress", `"11.1.2.3"`, `"10.0.0.0/8"`, yes},
		{"NotIpAddress", `"11.1.2.3"`, `[]`, yes},
		{"DateLessThan", `"2030-01-01T00:00:00Z"`, `"2030-01-01T00:00:01Z"`, yes},
		{"DateGreaterThan", `"2030-01-01T00:00:00Z"`, `"2030-01-01T00:00:01Z"`, no},
		{"DateLessThan DateGreaterThan", `"2030-01-01T00:00:00Z"`, `"2030-01-01T00:00:00Z"`, no},
	} {
		for operator := range strings.FieldsSeq(test.operators) {
			both := `{"l":` + test.left + `,"r":` + test.right + `}`
			var source string
			for _, right := range []string{test.right, `"{{ resource.r }}"`, `{"$ref":"resource.r"}`} {
				source = `{"` + operator + `":{"resource.l":` + right + `}}`
				assert.Equal(t, test.want, eval(t, source, both).Truth, "%s on %s", source, both)
				assert.Equal(t, opposite[test.want], eval(t, `{"Not":`+source+`}`, both).Truth, "not %s on %s", source, both)
			}
			for _, lacking := range []string{`{}`, `{"l":` + test.left + `}`, `{"l":null,"r":` + test.right + `}`} {
				assert.Equal(t, unknown, eval(t, source, lacking).Truth, "%s on %s", source, lacking)
			}
		}
	}
}

var opposite = map[condition.Truth]condition.Truth{yes: no, no: yes, unknown: unknown}

func TestOnlyDecimalTextIsANumber(t *testing.T) {
	for _, value := range []string{`""`, `" 1"`, `"1 "`, `"-"`, `"1,5"`, `".5"`, `"1."`, `"1e"`, `"0x1"`, `"1_0"`, `"NaN"`, `"-Infinity"`, `"1e9999999999"`, `true`, `[1]`} {
		assert.Equal(t, unknown, eval(t, `{"NumericLessThanEquals":{"resource.n":100}}`, `{"n":`+value+`}`).Truth, value)
	}
	inexact := condition.Facts{Resource: condition.Attributes{"n": float64(1 << 53)}}
	assert.Equal(t, unknown, parse(t, `{"NumericEquals":{"resource.n":9007199254740992}}`).Eval(inexact).Truth)
}

func TestLogicHasThreeValues(t *testing.T) {
	// In this order, And is the least of its parts and Or the greatest.
	truths, values := []condition.Truth{no, unknown, yes}, []string{"0", "null", "1"}
	for a := range truths {
		for b := range truths {
			for source, want := range map[string]int{
				`{"And":[{"Equals":{"resource.a":1}},{"Equals":{"resource.b":1}}]}`: min(a, b),
				`{"Equals":{"resource.a":1,"resource.b":1}}`:                        min(a, b),
				`{"Equals":{"resource.a":1},"In":{"resource.b":[1]}}`:               min(a, b),
				`{"Or":[{"Equals":{"resource.a":1}},{"Equals":{"resource.b":1}}]}`:  max(a, b),
			} {
				resource := `{"a":` + values[a] + `,"b":` + values[b] + `}`
				assert.Equal(t, truths[want], eval(t, source, resource).Truth, "%s on %s", source, resource)
			}
		}
	}
}

func TestReferencesInAnArrayAreFlattened(t *testing.T) {
	const source = `{"In":{"user.id":["u0","{{resource.owner}}",{"$ref":"resource.editors"}]}}`
	for resource, want := range map[string]condition.Verdict{
		`{"owner":"u1"}`:                       {Truth: yes},
		`{"editors":["u2","u1"]}`:              {Truth: yes},
		`{"owner":"{{user.id}}","editors":[]}`: {Truth: no},
		`{"owner":"u2","editors":[["u1"]]}`:    {Missing: []string{"resource.editors"}},
		`{}`:                                   {Missing: []string{"resource.editors", "resource.owner"}},
	} {
		assert.Equal(t, want, eval(t, source, resource), resource)
	}
}

func TestMissingNamesOnlyWhatCouldChangeTheVerdict(t *testing.T) {
	const source = `{"Or":[{"Equals":{"resource.moot":1,"user.id":"u2"}},{"Equals":{"resource.a.b":"{{resource.a.b}}"}}]}`
	assert.Equal(t, []string{"resource.a.b"}, eval(t, source, `{"a":"text","a.b":1}`).Missing)
	assert.Equal(t, []string{"user.id"}, parse(t, `{"NotEquals":{"user.id":"u2"}}`).Eval(condition.Facts{}).Missing)
}

func lacks(paths ...string) condition.Verdict { return condition.Verdict{Missing: paths} }
