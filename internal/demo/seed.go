// Package demo seeds a small tenant and prints calls to try on it.
package demo

import (
	"context"
	"fmt"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/governance"
)

// Catalog is the catalogue that the demo is written for.
const Catalog = "platform"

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

var grants = []api.GrantRequest{
	{Subject: "alice", Relation: "owner", Object: account},
	{Subject: "bob", Relation: "admin", Object: acme},
	{Subject: "carol", Relation: "dev", Object: acme},
	{Subject: "dave@example.com", Relation: "operator", Object: billing},
	{Subject: "group:/support", Relation: "viewer", Object: search},
}

// seeder is the actor of the demo's changes in the audit log.
var seeder = governance.Call{Caller: &auth.Caller{ID: "remit-demo", Admin: true, Checker: true}}

// Seed creates the demo tenant, unless it has done so before: what a user has changed
// since then stays. It refuses a store in which others use the demo's ids.
func Seed(ctx context.Context, service *governance.Service) error {
	past, err := service.Audit(ctx, seeder, api.AuditRequest{Actor: seeder.Caller.ID, NewestFirst: true, Page: api.Page{Limit: 1}})
	if err != nil {
		return err
	}
	if len(past.Events) == 0 {
		if err := requireUnused(ctx, service); err != nil {
			return err
		}
	} else if last := past.Events[0]; last.Outcome == api.OutcomeApplied && last.Subject == grants[len(grants)-1].Subject {
		return nil
	}

	// Each step can be repeated, so this also finishes a seeding that was cut short.
	for _, link := range links {
		_, err := service.SetParent(ctx, seeder, api.SetParentRequest{
			Object: link.child, ParentType: link.parent.Type, ParentID: link.parent.ID, CreatedBy: link.creator,
		})
		if err != nil {
			return err
		}
	}
	for _, grant := range grants {
		if _, err := service.Grant(ctx, seeder, grant); err != nil {
			return err
		}
	}
	return nil
}

// requireUnused keeps the demo from taking over a real object of the same id.
func requireUnused(ctx context.Context, service *governance.Service) error {
	for _, link := range links {
		for _, object := range []api.Object{link.parent, link.child} {
			held, err := service.Grants(ctx, seeder, api.GrantsRequest{Object: object, Inherited: true, Page: api.Page{Limit: 1}})
			if err != nil {
				return err
			}
			if len(held.Grants) > 0 {
				return fmt.Errorf("the store already has %s %q; drop --demo, or give it a --data-dir of its own", object.Type, object.ID)
			}
		}
	}
	return nil
}
