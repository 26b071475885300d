package transfer_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/ops/transfer"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

const grantsCSV = `user_or_group,relation,resource_type,resource_id,expires_at
Zoë,owner,organization,acme,
"group:cn=a,ou=b",viewer,organization,acme,2099-01-31T00:00:00Z
Bob@Example.com,api-key:query,organization,acme,
`

func TestACSVAsPeopleSaveItGivesTheCleanFilesResult(t *testing.T) {
	t.Parallel()
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(grantsCSV)
	require.NoError(t, err)
	separatedBy := func(separator string) string {
		return strings.NewReplacer("cn=a,ou=b", "cn=a,ou=b", ",", separator).Replace(grantsCSV)
	}
	server := remittest.Start(t, importing(grantsCSV))
	assert.JSONEq(t, `{"grants":[
		{"subject":"bob@example.com","relation":"api-key:query","resource_type":"organization","resource_id":"acme"},
		{"subject":"group:cn=a,ou=b","relation":"viewer","resource_type":"organization","resource_id":"acme","expires_at":"2099-01-31T00:00:00Z"},
		{"subject":"user:Zoë","relation":"owner","resource_type":"organization","resource_id":"acme"}]}`,
		string(server.User("Zoë").Get("grants", remittest.Query("organization:acme")).OK().Body))
	events := remittest.Decode[api.AuditResponse](server.User("Zoë").Get("audit", remittest.Query("organization:acme", "actor", "remit:import"))).Events
	assert.Len(t, events, 3)

	for name, file := range map[string]string{
		"BOM and CRLF": "\ufeff" + strings.ReplaceAll(grantsCSV, "\n", "\r\n"),
		"UTF-16":       utf16,
		"semicolons":   separatedBy(";"),
		"sep line":     "sep=;\n" + separatedBy(";") + ";;;;\n",
		"tabs":         separatedBy("\t"),
		"spaces":       separatedBy(", "),
		"header":       strings.Replace(grantsCSV, "user_or_group,relation,resource_type", "Subject,ROLE,Resource Type", 1),
		"plain date":   strings.Replace(grantsCSV, "T00:00:00Z", "", 1),
	} {
		counts, err := importer(server.Config, file).Check(t.Context())
		require.NoError(t, err, name)
		assert.Equal(t, transfer.Counts{Unchanged: 3}, counts, name)
	}
}

func TestABadFileNamesEachLineAndItsCause(t *testing.T) {
	t.Parallel()
	server := remittest.StartRich(t)
	const columns = "user,role,resource_type,resource_id,expires_at\n"
	const head, end = `{"remit_export":{"version":1}}` + "\n", "\n" + `{"end":true}`
	const p1 = `{"resource_type":"project","resource_id":"p1"}`
	for file, want := range map[string][]string{
		"":                                      {"file:1: the file is empty"},
		"user,role,resource_type\n":             {"file:1: the column resource_id is missing"},
		"user,rolle\n":                          {`file:1: "rolle" is not a column`},
		columns + "Zo\xeb,viewer,project,p1\n":  {"file:2: "},
		columns + "a,viewer,project,p1,,x\n":    {`file:2: cell 6, "x", is under no column`},
		columns + "1.2E+17,viewer,project,p1\n": {"file:2: user_or_group: 1.2E+17 is a number that a spreadsheet has rounded"},
		columns + "a,viewer,project,p1\n\nb,veiwer,project,p1\nc,viewer,project,p9\nd,viewer,project,p1,01/02/2099\na,viewer,project,p1,2099-01-01": {
			"file:4: relation: 'veiwer'", "file:5: project 'p9' is not registered", "file:6: expires_at", "file:7: an earlier line",
		},
		`{"remit_export":{"version":2,"new":1}}`: {"file:1: the export has version 2"},
		head:                                     {"file:1: the file was cut short"},
		head + `{"grant":{"subjekt":"a"}}` + end: {"file:2: the field /grant/subjekt is unknown"},
		head + `{"object":{"resource_type":"project","resource_id":"g1","parent":{"resource_type":"organization","resource_id":"acme"}}}` + end: {
			"file:2: project 'g1' is already there under another parent",
		},
		head + `{"object":{"resource_type":"organization","resource_id":"o","parent":` + p1 + `}}` + end:            {"file:2: organization 'o' cannot sit under"},
		head + `{"definition":{"scope":` + p1 + `,"kind":"roles","name":"reader","body":{}}}` + end:                 {"file:2: the name 'reader' already means"},
		head + `{"definition":{"scope":` + p1 + `,"kind":"roles","name":"r","body":{"allow":["agent:re*"]}}}` + end: {"file:2: 'agent:re*' is not"},
		head + strings.Repeat("x", 9<<20): {"file:2: the line is longer"},
	} {
		_, err := importer(server.Config, file).Check(t.Context())
		var bad *transfer.BadFile
		require.ErrorAs(t, err, &bad, want)
		require.Len(t, bad.Faults, len(want), bad.Faults)
		for i := range want {
			assert.Contains(t, bad.Faults[i], want[i])
		}
	}
}

func TestAFaultOnTheLastLineLeavesAnEmptyDirectoryEmpty(t *testing.T) {
	t.Parallel()
	target := emptyStore(t)
	_, err := importer(target, strings.Replace(manyAgents(2100), `{"end":true}`, "", 1)).Check(t.Context())
	require.ErrorContains(t, err, "cut short")
	left, err := os.ReadDir(target.DataDir)
	require.NoError(t, err)
	assert.Empty(t, left)
}
