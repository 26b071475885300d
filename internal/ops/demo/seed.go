// Package demo seeds a small tenant and prints calls to try on it.
//
// It may import governance, auth and api.
package demo

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/governance"
)

// Catalog is the catalogue that the demo is written for.
const Catalog = "platform"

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
	} else if last := past.Events[0]; last.Outcome == api.OutcomeApplied && last.Subject == lastGrant.Subject {
		return nil
	}

	// Each step can be repeated, so this also finishes a seeding that was cut short.
	if err := seedObjects(ctx, service); err != nil {
		return err
	}
	return seedGrants(ctx, service)
}

func seedObjects(ctx context.Context, service *governance.Service) error {
	for _, link := range links {
		_, err := service.SetParent(ctx, seeder, api.SetParentRequest{
			Object: link.child, ParentType: link.parent.Type, ParentID: link.parent.ID, CreatedBy: link.creator,
		})
		if err != nil {
			return err
		}
	}
	for _, d := range definitions {
		path := governance.DefinitionPath{Scope: billing, Kind: d.kind, Name: d.name}
		if _, _, err := service.PutDefinition(ctx, seeder, path, d.body); err != nil {
			return err
		}
	}
	_, err := service.SetParent(ctx, governance.Call{Caller: seeder.Caller, ProjectID: billing.ID}, invoice)
	return err
}

func seedGrants(ctx context.Context, service *governance.Service) error {
	temporary := temporaryGrant
	temporary.ExpiresAt = new(time.Now().Add(temporaryFor).Truncate(time.Hour))
	for _, grant := range append([]api.GrantRequest{temporary}, grants...) {
		if _, err := service.Grant(ctx, seeder, grant); err != nil {
			return err
		}
	}
	_, err := service.Grant(ctx, governance.Call{Caller: &auth.Caller{ID: overreach.Subject}}, overreach)
	if err != nil && !errors.Is(err, api.CodeForbidden) {
		return err
	}
	_, err = service.Grant(ctx, seeder, lastGrant)
	return err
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
