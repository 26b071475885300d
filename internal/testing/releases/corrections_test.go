package releases_test

// correction replaces the text was by now, in the recorded reply to each call that ends
// in the text call. Today's reply is held to the result.
type correction struct{ call, was, now string }

const (
	holdingsAudit = "olivia GET audit?resource_type=account&resource_id=holdings"
	globexAudit   = "greta GET audit?resource_type=organization&resource_id=globex"
	p1Audit       = "olivia GET audit?resource_type=project&resource_id=p1&order=desc&limit=3"

	outsider   = `"actor":"remit:outsider"`
	p1         = `"resource_id":"p1","resource_type":"project"`
	twoTenants = "The call named objects of more than one tenant, so only its caller was told the cause"
)

// corrections are by release. Each comment is a row of its table in docs/operations.md.
var corrections = map[string][]correction{
	"75f112c": {
		// The message of a move, and of a grant with an expiry, says more.
		{`"w1","parent_type":"project","parent_id":"p2"}`, `to project 'p2'`, `to project 'p2'. It was moved from project 'p1'`},
		{`"*","parent_type":"project","parent_id":"p2"}`, `to project 'p2'`, `to project 'p2'. It was moved from project 'p1'`},
		{`"expires_at":"2999-01-01T00:00:00Z"}`, `on project 'p1'`, `on project 'p1'. It expires at 2999-01-01T00:00:00Z`},

		// The children of a deleted scope stay their tenant's.
		{`"resource_id":"gone"}`, `outside any tenant`, `until an owner of organization 'acme' attaches or deletes them`},
		{
			"olivia GET children?resource_type=organization&resource_id=acme",
			`"objects":[`, `"objects":[{"resource_id":"stray","resource_type":"agent"},`,
		},

		// A tenant's audit trail names no outsider. In older events, anyone who held nothing
		// on the object counts as one.
		{p1Audit, `"actor":"greta"`, outsider},
		{p1Audit, `"relation":"viewer","request_id":"call-142",` + p1 + `,"subject":"user:greta"`, p1},
		{holdingsAudit, `"actor":"greta"`, outsider},
		{holdingsAudit, `"relation":"viewer","request_id":"call-142",` + p1 + `,"subject":"user:greta"`, p1},
		{holdingsAudit, "you hold no role on project 'p1', or it does not exist: ask one of its owners or a platform admin for a role there", anyText},
		{holdingsAudit, `"before":{"created_by":"app",`, `"before":{`},
		{holdingsAudit, `"actor":"nora"`, outsider},
		{holdingsAudit, `"request_id":"call-159",` + p1, `"resource_id":"holdings","resource_type":"account"`},
		{holdingsAudit, twoTenants, anyText},
		{globexAudit, `"actor":"nora"`, outsider},
		{globexAudit, `"request_id":"call-159",` + p1, `"resource_id":"globex","resource_type":"organization"`},
		{globexAudit, twoTenants, anyText},

		// In older events, a tenant is not shown the creator of what was moved or deleted.
		{holdingsAudit, `"before":{"created_by":"olivia",`, `"before":{`},
		{holdingsAudit, `"after":{"created_by":"olivia","parent":{"resource_id":"p2"`, `"after":{"parent":{"resource_id":"p2"`},
		{globexAudit, `"before":{"created_by":"greta",`, `"before":{`},

		// A refusal that concerns two tenants is an event in each, and a checker sees both.
		{"app,checker GET audit?actor=nora", `}]}`, `},{"actor":"nora","outcome":"refused","request_id":"call-159"}]}`},

		// The message of a set-parent that makes its parent known says so.
		{
			`root,admin POST set-parent {"resource_type":"organization","resource_id":"acme","parent_type":"account","parent_id":"holdings"}`,
			`'holdings'`, `'holdings'. That parent was not known, and is now a new account`,
		},
	},
}
