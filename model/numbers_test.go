package model_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/model"
)

func depot(condition, metadata string) folder {
	return folder{"main.yaml": `
version: 1
scopes:
  depot:
    actions: [flash]
    roles:
      fitter: {groups: [Tools], metadata: ` + metadata + `}
groups:
  Tools: {permissions: [safe], metadata: ` + metadata + `}
permissions:
  safe: {resource: depot, action: flash, condition: ` + condition + `}
`}
}

func TestANumberThatWouldBeComparedAsOtherTextIsRefused(t *testing.T) {
	for condition, want := range map[string]string{
		`{StringNotEquals: {resource.v: 3.20}}`:                  `the unquoted 3.20 as the text "3.2"`,
		`{Not: {StartsWith: {resource.v: 1.0}}}`:                 `the unquoted 1.0 as the text "1"`,
		`{NotIn: {resource.v: [3.1, 12e3]}}`:                     `the unquoted 12e3 as the text "12000"`,
		`{Contains: {resource.v: 3.20}}`:                         `the unquoted 3.20`,
		`{NotEquals: {resource.v: "{{role.metadata.v}}"}}`:       `3.20, from the metadata of role "fitter"`,
		`{NotIn: {resource.v: "{{group.metadata.all}}"}}`:        `4.10, from the metadata of group "Tools"`,
		`{NotEquals: {role.metadata.v: "{{resource.version}}"}}`: `3.20, from the metadata of role "fitter"`,
	} {
		problems := depot(condition, "{v: 3.20, all: [4, 4.10]}").problems(t)
		require.Len(t, problems, 1, condition)
		assert.Contains(t, problems[0].Message, want)
		assert.Contains(t, problems[0].Suggestion, "put it in quotes")
	}
	for _, condition := range []string{
		`{NotEquals: {resource.v: "3.20"}}`, `{In: {resource.v: [3.2, 10, true]}}`,
		`{NumericLessThan: {resource.price: 9.90}}`, `{NumericLessThan: {resource.price: "{{role.metadata.v}}"}}`,
	} {
		depot(condition, "{v: 3.20}").compiled(t)
	}
}

func TestACatalogueThatIsDeployedWithSuchANumberStillOpens(t *testing.T) {
	text, err := json.Marshal(depot(`{StringNotEquals: {resource.v: 3.20}}`, "{}")["main.yaml"])
	require.NoError(t, err)
	_, err = model.Restore([]byte(`{"files":[{"name":"main.yaml","text":` + string(text) + `}]}`))
	assert.NoError(t, err)
}

func TestAValueThatPastingHasChangedIsRefusedUnlessItIsQuoted(t *testing.T) {
	for value, want := range map[string]string{"prod\u00a0": `prod\u00a0 has a no-break`, "pr\u200bod": "hidden character", "“prod”": "curly quotes"} {
		assert.Contains(t, depot(`{NotEquals: {resource.env: `+value+`}}`, "{}").problems(t)[0].Message, want)
		assert.Contains(t, depot(`{NotEquals: {resource.env: a}}`, `{env: `+value+`}`).problems(t)[0].Message, want)
		depot(`{NotEquals: {resource.env: "`+value+`"}}`, "{}").compiled(t)
	}
}
