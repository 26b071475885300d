package transfer

import (
	"cmp"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/governance"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
)

// find returns what an earlier line or the store has at an address.
func (s *step) find(at address) (*graph.Node, error) {
	if err := cmp.Or(governance.ValidateText("resource_type", at.Type), governance.ValidateText("resource_id", at.ID)); err != nil {
		return nil, err
	}
	view := s.edit.View
	catalog := view.Catalog()
	kind := catalog.Kind(at.Type)
	var project *graph.Node
	var space store.UID
	if kind == nil && at.ProjectID != "" && catalog.Project != nil {
		var err error
		if project, err = s.findExisting(api.Object{Type: catalog.Project.Name, ID: at.ProjectID}); err != nil {
			return nil, err
		}
		if kind, err = view.KindIn(project, at.Type); err != nil {
			return nil, err
		}
		space = project.UID
	}
	if kind == nil {
		var names []string
		for _, known := range catalog.Kinds {
			names = append(names, known.Name)
		}
		return nil, governance.UnknownName("resource_type", at.Type, "a type of catalogue "+catalog.Name+", or a custom one of project_id", names)
	}
	if node := s.made.objects[store.Ref{Space: space, Kind: kind.Name, ID: at.ID}]; node != nil {
		return node, nil
	}
	return view.NodeIn(project, kind, at.ID)
}

func (s *step) findExisting(object api.Object) (*graph.Node, error) {
	node, err := s.find(address{Object: object})
	if err == nil && !node.Exists() {
		err = faultf("%s is neither on an earlier line nor in the store", node)
	}
	return node, err
}

func (s *step) object(l line) error {
	r := l.Object
	node, err := s.find(r.address)
	if err != nil {
		return err
	}
	if r.Deleted {
		return s.deletedObject(node, r)
	}
	above, err := s.scopeAbove(node, r)
	if err != nil {
		return err
	}
	if err := cmp.Or(governance.ValidateOptional("created_by", r.CreatedBy), governance.ValidateOptional("origin", r.Origin)); err != nil {
		return err
	}
	object := store.Object{State: store.Live, Creator: r.CreatedBy}
	if r.Orphaned {
		object.State = store.Orphaned
	}
	if !node.Exists() {
		node = s.create(node, above, object)
		rows := &s.edit.Change.Rows
		rows.Origins = append(rows.Origins, store.Origin{Object: node.UID, Origin: originOf(s.edit.View, r.Origin, node.UID), Birth: cmp.Or(s.lifeOf(node)...)})
		s.touch(node)
		return nil
	}
	switch {
	case !slices.Equal(node.Above().Trails(), above.Trails()) || (node.Keeper == nil) != (r.Keeper == nil):
		return faultf("%s is already there under another parent, and an import moves nothing: move or delete it first", node)
	case node.Creator != r.CreatedBy:
		return faultf("%s is already there with another creator: delete it first", node)
	}
	s.counts.Unchanged++
	return s.requireSameObject(node, l)
}

// scopeAbove returns an object's parent or keeper, or nil if it has neither.
func (s *step) scopeAbove(node *graph.Node, r *objectRecord) (above *graph.Node, err error) {
	if named := cmp.Or(r.Parent, r.Keeper); named != nil {
		if above, err = s.findExisting(*named); err != nil {
			return nil, err
		}
	}
	switch {
	case node.Kind.IsCustom() && (r.Parent == nil || above.UID != node.Space):
		return nil, faultf("the parent of %s must be the project that project_id names", node)
	case r.Parent != nil && r.Orphaned:
		return nil, faultf("%s cannot both be orphaned and have a parent", node)
	case r.Keeper != nil && !r.Orphaned:
		return nil, faultf("%s is not orphaned, so it has no keeper", node)
	case r.Parent != nil && !slices.Contains(node.Kind.Parents, above.Kind),
		r.Keeper != nil && !slices.Contains(graph.KindsAbove(node.Kind), above.Kind):
		return nil, faultf("%s cannot sit under %s", node, above)
	}
	return above, nil
}

func (s *step) deletedObject(node *graph.Node, r *objectRecord) error {
	grave := store.Object{State: store.Deleted}
	if tenant := r.ReservedFor; tenant != nil {
		if err := cmp.Or(governance.ValidateText("reserved_for", tenant.Type), governance.ValidateText("reserved_for", tenant.ID)); err != nil {
			return err
		}
		grave.ReservedFor = store.Ref{Kind: tenant.Type, ID: tenant.ID}
	}
	if node.UID == 0 {
		s.touch(s.create(node, nil, grave))
		return nil
	}
	if s.counts.Unchanged++; node.Exists() {
		s.reused[node.Ref] = true
		s.warn(node.String() + " is deleted in the file and stays in the store: an import deletes nothing")
	}
	return nil
}

func (s *step) create(at, above *graph.Node, object store.Object) *graph.Node {
	node := s.edit.Restore(at, above, object)
	s.made.objects[node.Ref] = node
	s.counts.Objects++
	return node
}
