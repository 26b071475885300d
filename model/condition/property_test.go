package condition_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/remit-authz/remit/internal/testing/testinfra"
	"github.com/remit-authz/remit/model/condition"
)

// The paths are few, so that a condition reads one attribute in several shapes.
var (
	anyPath = rapid.SampledFrom([]string{"resource.a", "resource.b", "resource.a.0"})
	// literals has a value that each operator takes.
	literals = map[string]string{
		"Equals": `"::1"`, "NotIn": `["1","{{resource.b}}"]`, "Contains": `"::1"`, "NumericLessThan": `2`,
		"IpAddress": `"::/64"`, "NotIpAddress": `["::2","{{resource.b}}"]`, "DateLessThan": `"2031-01-01T00:00:00Z"`, "Exists": `false`,
	}
	anyValue = rapid.SampledFrom([]string{
		`"::1"`, `["::1"]`, `["::2","1"]`, `["::2",null]`, `"::/64"`, `1`, `true`, `"false"`, `"2030-01-01T00:00:00Z"`, `{"0":"::2"}`, `[]`, `null`,
	})
	anyComparison = rapid.Custom(func(t *rapid.T) string {
		operator := rapid.SampledFrom(slices.Sorted(maps.Keys(literals))).Draw(t, "operator")
		right := literals[operator]
		if rapid.Bool().Draw(t, "reference") {
			right = `"{{` + anyPath.Draw(t, "right") + `}}"`
		}
		return fmt.Sprintf(`{%q:{%q:%s}}`, operator, anyPath.Draw(t, "left"), right)
	})
)

func TestComparisonsOfOneAttributeDoNotAffectEachOther(t *testing.T) {
	testinfra.SeedRapid(t)
	rapid.Check(t, func(r *rapid.T) {
		parts := rapid.SliceOfN(anyComparison, 2, 4).Draw(r, "parts")
		whole := parse(t, `{"Or":[`+strings.Join(parts, ",")+`]}`)
		for range 20 {
			resource := `{"a":` + anyValue.Draw(r, "a") + `,"b":` + anyValue.Draw(r, "b") + `}`
			facts := condition.Facts{Resource: attributes(t, resource), Incomplete: rapid.Bool().Draw(r, "incomplete")}
			want := condition.Verdict{Truth: no}
			for _, part := range parts {
				if alone := parse(t, part).Eval(facts); alone.Truth == yes {
					want = alone
					break
				} else if alone.Truth == unknown {
					want = lacks(slices.Compact(slices.Sorted(slices.Values(append(want.Missing, alone.Missing...))))...)
				}
			}
			require.Equal(r, want, whole.Eval(facts), resource)
		}
	})
}

// A guard and a list rely on this: what they decide, a check with a context decides alike.
func TestMoreFactsNeverTurnAVerdictOnIncompleteOnes(t *testing.T) {
	testinfra.SeedRapid(t)
	rapid.Check(t, func(r *rapid.T) {
		for _, source := range rapid.SliceOfN(anyComparison, 20, 20).Draw(r, "comparisons") {
			parsed := parse(t, source)
			all := attributes(t, `{"a":`+anyValue.Draw(r, "a")+`,"b":`+anyValue.Draw(r, "b")+`}`)
			final := parsed.Eval(condition.Facts{Resource: all}).Truth
			for _, some := range []condition.Attributes{nil, {"a": all["a"]}, {"b": all["b"]}, all} {
				early := parsed.Eval(condition.Facts{Resource: some, Incomplete: true}).Truth
				require.Contains(r, []condition.Truth{final, unknown}, early, "%s on %v of %v", source, some, all)
			}
		}
	})
}

func TestOneConditionServesManyChecksAtOnce(t *testing.T) {
	parsed := parse(t, `{"IpAddress":{"request.ip":["::1","{{role.metadata.ranges}}"]}}`)
	bound := parsed.Bind(&condition.Holder{Metadata: attributes(t, `{"ranges":["::3","::2"]}`)}, nil)
	var group sync.WaitGroup
	for ip, want := range map[string]condition.Truth{"::1": yes, "::2": yes, "::4": no, "bad": unknown} {
		group.Go(func() {
			for range 100 {
				assert.Equal(t, want, bound.Eval(condition.Facts{Request: condition.Attributes{"ip": ip}}).Truth, ip)
			}
		})
	}
	group.Wait()
}
