package condition_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/model"
	"github.com/remit-authz/remit/model/condition"
)

func TestTimesCompareExactly(t *testing.T) {
	// Each line is one instant, later than the line before.
	ascending := []string{
		"0000-01-01T00:00:00Z",
		"1969-12-31T23:59:59.5Z",
		"2016-12-31T23:59:59Z 2016-12-31t23:59:59.000z 2017-01-01T05:29:59+05:30 2016-12-31T15:59:59-08:00 2016-12-31T23:59:59-00:00",
		"2016-12-31T23:59:59.0000000001Z",
		"2016-12-31T23:59:59.09Z",
		"2016-12-31T23:59:59.1Z 2016-12-31T23:59:59.10Z",
		"2016-12-31T23:59:60Z 2016-12-31T15:59:60-08:00",
		"2017-01-01T00:00:00Z 2016-12-31T00:01:00-23:59",
		"2017-01-01T00:00:01Z",
		"2017-01-01T00:00:10Z",
		"2024-02-29T00:00:00Z",
		"9999-12-31T23:59:59Z",
	}
	truth := map[bool]condition.Truth{true: yes, false: no}
	for i, lefts := range ascending {
		for j, rights := range ascending {
			for left := range strings.FieldsSeq(lefts) {
				for right := range strings.FieldsSeq(rights) {
					comparison, resource := fmt.Sprintf(`{"resource.at":%q}`, right), fmt.Sprintf(`{"at":%q}`, left)
					assert.Equal(t, truth[i < j], eval(t, `{"DateLessThan":`+comparison+`}`, resource).Truth, "%s < %s", left, right)
					assert.Equal(t, truth[i > j], eval(t, `{"DateGreaterThan":`+comparison+`}`, resource).Truth, "%s > %s", left, right)
				}
			}
		}
	}
}

func TestOnlyRFC3339IsATime(t *testing.T) {
	const source = `{"Not":{"DateLessThan":{"resource.l":"{{resource.r}}"}}}`
	for _, value := range []string{
		`""`, `"2030-01-01"`, `"2030-01-01T00:00:00"`, `"2030-01-01T00:00Z"`, `"2030-01-01 00:00:00Z"`, `"2030-01-01T0:00:00Z"`,
		`"2030-01-01T00:00:00,5Z"`, `"2030-01-01T00:00:00.Z"`, `"2030-01-01T00:00:00+0100"`, `"2030-01-01T00:00:00+24:00"`,
		`"2030-01-01T00:00:00+00:60"`, `"2030-02-29T00:00:00Z"`, `"2030-13-01T00:00:00Z"`, `"2030-01-01T24:00:00Z"`,
		`"2030-01-01T12:00:60Z"`, `"2030-01-01T00:00:00Z\n"`, `1893456000`, `true`,
	} {
		assert.Contains(t, refusal(t, `{"DateLessThan":{"resource.l":`+value+`}}`).Message, "expected an RFC 3339 time")
		assert.Equal(t, lacks("resource.l"), eval(t, source, `{"l":`+value+`,"r":"2030-01-01T00:00:00Z"}`), value)
		assert.Equal(t, lacks("resource.r"), eval(t, source, `{"r":`+value+`,"l":"2030-01-01T00:00:00Z"}`), value)
	}
}

func TestTimesAndRangesNeedNoQuotesInACatalogue(t *testing.T) {
	catalog, err := model.Load("office.yaml", func(string) ([]byte, error) {
		return []byte(`
version: 1
scopes:
  office:
    actions: [enter]
    roles:
      guest: {allow: [visit], metadata: {until: 2030-02-01T00:00:00Z}}
permissions:
  visit:
    resource: office
    action: enter
    condition:
      DateGreaterThan: {request.time: 2030-01-01T01:00:00.5+01:00}
      DateLessThan: {request.time: "{{role.metadata.until}}"}
      IpAddress: {request.ip: [10.0.0.0/8, 192.0.2.1, 2001:db8::/32]}
      Exists: {request.banned: false}
`), nil
	})
	require.NoError(t, err)
	visit := catalog.Kinds[0].Roles[0].Allow[0].Condition
	opens := time.Date(2030, 1, 1, 0, 0, 0, 5e8, time.UTC)
	for now, want := range map[time.Time]condition.Truth{opens: no, opens.Add(1): yes, opens.AddDate(0, 1, 0): no} {
		assert.Equal(t, want, visit.Eval(condition.Facts{Now: now, Request: condition.Attributes{"ip": "2001:db8::1"}}).Truth, now)
	}
}
