package governance

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
)

// SetParent registers a new object under a parent, or moves a known one there.
func (s *Service) SetParent(ctx context.Context, call Call, req api.SetParentRequest) (api.ChangeResponse, error) {
	err := cmp.Or(rules.ValidateObject(req.Object), rules.ValidateText("parent_type", req.ParentType), rules.ValidateText("parent_id", req.ParentID))
	creator := strings.TrimPrefix(req.CreatedBy, "user:")
	if req.CreatedBy != "" {
		err = cmp.Or(err, rules.ValidateText("the id in created_by", creator))
	}
	if err != nil {
		return api.ChangeResponse{}, err
	}
	return change(ctx, s, call, api.Event{Operation: "set-parent"}, func(w *write) (response api.ChangeResponse, err error) {
		object, parent, err := w.locateLink(req)
		if err != nil {
			return response, err
		}
		if err := w.requireRegistering(object, parent, creator); err != nil {
			return response, err
		}
		response.Message = fmt.Sprintf("Set parent of %s to %s", object, parent)
		response.Changed = object.Parent == nil || object.Parent.Ref != parent.Ref
		var created []api.Object
		if !parent.Exists() {
			created = append(created, parent.Address())
			response.Message += fmt.Sprintf(". That parent was not known, and is now a new %s", parent.Kind.Name)
		}
		if !object.Exists() {
			response.Created = api.ListOf(append(created, object.Address())...)
			return response, w.register(object, parent, cmp.Or(creator, w.Caller.ID), response.Message)
		}
		if response.Created = api.ListOf(created...); response.Changed {
			if err := w.move(object, parent, &response); err != nil {
				return response, err
			}
		}
		if creator != "" && creator != object.Creator {
			return response, api.CodeConflict.Problemf("%s was registered with another creator, which cannot change: leave out created_by", object)
		}
		return response, nil
	})
}

func (w *write) locateLink(req api.SetParentRequest) (object, parent *rules.Object, err error) {
	if object, err = w.target(req.Object); err != nil {
		return nil, nil, err
	}
	address := api.Object{Type: req.ParentType, ID: req.ParentID}
	if err := rules.ValidateParent(w.view.Catalog(), object.Kind, w.ProjectID, address); err != nil {
		return nil, nil, err
	}
	parent, err = w.locateAs("parent_type", address)
	return object, parent, err
}

// isRegistrarOf reports whether the caller's token alone lets it register and delete
// the object.
func (r *request) isRegistrarOf(object *rules.Object) bool {
	return r.Caller.Admin || r.Caller.Registrar && !object.Kind.Scope
}

// requireRegistering refuses unless the caller may put any object of this one's kind
// under the parent. It says nothing of this one.
func (w *write) requireRegistering(object, parent *rules.Object, creator string) error {
	if w.isRegistrarOf(object) {
		if !parent.Exists() && (!w.Caller.Admin || object.Kind.IsCustom()) {
			return api.CodeNotFound.Problemf("%s is not registered: register it before what goes under it", parent)
		}
		return nil
	}
	owns, err := w.ownsInPlace(object, parent)
	if err == nil && !owns {
		err = w.requireCreator(object, parent)
	}
	if err == nil && creator != "" && creator != w.Caller.ID {
		return api.CodeForbidden.Problemf("created_by: only a registrar may name somebody else as the creator")
	}
	return err
}

func (w *write) requireCreator(object, parent *rules.Object) error {
	if err := w.requireInsider(parent); err != nil {
		return err
	}
	if object.Kind.Register.IsZero() {
		return api.CodeForbidden.Problemf("no permission registers objects of type %s: that takes %s", object.Kind.Name, privilegeFor(object))
	}
	if may, err := w.may(object.Kind.Register, parent); err != nil || !may {
		return cmp.Or[error](err, api.CodeForbidden.Problemf("you may not put %s under %s: that needs %s there", object, parent, object.Kind.Register))
	}
	return nil
}

// ownsInPlace reports whether an owner is attaching an orphan below its keeper, or has done
// so. That takes no permission.
func (w *write) ownsInPlace(object, parent *rules.Object) (bool, error) {
	switch {
	case object.Parent != nil && object.Parent.Ref == parent.Ref:
	case object.Keeper == nil || !parent.BelongsTo(object.Keeper):
		return false, nil
	case rules.LeavesTenant(object, parent):
		return w.owns(object.Keeper, rules.Never)
	}
	return w.owns(object.Above(), rules.JustNow)
}

func privilegeFor(object *rules.Object) string {
	switch {
	case object.Kind.Scope:
		return "a platform admin"
	case object.Kind.IsCustom():
		return "a registrar (or define the resource with a 'create' and a 'delete' action)"
	}
	return "a registrar"
}

func (w *write) register(at, parent *rules.Object, creator, message string) error {
	reserved := at.State == rules.Deleted && !at.Kind.IsCustom()
	if reserved && !w.Caller.Admin && at.ReservedFor != parent.Tenant().Ref {
		return taken(at)
	}
	if err := rules.ValidateNesting(w.view.Catalog(), at, parent, 1); err != nil {
		return err
	}
	object := w.change.Create(at, w.change.Ensure(parent), creator)
	w.record(message, nil, state.Placing(object.Parent, creator), object)
	return nil
}

// taken is the same for an object that is in use and for one that is reserved.
func taken(object *rules.Object) error {
	return api.CodeConflict.Problemf("the id of %s is taken, and you may not move it here: use another id, or ask a platform admin", object)
}
