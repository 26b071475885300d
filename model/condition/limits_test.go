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

func ofBytes(size int) string {
	const opening, closing = `{"Equals":{"user.id":"`, `"}}`
	return opening + strings.Repeat("a", size-len(opening)-len(closing)) + closing
}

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
	} {
		for size, want := range map[int]condition.Truth{limit.most: yes, limit.most + 1: unknown} {
			facts := condition.Facts{Resource: condition.Attributes{"a": limit.build(size)}}
			assert.Equal(t, want, parse(t, limit.source).Eval(facts).Truth, "%s at %d", limit.source, size)
		}
	}
}

// Reading an array of numbers allocates for each, so allocations count the readings.
func TestAnAttributeIsReadOnceHoweverOftenItIsCompared(t *testing.T) {
	facts := condition.Facts{Resource: condition.Attributes{"a": slices.Repeat([]any{1.5}, condition.MaxArrayItems)}}
	cost := func(comparisons int) float64 {
		parsed := parse(t, anyOf(comparisons, `{"Contains":{"resource.a":"absent"}}`))
		return testing.AllocsPerRun(2, func() { require.Equal(t, no, parsed.Eval(facts).Truth) })
	}
	assert.Less(t, cost(condition.MaxComparisons), 1.5*cost(1))
}
