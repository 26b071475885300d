package demo

import (
	"encoding/json"
	"time"

	"github.com/remit-authz/remit/api"
)

var (
	account = api.Object{Type: "account", ID: "acme-holdings"}
	acme    = api.Object{Type: "organization", ID: "acme"}
	search  = api.Object{Type: "project", ID: "search"}
	billing = api.Object{Type: "project", ID: "billing"}
)

var links = []struct {
	child, parent api.Object
	creator       string
}{
	{acme, account, "alice"},
	{search, acme, "alice"},
	{billing, acme, "bob"},
	{api.Object{Type: "agent", ID: "indexer"}, search, "carol"},
	{api.Object{Type: "dashboard", ID: "latency"}, search, "carol"},
	{api.Object{Type: "api-key", ID: "ci"}, acme, "carol"},
	{api.Object{Type: "workflow", ID: "monthly-invoices"}, billing, "bob"},
	{api.Object{Type: "secret", ID: "bank-login"}, billing, "bob"},
}

// definitions are those of the billing project, each after what it mentions.
var definitions = []struct {
	kind api.DefinitionKind
	name string
	body api.DefinitionBody
}{
	{api.Resources, "invoice", api.DefinitionBody{Actions: []string{"create", "read", "approve", "delete"}}},
	{api.Permissions, "approve-small-invoice", api.DefinitionBody{
		Resource: "invoice", Action: "approve", Condition: json.RawMessage(`{"NumericLessThan":{"resource.amount":1000}}`),
	}},
	{api.Groups, "Invoice Review", api.DefinitionBody{Permissions: []string{"invoice:read", "approve-small-invoice"}}},
	{api.Roles, "Invoice Approver", api.DefinitionBody{
		Description: "Reads invoices, and approves those below 1000.",
		Groups:      []string{"Invoice Review"},
		Allow:       []string{"project:read", "workflow:read"},
	}},
}

var invoice = api.SetParentRequest{
	Object: api.Object{Type: "invoice", ID: "inv-1042"}, ParentType: billing.Type, ParentID: billing.ID, CreatedBy: "bob",
}

var grants = []api.GrantRequest{
	{Subject: "alice", Relation: "owner", Object: account},
	{Subject: "bob", Relation: "admin", Object: acme},
	{Subject: "carol", Relation: "dev", Object: acme},
	{Subject: "dave@example.com", Relation: "operator", Object: billing},
	{Subject: "grace", Relation: "Invoice Approver", Object: billing},
}

// temporaryGrant lasts for temporaryFor from the seeding.
var temporaryGrant = api.GrantRequest{Subject: "frank", Relation: "developer", Object: search}

const temporaryFor = 30 * 24 * time.Hour

// overreach is what its subject tries to grant herself, for a refusal in the audit trail.
var overreach = api.GrantRequest{Subject: "carol", Relation: "owner", Object: acme}

// lastGrant ends the seeding, so its event says that all the rest is done.
var lastGrant = api.GrantRequest{Subject: "group:/support", Relation: "viewer", Object: search}
