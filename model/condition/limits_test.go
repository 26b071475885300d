package condition_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/model/condition"
)

const comparison = `{"In":{"user.id":[{"$ref":"user.id"}]}}` // as deep in JSON as one gets

func nested(opening, closing string) func(int) string {
	return func(depth int) string {
		return strings.Repeat(opening, depth-1) + comparison + strings.Repeat(closing, depth-1)
	}
}

func anyOf(count int, part string) string {
	return `{"Or":[` + strings.Repeat(part+",", count-1) + part + `]}`
}

func padded(opening, closing string, size int) string {
	return opening + strings.Repeat("1", size-len(opening)-len(closing)) + closing
}

func ofBytes(size int) string { return padded(`{"Equals":{"user.id":"`, `"}}`, size) }

func TestLimitsAreExact(t *testing.T) {
	for _, limit := range []struct {
		most    int
		build   func(int) string
		message string
	}{
		{condition.MaxDepth, nested(`{"Not":`, `}`), "nest more than 32 deep"},
		{condition.MaxDepth, nested(`{"And":[`, `]}`), "nest more than 32 deep"},
		{condition.MaxComparisons, func(n int) string { return anyOf(n, comparison) }, "more than 256 comparisons"},
		{condition.MaxBytes, ofBytes, "larger than 32768 bytes"},
		{condition.MaxBytes, func(n int) string { return "\n  " + ofBytes(n) }, "larger than 32768 bytes"},
	} {
		require.NotNil(t, parse(t, limit.build(limit.most)))
		fault := refusal(t, limit.build(limit.most+1))
		assert.Contains(t, fault.Message, limit.message)
		assert.True(t, fault.TooLarge)
		assert.True(t, refusal(t, limit.build(limit.most*100)).TooLarge)
	}
}

func TestAnAttributePastALimitIsUnknown(t *testing.T) {
	for _, limit := range []struct {
		most   int
		build  func(int) any
		source string
	}{
		{condition.MaxTextBytes, func(n int) any { return strings.Repeat("a", n) }, `{"NotEquals":{"resource.a":"b"}}`},
		{condition.MaxTextBytes, func(n int) any { return json.Number(strings.Repeat("9", n)) }, `{"NumericGreaterThan":{"resource.a":0}}`},
		{condition.MaxArrayItems, func(n int) any { return slices.Repeat([]any{"a"}, n) }, `{"Contains":{"resource.a":"a"}}`},
		{condition.MaxArrayItems, func(n int) any { return slices.Repeat([]any{"::1"}, n) }, `{"IpAddress":{"resource.a.0":"{{resource.a}}"}}`},
		{condition.MaxTextBytes, func(n int) any { return padded("fe80::1%", "", n) }, `{"IpAddress":{"resource.a":"fe80::/10"}}`},
		{condition.MaxTextBytes, func(n int) any { return padded("2030-01-01T00:00:00.", "Z", n) }, `{"DateLessThan":{"resource.a":"2031-01-01T00:00:00Z"}}`},
	} {
		for size, want := range map[int]condition.Truth{limit.most: yes, limit.most + 1: unknown} {
			facts := condition.Facts{Resource: condition.Attributes{"a": limit.build(size)}}
			assert.Equal(t, want, parse(t, limit.source).Eval(facts).Truth, "%s at %d", limit.source, size)
		}
	}
}

func TestAListThatIsWrittenOutIsBoundedOnlyByTheConditionsSize(t *testing.T) {
	source := `{"In":{"resource.a":[` + strings.Repeat("1,", condition.MaxArrayItems) + `2]}}`
	assert.Equal(t, yes, eval(t, source, `{"a":2}`).Truth)
}

// Each of these readings allocates, so allocations count them.
func TestAnAttributeIsReadOnceHoweverOftenItIsCompared(t *testing.T) {
	facts := condition.Facts{Resource: condition.Attributes{
		"numbers": slices.Repeat([]any{1.5}, 100), "ranges": []any{"::1"}, "ip": "::2", "at": "2031-01-01T00:00:00Z",
	}}
	for _, part := range []string{
		`{"Contains":{"resource.numbers":"absent"}}`,
		`{"IpAddress":{"resource.ip":"{{resource.ranges}}"}}`,
		`{"DateLessThan":{"resource.at":"2030-01-01T00:00:00Z"}}`,
	} {
		assert.Less(t, allocations(t, anyOf(condition.MaxComparisons, part), facts), 10+allocations(t, part, facts), part)
	}
}

func TestAnAttributeIsReadOnlyAsItIsCompared(t *testing.T) {
	cost := func(items int) float64 {
		facts := condition.Facts{Resource: condition.Attributes{"a": slices.Repeat([]any{1.5}, items)}}
		return allocations(t, `{"Exists":{"resource.a":false}}`, facts)
	}
	assert.Less(t, cost(condition.MaxArrayItems), 10+cost(1))
}

// allocations evaluates a condition that is false, so that no part of an Or is skipped.
func allocations(t *testing.T, source string, facts condition.Facts) float64 {
	t.Helper()
	parsed := parse(t, source)
	require.Equal(t, no, parsed.Eval(facts).Truth)
	return testing.AllocsPerRun(10, func() { parsed.Eval(facts) })
}
