package governance

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
)

// DeleteAll removes an object, its definitions and every tuple that names it.
func (s *Service) DeleteAll(ctx context.Context, call Call, req api.DeleteAllRequest) (api.DeleteResponse, error) {
	if err := validateObject(req.Object); err != nil {
		return api.DeleteResponse{}, err
	}
	return change(ctx, s, call, api.Event{Operation: "delete-all"}, func(w *write) (response api.DeleteResponse, err error) {
		node, err := w.target(req.Object)
		if err != nil {
			return response, err
		}
		if !w.isRegistrarOf(node) {
			if err := w.requireInsider(node); err != nil {
				return response, err
			}
		}
		owns, err := w.owns(node, justNow)
		if err == nil && !owns {
			err = w.requireDeleter(ask(w.self, node.Kind.Delete, node), "delete "+node.String())
		}
		if err != nil {
			return response, err
		}
		below, err := w.view.Below(node)
		switch {
		case err != nil:
		case !req.Cascade:
			err = w.requireChildrenMayStay(node, below)
		case !owns:
			err = w.requireDeleterOfAll(node, below)
		}
		if err != nil {
			return response, err
		}
		removal, err := w.edit.Delete(node, below, req.Cascade)
		if err != nil {
			return response, err
		}
		response.Message = fmt.Sprintf("Deleted all permissions on %s", node)
		if left := len(below) + 1 - removal.Objects; node.Exists() && left > 0 {
			response.Message += describeOrphans(left, removal.Keeper)
		}
		if response.DeletedCount = removal.Tuples; removal.Objects+removal.Tuples > 0 {
			err = w.recordRemoval(response.Message, node, removal)
		}
		return response, err
	})
}

func describeOrphans(count int, keeper *graph.Node) string {
	if keeper == nil {
		return fmt.Sprintf(". Objects below it that keep their own grants, outside any tenant: %d", count)
	}
	return fmt.Sprintf(". Objects below it that keep their own grants, until an owner of %s attaches or deletes them: %d", keeper, count)
}

// requireChildrenMayStay treats the deletion of a tenant whose children stay as what it is
// for them: a move out of that tenant.
func (w *write) requireChildrenMayStay(node *graph.Node, below []*graph.Node) error {
	stays := func(child *graph.Node) bool { return !child.GoesWith(node) }
	if w.Caller.Admin || node.Kind.Protected == nil || !slices.ContainsFunc(below, stays) {
		return nil
	}
	if owns, err := w.owns(node, store.Never); owns || err != nil {
		return err
	}
	return api.CodeForbidden.Problemf("you may not delete %s and leave what is below it: that needs %s there, with no expiry. "+
		"Delete what is below it first, or send cascade", node, node.Kind.Protected.Name)
}

func (w *write) requireDeleterOfAll(node *graph.Node, below []*graph.Node) error {
	doing := "delete " + node.String() + " with all below it"
	for _, child := range below {
		q := ask(w.self, child.Kind.Delete, child)
		q.counting = recordedOnly
		if refusal := w.requireDeleter(q, doing); refusal != nil {
			// The caller may own a tenant further down.
			if owns, err := w.owns(child, justNow); !owns || !isRefusal(refusal) {
				return cmp.Or(err, refusal)
			}
		}
	}
	return nil
}

func (w *write) requireDeleter(q question, doing string) error {
	switch {
	case w.isRegistrarOf(q.on):
		return nil
	case q.permission.IsZero():
		return api.CodeForbidden.Problemf("you may not %s: no permission deletes %s, so it takes an owner of its tenant or %s",
			doing, q.on, privilegeFor(q.on))
	}
	allowed, err := w.allows(q)
	if allowed {
		return nil
	}
	return cmp.Or[error](err, api.CodeForbidden.Problemf("you may not %s: that needs %s on %s", doing, q.permission, q.on))
}

func (w *write) recordRemoval(message string, node *graph.Node, removal graph.Removal) error {
	event := store.Event{Event: w.event, Trails: slices.Concat(node.Above().Trails(), removal.Scopes)}
	event.Detail, event.Before = message, removal.State(node)
	return w.recordAbout(node, node, event)
}
