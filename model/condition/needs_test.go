package condition_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/remit-authz/remit/internal/testing/testinfra"
	"github.com/remit-authz/remit/model/condition"
)

func TestWhatAConditionNeedsOfAResource(t *testing.T) {
	facts := condition.Facts{
		UserID: "ann", UserMetadata: attributes(t, `{"desks":["b","a"]}`), Request: attributes(t, `{"ip":"::1"}`),
		Scopes: map[string]condition.Attributes{"org": {"plan": "free"}},
	}
	const anything, nothing = "anything", ""
	for source, want := range map[string]string{
		`{"Equals":{"resource.status":"published"}}`:                        "status=published",
		`{"Equals":{"resource.size":2.0}}`:                                  "size=2",
		`{"Equals":{"user.id":"{{resource.owner}}"}}`:                       "owner=ann",
		`{"In":{"resource.desk":["c","{{user.metadata.desks}}"]}}`:          "desk=c desk=a desk=b",
		`{"Contains":{"user.metadata.desks":"{{resource.desk}}"}}`:          "desk=a desk=b",
		`{"Equals":{"resource.plan":"{{scope.org.plan}}"}}`:                 "plan=free",
		`{"In":{"resource.a":[1,2]},"Equals":{"resource.b":true}}`:          "b=true",
		`{"Equals":{"resource.a":1,"resource.b":"{{user.id}}"}}`:            "b=ann",
		`{"Or":[{"Equals":{"resource.a":1}},{"Equals":{"resource.b":2}}]}`:  "a=1 b=2",
		`{"Or":[{"Equals":{"resource.a":1}},{"Equals":{"user.id":"bob"}}]}`: "a=1",
		`{"Or":[{"Equals":{"resource.a":1}},{"Equals":{"user.id":"ann"}}]}`: anything,
		`{"NotEquals":{"resource.status":"draft"}}`:                         anything,
		`{"NumericEquals":{"resource.size":2}}`:                             anything,
		`{"Equals":{"resource.a.b":1}}`:                                     anything,
		`{"Equals":{"resource.a":"{{resource.b}}"}}`:                        anything,
		`{"Contains":{"resource.tags":"a"}}`:                                anything,
		`{"Equals":{"scope.folder.plan":"pro"}}`:                            anything,
		`{"Equals":{"scope.org.plan":"pro"}}`:                               nothing,
		`{"Equals":{"resource.owner":"{{user.email}}"}}`:                    nothing,
		`{"Exists":{"resource.a":true},"IpAddress":{"request.ip":"::2"}}`:   nothing,
	} {
		got := []string{anything}
		if matches, narrowed := parse(t, source).Needs(facts); narrowed {
			got = nil
			for _, match := range matches {
				got = append(got, match.Key+"="+match.Text)
			}
		}
		assert.Equal(t, want, strings.Join(got, " "), source)
	}
}

// A list relies on this: it looks only at the resources that have what is needed.
func TestEachResourceThatMeetsAConditionHasWhatItNeeds(t *testing.T) {
	testinfra.SeedRapid(t)
	paths := rapid.SampledFrom([]string{"resource.a", "resource.a", "resource.b", "resource.a.0", "request.a", "scope.given.a", "scope.open.a"})
	values := rapid.SampledFrom([]string{`"1"`, `1.0`, `true`, `"true"`, `[1]`, `["true",null]`, `null`})
	operands := map[string]string{"Equals": `1`, "NotEquals": `true`, "In": `[true,"{{request.a}}"]`, "Contains": `1`, "NumericEquals": `1`, "Exists": `false`}
	var tree func(*rapid.T, int) string
	tree = func(r *rapid.T, depth int) string {
		name := rapid.SampledFrom([]string{"Equals", "Equals", "NotEquals", "In", "Contains", "NumericEquals", "Exists", "Not", "And", "Or", "Or"}[:7+2*depth]).Draw(r, "operator")
		switch right, compares := operands[name]; {
		case name == "Not":
			return `{"Not":` + tree(r, depth-1) + `}`
		case !compares:
			return fmt.Sprintf(`{%q:[%s,%s]}`, name, tree(r, depth-1), tree(r, depth-1))
		case rapid.Bool().Draw(r, "reference"):
			return fmt.Sprintf(`{%q:{%q:"{{%s}}"}}`, name, paths.Draw(r, "left"), paths.Draw(r, "right"))
		default:
			return fmt.Sprintf(`{%q:{%q:%s}}`, name, paths.Draw(r, "left"), right)
		}
	}
	met := 0
	rapid.Check(t, func(r *rapid.T) {
		draw := func() condition.Attributes {
			return attributes(t, `{"a":`+values.Draw(r, "a")+`,"b":`+values.Draw(r, "b")+`}`)
		}
		for range 20 {
			source := tree(r, 2)
			facts := condition.Facts{Request: draw(), Scopes: map[string]condition.Attributes{"given": draw()}, Incomplete: rapid.Bool().Draw(r, "incomplete")}
			parsed := parse(t, source)
			oneOf, narrowed := parsed.Needs(facts)
			for range 10 {
				if facts.Resource, facts.Scopes["open"] = draw(), draw(); narrowed && parsed.Eval(facts).Truth == yes {
					met++
					has := func(match condition.Match) bool { return slices.Contains(oneOf, match) }
					require.True(r, slices.ContainsFunc(condition.MatchesOf(facts.Resource), has), "%s needs %v on %+v", source, oneOf, facts)
				}
			}
		}
	})
	assert.Greater(t, met, 100)
}
