package condition_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/remit-authz/remit/model/condition"
)

// existsWants has each way to write what Exists tests, with its truth for an attribute that is there.
var existsWants = map[string]condition.Truth{
	`true`: yes, `"true"`: yes, `"{{action.yes}}"`: yes, `false`: no, `"false"`: no, `{"$ref":"action.no"}`: no,
}

func exists(t *testing.T, right, resource string, incomplete bool) condition.Verdict {
	t.Helper()
	action := attributes(t, `{"yes":true,"no":"false","other":"True"}`)
	return parse(t, `{"Exists":{"resource.a.0":`+right+`}}`).Eval(condition.Facts{Resource: attributes(t, resource), Action: action, Incomplete: incomplete})
}

func TestAnyValueButNullExists(t *testing.T) {
	for _, value := range []string{
		`""`, `0`, `false`, `{}`, `[]`, `[null]`, `1e99999999999`,
		padded(`"`, `"`, 2*condition.MaxTextBytes), `[` + strings.Repeat("1,", condition.MaxArrayItems) + `1]`,
	} {
		for right, want := range existsWants {
			for _, incomplete := range []bool{false, true} {
				assert.Equal(t, want, exists(t, right, `{"a":[`+value+`]}`, incomplete).Truth, "%s on %.20s", right, value)
			}
		}
	}
}

func TestAbsenceCountsOnlyIfTheFactsAreComplete(t *testing.T) {
	for _, resource := range []string{`{}`, `{"a":null}`, `{"a":[]}`, `{"a":[null]}`, `{"a":{"0":null}}`, `{"a":"text"}`} {
		for right, want := range existsWants {
			assert.Equal(t, condition.Verdict{Truth: opposite[want]}, exists(t, right, resource, false), "%s on %s", right, resource)
			assert.Equal(t, lacks("resource.a.0"), exists(t, right, resource, true), "%s on %s", right, resource)
		}
	}
}

func TestExistsIsUnknownIfItsReferenceIsNeitherTrueNorFalse(t *testing.T) {
	for _, path := range []string{"action.other", "action.absent"} {
		right := `"{{` + path + `}}"`
		assert.Equal(t, lacks(path), exists(t, right, `{"a":[1]}`, false))
		assert.Equal(t, lacks(path), exists(t, right, `{}`, false))
		assert.Equal(t, lacks(path, "resource.a.0"), exists(t, right, `{}`, true))
	}
}

func TestExistsReadsWhatIsBound(t *testing.T) {
	parsed := parse(t, `{"Exists":{"role.metadata.desk":true,"group.name":false}}`)
	bound := parsed.Bind(&condition.Holder{Name: "clerk", Metadata: attributes(t, `{"desk":{}}`)}, nil)
	assert.Equal(t, yes, bound.Eval(condition.Facts{}).Truth)
	assert.Equal(t, lacks("group.name"), bound.Eval(condition.Facts{Incomplete: true}))
	assert.Equal(t, no, parsed.Eval(condition.Facts{}).Truth)
}
