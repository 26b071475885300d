package condition_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/remit-authz/remit/model/condition"
)

// assertReads takes an empty want for an attribute that is missing.
func assertReads(t *testing.T, facts condition.Facts, path, want string) {
	t.Helper()
	verdict := parse(t, `{"Equals":{"`+path+`":"`+want+`"}}`).Eval(facts)
	if want == "" {
		assert.Equal(t, lacks(path), verdict)
	} else {
		assert.Equal(t, yes, verdict.Truth, path)
	}
}

func TestEachPathReadsItsOwnFact(t *testing.T) {
	facts := condition.Facts{
		UserID: "ann", UserEmail: "ann@example.com", UserMetadata: attributes(t, `{"a":"user","email":"other"}`),
		Resource: attributes(t, `{"a":"resource"}`), Request: attributes(t, `{"a":"request"}`), Action: attributes(t, `{"a":"action","time":"sent"}`),
		Scopes: map[string]condition.Attributes{"team": attributes(t, `{"a":"team"}`), "api-Zone": attributes(t, `{"a":{"b":"zone"}}`)},
	}
	for path, want := range map[string]string{
		"user.id": "ann", "user.email": "ann@example.com", "user.metadata.a": "user", "user.metadata.email": "other",
		"resource.a": "resource", "request.a": "request", "action.a": "action", "action.time": "sent",
		"scope.team.a": "team", "scope.api-Zone.a.b": "zone", "scope.api-zone.a.b": "", "scope.team.b": "",
	} {
		assertReads(t, facts, path, want)
		assertReads(t, condition.Facts{}, path, "")
	}
}

func TestRequestTimeIsOnlyEverTheClock(t *testing.T) {
	now := time.Date(2030, 1, 1, 1, 0, 0, 5e8, time.FixedZone("", 3600))
	for _, sent := range []string{`{}`, `{"time":"1999-01-01T00:00:00Z"}`, `{"time":{"0":"sent"}}`, `{"time":["sent"]}`} {
		request := attributes(t, sent)
		assertReads(t, condition.Facts{Request: request, Now: now}, "request.time", "2030-01-01T00:00:00.5Z")
		assertReads(t, condition.Facts{Request: request, Now: now}, "request.time.0", "")
		assertReads(t, condition.Facts{Request: request}, "request.time", "")
		assertReads(t, condition.Facts{Request: request}, "request.time.0", "")
	}
	assertReads(t, condition.Facts{Request: attributes(t, `{"timeout":5}`), Now: now}, "request.timeout", "5")
}

func TestANumberIndexesAnArrayOrNamesAKey(t *testing.T) {
	facts := condition.Facts{Resource: attributes(t, `{"0":"top","tags":["a",["b"],{"name":"c"}],"rooms":{"0":"d","01":"e"}}`)}
	for keys, want := range map[string]string{
		"tags.0": "a", "tags.1.0": "b", "tags.2.name": "c", "0": "top", "rooms.0": "d", "rooms.01": "e", "rooms.1": "",
		"tags.3": "", "tags.-1": "", "tags.-0": "", "tags.+0": "", "tags.00": "", "tags.name": "", "tags.0.0": "", "tags.18446744073709551616": "",
	} {
		assertReads(t, facts, "resource."+keys, want)
	}
}

func TestStoredNamesWhatACheckMustLoad(t *testing.T) {
	for _, test := range []struct {
		source   string
		resource bool
		scopes   []string
	}{
		{`{}`, false, nil},
		{`{"Equals":{"resource.id":"{{resource.createdBy}}","request.status":"{{role.metadata.status}}"}}`, false, nil},
		{`{"Exists":{"resource.status":true}}`, true, nil},
		{`{"In":{"resource.id":["{{resource.ids.0}}"]}}`, true, nil},
		{`{"Equals":{"scope.team.a":"{{scope.office.id}}","scope.team.b":{"$ref":"scope.office.a"}}}`, false, []string{"office", "team"}},
	} {
		parsed := parse(t, test.source).Bind(&condition.Holder{Name: "clerk"}, nil)
		resource, scopes := parsed.Stored()
		assert.Equal(t, test.resource, resource, test.source)
		assert.Equal(t, test.scopes, scopes, test.source)
		assert.Zero(t, testing.AllocsPerRun(10, func() { resource, scopes = parsed.Stored() }), test.source)
	}
}
