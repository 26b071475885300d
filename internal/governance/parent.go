package governance

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
)

// SetParent registers a new object under a parent, or moves a known one there.
func (s *Service) SetParent(ctx context.Context, call Call, req api.SetParentRequest) (api.ChangeResponse, error) {
	err := cmp.Or(validateObject(req.Object), ValidateText("parent_type", req.ParentType), ValidateText("parent_id", req.ParentID))
	creator := strings.TrimPrefix(req.CreatedBy, "user:")
	if req.CreatedBy != "" {
		err = cmp.Or(err, ValidateText("the id in created_by", creator))
	}
	if err != nil {
		return api.ChangeResponse{}, err
	}
	return change(ctx, s, call, api.Event{Operation: "set-parent"}, func(w *write) (response api.ChangeResponse, err error) {
		node, parent, err := w.locateLink(req)
		if err != nil {
			return response, err
		}
		if err := w.requireRegistering(node, parent, creator); err != nil {
			return response, err
		}
		response.Message = fmt.Sprintf("Set parent of %s to %s", node, parent)
		response.Changed = node.Parent == nil || node.Parent.Ref != parent.Ref
		var created []api.Object
		if !parent.Exists() {
			created = append(created, parent.Address())
			response.Message += fmt.Sprintf(". That parent was not known, and is now a new %s", parent.Kind.Name)
		}
		if !node.Exists() {
			response.Created = api.ListOf(append(created, node.Address())...)
			return response, w.register(node, parent, cmp.Or(creator, w.Caller.ID), response.Message)
		}
		if response.Created = api.ListOf(created...); response.Changed {
			note, err := w.move(node, parent, response.Message)
			if err != nil {
				return response, err
			}
			if response.Message += note; node.Parent != nil {
				response.MovedFrom = new(node.Parent.Address())
			}
		}
		if creator != "" && creator != node.Creator {
			return response, api.CodeConflict.Problemf("%s was registered with another creator, which cannot change: leave out created_by", node)
		}
		return response, nil
	})
}

func (w *write) locateLink(req api.SetParentRequest) (node, parent *graph.Node, err error) {
	if node, err = w.target(req.Object); err != nil {
		return nil, nil, err
	}
	if !slices.Contains(node.Kind.Parents, w.view.Catalog().Kind(req.ParentType)) {
		return nil, nil, UnknownName("parent_type", req.ParentType, "a type that "+node.Kind.Name+" can sit under", mapped(node.Kind.Parents, kindName))
	}
	if node.Kind.IsCustom() && req.ParentID != w.ProjectID {
		return nil, nil, api.CodeInvalid.Problemf("parent_id: an object of a custom resource sits under the project that X-Project-ID names, '%s'", w.ProjectID)
	}
	parent, err = w.locateAs("parent_type", api.Object{Type: req.ParentType, ID: req.ParentID})
	return node, parent, err
}

// isRegistrarOf reports whether the caller's token alone lets it register and delete
// the node.
func (r *request) isRegistrarOf(node *graph.Node) bool {
	return r.Caller.Admin || r.Caller.Registrar && !node.Kind.Scope
}

// requireRegistering refuses unless the caller may put objects of the node's kind
// under the parent. It says nothing of the node itself.
func (w *write) requireRegistering(node, parent *graph.Node, creator string) error {
	if w.isRegistrarOf(node) {
		if !parent.Exists() && (!w.Caller.Admin || node.Kind.IsCustom()) {
			return api.CodeNotFound.Problemf("%s is not registered: register it before what goes under it", parent)
		}
		return nil
	}
	owns, err := w.ownsInPlace(node, parent)
	if err == nil && !owns {
		err = w.requireCreator(node, parent)
	}
	if err == nil && creator != "" && creator != w.Caller.ID {
		return api.CodeForbidden.Problemf("created_by: only a registrar may name somebody else as the creator")
	}
	return err
}

func (w *write) requireCreator(node, parent *graph.Node) error {
	if err := w.requireInsider(parent); err != nil {
		return err
	}
	if node.Kind.Register.IsZero() {
		return api.CodeForbidden.Problemf("no permission registers objects of type %s: that takes %s", node.Kind.Name, privilegeFor(node))
	}
	if may, err := w.may(node.Kind.Register, parent); err != nil || !may {
		return cmp.Or[error](err, api.CodeForbidden.Problemf("you may not put %s under %s: that needs %s there", node, parent, node.Kind.Register))
	}
	return nil
}

// ownsInPlace reports whether an owner is attaching an orphan below its keeper, or has done
// so. That takes no permission.
func (w *write) ownsInPlace(node, parent *graph.Node) (bool, error) {
	switch {
	case node.Parent != nil && node.Parent.Ref == parent.Ref:
	case node.Keeper == nil || !parent.BelongsTo(node.Keeper):
		return false, nil
	case leavesTenant(node, parent):
		return w.owns(node.Keeper, store.Never)
	}
	return w.owns(node.Above(), justNow)
}

func privilegeFor(node *graph.Node) string {
	switch {
	case node.Kind.Scope:
		return "a platform admin"
	case node.Kind.IsCustom():
		return "a registrar (or define the resource with a 'create' and a 'delete' action)"
	}
	return "a registrar"
}

func (w *write) register(at, parent *graph.Node, creator, message string) error {
	reserved := at.State == store.Deleted && !at.Kind.IsCustom()
	if reserved && !w.Caller.Admin && at.ReservedFor != parent.Tenant().Ref {
		return taken(at)
	}
	node := w.edit.Create(at, w.edit.Ensure(parent), creator)
	w.record(message, nil, graph.Placing(node.Parent, creator), node)
	return nil
}

// taken is the same for an object that is in use and for one that is reserved.
func taken(node *graph.Node) error {
	return api.CodeConflict.Problemf("the id of %s is taken, and you may not move it here: use another id, or ask a platform admin", node)
}
