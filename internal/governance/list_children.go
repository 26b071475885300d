package governance

import (
	"context"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/model"
)

// Children lists what sits directly under an object, as far as the caller may see it.
// With no object it lists the tops of the caller's tree.
func (s *Service) Children(ctx context.Context, call Call, req api.ChildrenRequest) (response api.ChildrenResponse, err error) {
	if req.Object != (api.Object{}) {
		if err := validateObject(req.Object); err != nil {
			return response, err
		}
	}
	response.Objects, response.NextCursor, err = pager[api.Object]{
		list: "children",
		key:  func(o api.Object) []string { return []string{o.Type, o.ID} },
		round: func(after []string, candidates int) ([]api.Object, []string, error) {
			return readRound(ctx, s, call, func(r *request) ([]api.Object, []string, error) {
				return r.childrenAfter(req.Object, api.Object{Type: after[0], ID: after[1]}, candidates)
			})
		},
	}.gather(req.Page, []string{"", ""})
	return response, err
}

func (r *request) childrenAfter(object, after api.Object, candidates int) (children []api.Object, next []string, err error) {
	var parent *graph.Node
	if object != (api.Object{}) {
		if parent, err = r.locate(object); err != nil {
			return nil, nil, err
		}
		if outsider, err := r.isOutsider(parent); outsider || err != nil || !parent.Exists() {
			return nil, nil, err
		}
	}
	kinds, err := r.kindsUnder(parent)
	if err != nil {
		return nil, nil, err
	}
	for _, kind := range kinds {
		if kind.Name < after.Type {
			continue
		} else if kind.Name != after.Type {
			after.ID = ""
		}
		nodes, ids, err := r.candidatesUnder(parent, kind, after.ID, candidates)
		if err != nil {
			return nil, nil, err
		}
		for _, node := range nodes {
			if shown, err := r.showsUnder(parent, node); err != nil {
				return nil, nil, err
			} else if shown && !r.isInAnotherProject(node) {
				children = append(children, node.Address())
			}
		}
		if candidates -= len(ids); candidates == 0 {
			return children, []string{kind.Name, ids[len(ids)-1]}, nil
		}
	}
	return children, nil, nil
}

// kindsUnder returns, by name, the kinds that can be under a parent, or with nil at a top.
func (r *request) kindsUnder(parent *graph.Node) ([]*model.Kind, error) {
	custom, err := r.view.CustomKinds(parent)
	kinds := slices.DeleteFunc(slices.Concat(r.view.Catalog().Kinds, custom), func(kind *model.Kind) bool {
		if parent == nil {
			return r.isChecker() && !kind.Scope
		}
		return !slices.Contains(kind.Parents, parent.Kind)
	})
	slices.SortFunc(kinds, func(a, b *model.Kind) int { return strings.Compare(a.Name, b.Name) })
	return kinds, err
}

func (r *request) candidatesUnder(parent *graph.Node, kind *model.Kind, after string, limit int) ([]*graph.Node, []string, error) {
	switch {
	case parent != nil:
		return r.view.NextBelow(parent, kind, after, limit)
	case r.isChecker():
		return r.view.NextOfKind(kind, after, limit)
	default:
		return r.view.NextAssignedTo(r.self.names, kind, after, limit)
	}
}

func (r *request) showsUnder(parent, node *graph.Node) (bool, error) {
	if parent != nil && node.Object.Parent != parent.UID {
		return false, nil
	}
	if r.isChecker() {
		return parent != nil || node.Parent == nil, nil
	}
	live, err := r.liveHoldings(r.self, node)
	if err != nil || len(live) == 0 {
		return false, err
	}
	if parent == nil {
		return live[len(live)-1].On == node, nil
	}
	if may, err := r.may(node.Kind.List, node); may || err != nil || live[0].On == node {
		return err == nil, err
	}
	return r.mayInspect(node)
}
