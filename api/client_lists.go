package api

import (
	"cmp"
	"context"
	"iter"
	"slices"
)

// iteratorPageLimit is the size of an iterator's pages, unless its request has a Limit.
const iteratorPageLimit = 1000

// AnyoneEntry stands for everybody in Subjects and ConditionalSubjects. No subject is listed so,
// since an id has "user:" in front. A request says Anyone instead.
const AnyoneEntry = "(anyone)"

// ObjectsPage returns one page of Objects or, with no Limit, all of them.
func (c *Client) ObjectsPage(ctx context.Context, request ObjectsRequest) (ObjectsResponse, error) {
	if request.Context != nil {
		return post[ObjectsResponse](ctx, c, listing, "accessible-objects", request, "object_ids")
	}
	q := query{}.text("action", request.Action).text("resource_type", request.Type).
		when(request.IncludePublic, "include_public", "true").onBehalf(request.OnBehalf).page(request.Page)
	return get[ObjectsResponse](ctx, c, listing, q.on(permissionsPath+"accessible-objects"), "object_ids")
}

// Objects iterates over the objects on which a subject may do an action, as "type:id".
//
// Like every iterator of a Client, it fetches pages as they are needed. The request's
// Limit is the size of a page, and its Cursor is where to start. An error ends it.
func (c *Client) Objects(ctx context.Context, request ObjectsRequest) iter.Seq2[string, error] {
	return paged(request.Page, func(page Page) ([]string, string, error) {
		next := request
		next.Page = page
		response, err := c.ObjectsPage(ctx, next)
		return response.ObjectIDs, response.NextCursor, err
	})
}

// SubjectsPage returns one page of Subjects or, with no Limit, all of them.
func (c *Client) SubjectsPage(ctx context.Context, request SubjectsRequest) (SubjectsResponse, error) {
	if request.Context != nil {
		return post[SubjectsResponse](ctx, c, listing, "accessible-subjects", request, "subjects")
	}
	q := query{}.text("action", request.Action).object(request.Object).page(request.Page)
	return get[SubjectsResponse](ctx, c, listing, q.on(permissionsPath+"accessible-subjects"), "subjects")
}

// Subjects iterates over those who may do an action on an object. If everybody may, the
// list starts with [AnyoneEntry].
func (c *Client) Subjects(ctx context.Context, request SubjectsRequest) iter.Seq2[string, error] {
	return c.subjects(ctx, request, func(page SubjectsResponse) ([]string, bool) { return page.Subjects, page.Anyone })
}

// ConditionalSubjects iterates over those who may, under a condition that cannot be decided.
// If that goes for everybody, the list starts with [AnyoneEntry].
func (c *Client) ConditionalSubjects(ctx context.Context, request SubjectsRequest) iter.Seq2[string, error] {
	return c.subjects(ctx, request, func(page SubjectsResponse) ([]string, bool) { return page.Conditional, page.AnyoneConditional })
}

func (c *Client) subjects(ctx context.Context, request SubjectsRequest, of func(SubjectsResponse) ([]string, bool)) iter.Seq2[string, error] {
	return paged(request.Page, func(page Page) ([]string, string, error) {
		next := request
		next.Page = page
		response, err := c.SubjectsPage(ctx, next)
		subjects, anyone := of(response)
		if anyone && page.Cursor == "" {
			subjects = slices.Insert(subjects, 0, AnyoneEntry)
		}
		return subjects, response.NextCursor, err
	})
}

// GrantsPage returns one page of Grants or, with no Limit, all of them.
func (c *Client) GrantsPage(ctx context.Context, request GrantsRequest) (GrantsResponse, error) {
	q := query{}.object(request.Object).when(request.Inherited, "inherited", "true").page(request.Page)
	return get[GrantsResponse](ctx, c, listing, q.on(permissionsPath+"grants"), "grants")
}

// Grants iterates over the assignments on an object.
func (c *Client) Grants(ctx context.Context, request GrantsRequest) iter.Seq2[Grant, error] {
	return paged(request.Page, func(page Page) ([]Grant, string, error) {
		response, err := c.GrantsPage(ctx, GrantsRequest{request.Object, request.Inherited, page})
		return response.Grants, response.NextCursor, err
	})
}

// ChildrenPage returns one page of Children or, with no Limit, all of them.
func (c *Client) ChildrenPage(ctx context.Context, request ChildrenRequest) (ChildrenResponse, error) {
	q := query{}.object(request.Object).page(request.Page)
	return get[ChildrenResponse](ctx, c, listing, q.on(permissionsPath+"children"), "objects")
}

// Children iterates over the objects directly under one.
func (c *Client) Children(ctx context.Context, request ChildrenRequest) iter.Seq2[Object, error] {
	return paged(request.Page, func(page Page) ([]Object, string, error) {
		response, err := c.ChildrenPage(ctx, ChildrenRequest{request.Object, page})
		return response.Objects, response.NextCursor, err
	})
}

// AuditPage returns one page of Audit or, with no Limit, all of it.
func (c *Client) AuditPage(ctx context.Context, request AuditRequest) (AuditResponse, error) {
	q := query{}.object(request.Object).text("actor", request.Actor).text("subject", request.Subject).
		instant("since", request.Since).instant("until", request.Until).when(request.NewestFirst, "order", "desc").page(request.Page)
	return get[AuditResponse](ctx, c, listing, q.on(permissionsPath+"audit"), "events")
}

// Audit iterates over the events of a scope.
func (c *Client) Audit(ctx context.Context, request AuditRequest) iter.Seq2[Event, error] {
	return paged(request.Page, func(page Page) ([]Event, string, error) {
		next := request
		next.Page = page
		response, err := c.AuditPage(ctx, next)
		return response.Events, response.NextCursor, err
	})
}

func paged[Item any](first Page, fetch func(Page) (items []Item, cursor string, err error)) iter.Seq2[Item, error] {
	return func(yield func(Item, error) bool) {
		page := Page{Limit: cmp.Or(first.Limit, iteratorPageLimit), Cursor: first.Cursor}
		for {
			items, cursor, err := fetch(page)
			if err != nil {
				var none Item
				yield(none, err)
				return
			}
			for _, item := range items {
				if !yield(item, nil) {
					return
				}
			}
			if cursor == "" {
				return
			}
			page.Cursor = cursor
		}
	}
}
