package governance_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func TestAttributesComeBackAsTheyWereSetOrAreRefused(t *testing.T) {
	t.Parallel()
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		olivia := startWorkspace(t, backend).User("olivia")
		set := func(attributes string) remittest.Reply {
			return olivia.Post("set-attributes", `{"resource_type":"workspace","resource_id":"w","attributes":`+attributes+`}`)
		}
		stored := func() string { return string(olivia.Get("attributes", remittest.Query("workspace:w")).OK().Body) }
		const odd = `{"big":123456789012345678901234567890,"list":[1.50,{"a":null}],"text":"<\u0000é"}`
		assert.True(t, remittest.Decode[api.ChangeResponse](set(odd)).Changed)
		assert.Equal(t, `{"attributes":`+odd+"}\n", stored())
		assert.Contains(t, string(olivia.Get("audit", remittest.Query("workspace:w")).Body), `"before":{"attributes":{}},"after":{"attributes":`+odd)

		keys := func(n int) string {
			pairs := make([]string, n)
			for i := range pairs {
				pairs[i] = fmt.Sprintf(`"k%d":1`, i)
			}
			return "{" + strings.Join(pairs, ",") + "}"
		}
		sized := func(bytes int) string { return `{"a":"` + strings.Repeat("<", bytes-len(`{"a":""}`)) + `"}` }
		for attributes, code := range map[string]api.Code{
			keys(api.MaxAttributes + 1): api.CodeTooLarge, sized(api.MaxAttributesBytes + 1): api.CodeTooLarge,
			`{"id":1}`: api.CodeInvalid, `{"createdBy":"x"}`: api.CodeInvalid, `{"a":1,"a":2}`: api.CodeInvalid, `[]`: api.CodeInvalid, `null`: api.CodeInvalid,
		} {
			assert.Contains(t, set(attributes).Fails(code), "attributes")
		}
		assert.False(t, remittest.Decode[api.ChangeResponse](set(odd)).Changed, "a refusal loses nothing")
		set(keys(api.MaxAttributes)).OK()
		set(sized(api.MaxAttributesBytes)).OK()
		set(`{}`).OK()
		assert.JSONEq(t, `{"attributes":{}}`, stored())
	})
}

func TestAListTakesOnlySoLargeAContext(t *testing.T) {
	t.Parallel()
	sent := &api.Context{Resource: api.Attributes{}}
	for i := range api.MaxListedProperties + 1 {
		sent.Resource[fmt.Sprint(i)] = i
	}
	olivia := startWorkspace(t).User("olivia")
	olivia.Post("accessible-objects", api.ObjectsRequest{Context: sent}).Fails(api.CodeTooLarge)
	olivia.Post("accessible-subjects", api.SubjectsRequest{Action: "enter", Object: remittest.Object("workspace:w"), Context: sent}).Fails(api.CodeTooLarge)
}
