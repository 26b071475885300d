package cli

import (
	"context"
	"iter"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/config"
)

var objectsCommand = Command{
	Name:     "objects",
	Summary:  "List the objects on which somebody may do an action",
	Example:  "alice read project",
	Sections: []config.Section{config.Describing, config.Listing},
	required: []argument{argSubject},
	optional: []argument{argAction, argType},
	run: func(ctx context.Context, in invocation) error {
		behalf, err := in.onBehalf(ctx)
		if err != nil {
			return err
		}
		request := api.ObjectsRequest{Action: in.action, Type: in.objectType, OnBehalf: behalf, Page: in.page()}
		return showList(in, "object_ids", in.client.Objects(ctx, request), nil, alone)
	},
}

var subjectsCommand = Command{
	Name:     "subjects",
	Summary:  "List who may do an action on an object",
	Example:  "delete project:p1",
	Sections: []config.Section{config.Listing},
	required: []argument{argAction, argObject},
	run: func(ctx context.Context, in invocation) error {
		request := api.SubjectsRequest{Action: in.action, Object: in.object, Page: in.page()}
		return showList(in, "subjects", in.client.Subjects(ctx, request), nil, alone)
	},
}

var grantsCommand = Command{
	Name:     "grants",
	Summary:  "List who holds which role on an object",
	Example:  "project:p1 --inherited",
	Sections: []config.Section{config.Inheriting, config.Listing},
	required: []argument{argObject},
	run: func(ctx context.Context, in invocation) error {
		request := api.GrantsRequest{Object: in.object, Inherited: in.settings.Inherited, Page: in.page()}
		return showList(in, "grants", in.client.Grants(ctx, request), row("SUBJECT", "ROLE", "ON", "EXPIRES"), func(g api.Grant) []string {
			return row(g.Subject, g.Relation, objectName(g.Object), instant(g.ExpiresAt))
		})
	},
}

var auditCommand = Command{
	Name:     "audit",
	Summary:  "List the changes, made and refused, of one scope or of every tenant",
	Example:  "organization:acme --since 7d",
	Sections: []config.Section{config.Auditing, config.Listing},
	optional: []argument{argScope},
	run: func(ctx context.Context, in invocation) error {
		now, filter := time.Now(), in.settings
		request := api.AuditRequest{
			Object: in.object, Actor: filter.Actor, Subject: filter.Subject,
			Since: filter.Since.Before(now), Until: filter.Until.Before(now), NewestFirst: filter.NewestFirst, Page: in.page(),
		}
		header := row("TIME", "ACTOR", "OPERATION", "OUTCOME", "OBJECT", "DETAIL")
		return showList(in, "events", in.client.Audit(ctx, request), header, func(e api.Event) []string {
			return row(instant(&e.Time), e.Actor, e.Operation, string(e.Outcome), objectName(e.Object), e.Detail)
		})
	},
}

func (in invocation) page() api.Page {
	return api.Page{Limit: min(in.settings.Limit, api.MaxPageLimit)}
}

func alone(name string) []string { return row(name) }

// showList prints nothing until it has every page, so that a failure cannot pass for a
// short list. In JSON the items are under the same field as in the API's reply.
func showList[Item any](in invocation, field string, list iter.Seq2[Item, error], header []string, cells func(Item) []string) error {
	items := []Item{}
	var rows [][]string
	if header != nil {
		rows = append(rows, header)
	}
	for item, err := range list {
		if err != nil {
			return err
		}
		items, rows = append(items, item), append(rows, cells(item))
		if len(items) == in.settings.Limit {
			break
		}
	}
	return show(in.printer, map[string][]Item{field: items}, rows...)
}
