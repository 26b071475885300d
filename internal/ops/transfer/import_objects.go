package transfer

import (
	"cmp"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
)

// find returns what an earlier line or the store has at an address. Every line gets its objects
// here, so that each is pinned.
func (s *step) find(at address) (*rules.Object, error) {
	if err := rules.ValidateObject(at.Object); err != nil {
		return nil, err
	}
	catalog := s.change.Catalog()
	kind := catalog.Kind(at.Type)
	var project *rules.Object
	var space rules.UID
	if kind == nil && at.ProjectID != "" && catalog.Project != nil {
		var err error
		if project, err = s.findExisting(api.Object{Type: catalog.Project.Name, ID: at.ProjectID}); err != nil {
			return nil, err
		}
		if err := s.pinName(project, api.Resources, at.Type); err != nil {
			return nil, err
		}
		if kind, err = s.change.KindIn(project, at.Type); err != nil {
			return nil, err
		}
		space = project.UID
	}
	if kind == nil {
		return nil, rules.UnknownName("resource_type", at.Type, "a type of catalogue "+catalog.Name+", or a custom one of project_id", rules.KindNames(catalog.Kinds))
	}
	ref := rules.Ref{Space: space, Type: kind.Name, ID: at.ID}
	if object := s.made.objects[ref]; object != nil {
		return object, nil
	}
	if s.isEmpty {
		object := &rules.Object{Ref: ref, Kind: kind}
		return object, s.pinObject(object)
	}
	object, err := s.change.ObjectIn(project, kind, at.ID)
	if err != nil {
		return nil, err
	}
	return object, s.pinObject(object)
}

func (s *step) findExisting(named api.Object) (*rules.Object, error) {
	object, err := s.find(address{Object: named})
	if err == nil && !object.Exists() {
		err = faultf("%s is neither on an earlier line nor in the store", object)
	}
	return object, err
}

func (s *step) object(l line) error {
	r := l.Object
	object, err := s.find(r.address)
	if err != nil {
		return err
	}
	if err := rules.ValidateOptional("created_by", r.CreatedBy); err != nil {
		return err
	}
	if r.Deleted {
		return s.deletedObject(object, r)
	}
	above, err := s.scopeAbove(object, r)
	if err != nil {
		return err
	}
	if err := rules.ValidateOptional("origin", r.Origin); err != nil {
		return err
	}
	attributes, err := rules.EncodeAttributes(r.Attributes)
	if err != nil {
		return err
	}
	made := rules.Object{State: rules.Live, Creator: r.CreatedBy, Parent: above}
	if r.Orphaned {
		made.State, made.Parent, made.Keeper = rules.Orphaned, nil, above
	}
	if !object.Exists() {
		if above != nil && !r.Orphaned {
			if err := rules.ValidateNesting(s.change.Catalog(), object, above, 1); err != nil {
				return err
			}
		}
		if object, err = s.create(object, made); err != nil {
			return err
		}
		if attributes != "" {
			s.change.SetAttributes(object, attributes)
		}
		if l.Inherited {
			s.brought[object.Ref] = true
		}
		s.change.SetOrigin(state.Origin{Object: object.UID, Origin: originOf(s.change.View, r.Origin, object.UID), Birth: cmp.Or(s.lifeOf(object)...)})
		s.touch(object)
		return nil
	}
	switch {
	case !slices.Equal(object.Above().Trails(), above.Trails()) || (object.Keeper == nil) != (r.Keeper == nil):
		return faultf("%s is already there under another parent, and an import moves nothing: move or delete it first", object)
	case object.Creator != r.CreatedBy:
		return faultf("%s is already there with another creator: delete it first", object)
	}
	s.counts.Unchanged++
	return cmp.Or(s.compareAttributes(object, attributes), s.requireSameObject(object, l))
}

// compareAttributes leaves an object that is there already with its own, which may be newer.
func (s *step) compareAttributes(object *rules.Object, exported string) error {
	if exported == "" || s.made.objects[object.Ref] != nil {
		return nil
	}
	stored, err := s.change.AttributesOf(object.UID)
	if err == nil && stored[object.UID] != exported {
		s.warn("the attributes of " + object.String() + " have changed since the export, and stay as they are")
	}
	return err
}

// scopeAbove returns an object's parent or keeper, or nil if it has neither.
func (s *step) scopeAbove(object *rules.Object, r *objectRecord) (above *rules.Object, err error) {
	if named := cmp.Or(r.Parent, r.Keeper); named != nil {
		if above, err = s.findExisting(*named); err != nil {
			return nil, err
		}
	}
	misplaced := r.Parent != nil && rules.ValidateParent(s.change.Catalog(), object.Kind, r.ProjectID, *r.Parent) != nil
	switch {
	case object.Kind.IsCustom() && (r.Parent == nil || misplaced):
		return nil, faultf("the parent of %s must be the project that project_id names", object)
	case r.Parent != nil && r.Orphaned:
		return nil, faultf("%s cannot both be orphaned and have a parent", object)
	case r.Keeper != nil && !r.Orphaned:
		return nil, faultf("%s is not orphaned, so it has no keeper", object)
	case misplaced, r.Keeper != nil && !rules.MayBeKeptBy(object.Kind, above.Kind):
		return nil, faultf("%s cannot sit under %s", object, above)
	}
	return above, nil
}

func (s *step) deletedObject(object *rules.Object, r *objectRecord) error {
	deleted := rules.Object{State: rules.Deleted, Creator: r.CreatedBy}
	if tenant := r.ReservedFor; tenant != nil {
		if err := cmp.Or(rules.ValidateText("reserved_for", tenant.Type), rules.ValidateText("reserved_for", tenant.ID)); err != nil {
			return err
		}
		deleted.ReservedFor = rules.Ref{Type: tenant.Type, ID: tenant.ID}
	}
	if object.UID == 0 {
		made, err := s.create(object, deleted)
		if err == nil {
			s.touch(made)
		}
		return err
	}
	if s.counts.Unchanged++; object.Exists() {
		s.reused[object.Ref] = true
		s.warn(object.String() + " is deleted in the file and stays in the store: an import deletes nothing")
	}
	return nil
}

func (s *step) create(at *rules.Object, made rules.Object) (*rules.Object, error) {
	if s.made.objects[at.Ref] != nil {
		return nil, faultf("an earlier line says that %s is deleted: remove one of the two", at)
	}
	object := s.change.Restore(at, made)
	s.made.objects[object.Ref] = object
	s.counts.Objects++
	return object, nil
}
