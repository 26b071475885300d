package governance

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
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
		if err := w.requireDeleter(ask(w.self, node.Kind.Delete, node), "delete "+node.String()); err != nil {
			return response, err
		}
		below, err := w.view.Below(node)
		if err != nil {
			return response, err
		}
		if req.Cascade {
			if err := w.requireDeleterOfAll(node, below); err != nil {
				return response, err
			}
		}
		removal, err := w.edit.Delete(node, below, req.Cascade)
		if err != nil {
			return response, err
		}
		response.Message = fmt.Sprintf("Deleted all permissions on %s", node)
		if left := len(below) + 1 - removal.Objects; node.Exists() && left > 0 {
			response.Message += fmt.Sprintf(". Objects below it that keep their own grants, outside any tenant: %d", left)
		}
		if response.DeletedCount = removal.Tuples; removal.Objects+removal.Tuples > 0 {
			w.recordRemoval(response.Message, node, removal)
		}
		return response, nil
	})
}

func (w *write) requireDeleterOfAll(node *graph.Node, below []*graph.Node) error {
	doing := "delete " + node.String() + " with all below it"
	for _, child := range below {
		q := ask(w.self, child.Kind.Delete, child)
		q.counting = recordedOnly
		if err := w.requireDeleter(q, doing); err != nil {
			return err
		}
	}
	return nil
}

func (w *write) requireDeleter(q question, doing string) error {
	switch {
	case w.isRegistrarOf(q.on):
		return nil
	case q.permission.IsZero():
		return api.CodeForbidden.Problemf("you may not %s: no permission deletes %s, and %s", doing, q.on, onlyPrivileged(q.on))
	}
	allowed, err := w.allows(q)
	if allowed {
		return nil
	}
	return cmp.Or[error](err, api.CodeForbidden.Problemf("you may not %s: that needs %s on %s", doing, q.permission, q.on))
}

func (w *write) recordRemoval(message string, node *graph.Node, removal graph.Removal) {
	event := w.event
	event.Detail, event.Before = message, removal.State(node)
	w.recordAs(api.OutcomeApplied, event, slices.Concat(node.Parent.Trails(), removal.Scopes))
}
