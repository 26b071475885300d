package governance

import (
	"context"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// Children lists what sits directly under an object, as far as the caller may see it. Under
// a tenant it adds the orphans that it keeps. With no object it lists the tops of the
// caller's tree.
func (s *Service) Children(ctx context.Context, call Call, req api.ChildrenRequest) (api.ChildrenResponse, error) {
	if req.Object != (api.Object{}) {
		if err := validateObject(req.Object); err != nil {
			return api.ChildrenResponse{}, err
		}
	}
	children, cursor, err := pager[*graph.Node]{
		list: "children",
		key:  childKey,
		round: func(after []string, candidates int) ([]*graph.Node, []string, error) {
			return readRound(ctx, s, call, func(r *request) ([]*graph.Node, []string, error) {
				return r.childrenAfter(req.Object, store.Ref{Kind: after[0], ID: after[1]}, candidates)
			})
		},
	}.gather(req.Page, []string{"", ""})
	response := api.ChildrenResponse{Objects: mapped(children, (*graph.Node).Address), NextCursor: cursor}
	for _, child := range children {
		if child.Keeper != nil && req.Object != (api.Object{}) {
			response.Orphans = append(response.Orphans, child.Address())
		}
	}
	return response, err
}

func childKey(child *graph.Node) []string { return []string{child.Ref.Kind, child.ID} }

func (r *request) childrenAfter(object api.Object, after store.Ref, candidates int) (children []*graph.Node, next []string, err error) {
	if object == (api.Object{}) {
		return r.attachedAfter(nil, after, candidates)
	}
	parent, err := r.locate(object)
	if err != nil {
		return nil, nil, err
	}
	if outsider, err := r.isOutsider(parent); outsider || err != nil || !parent.Exists() {
		return nil, nil, err
	}
	if children, next, err = r.attachedAfter(parent, after, candidates); err != nil {
		return nil, nil, err
	}
	orphans, err := r.view.NextOrphans(parent, after, candidates)
	if err != nil {
		return nil, nil, err
	}
	// The round ends where the first of its two sources does.
	if len(orphans) == candidates {
		if last := childKey(orphans[candidates-1]); next == nil || slices.Compare(last, next) < 0 {
			next = last
		}
	}
	for _, orphan := range orphans {
		if shown, err := r.showsUnder(parent, orphan); err != nil {
			return nil, nil, err
		} else if shown {
			children = append(children, orphan)
		}
	}
	slices.SortFunc(children, func(a, b *graph.Node) int { return slices.Compare(childKey(a), childKey(b)) })
	return slices.DeleteFunc(children, func(child *graph.Node) bool { return next != nil && slices.Compare(childKey(child), next) > 0 }), next, nil
}

// attachedAfter is a round of the objects that have this parent, or with nil of the tops.
func (r *request) attachedAfter(parent *graph.Node, after store.Ref, candidates int) (children []*graph.Node, next []string, err error) {
	kinds, err := r.kindsUnder(parent)
	if err != nil {
		return nil, nil, err
	}
	for _, kind := range kinds {
		if kind.Name < after.Kind {
			continue
		} else if kind.Name != after.Kind {
			after.ID = ""
		}
		nodes, ids, err := r.candidatesUnder(parent, kind, after.ID, candidates)
		if err != nil {
			return nil, nil, err
		}
		for _, node := range nodes {
			if parent != nil && node.Object.Parent != parent.UID {
				continue
			}
			if shown, err := r.showsUnder(parent, node); err != nil {
				return nil, nil, err
			} else if shown {
				children = append(children, node)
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
	if r.isInAnotherProject(node) {
		return false, nil
	}
	if r.isChecker() {
		return parent != nil || node.Above() == nil, nil
	}
	live, err := r.liveHoldings(r.self, node)
	if err != nil {
		return false, err
	}
	if len(live) == 0 {
		if parent == nil {
			return false, nil
		}
		return r.ownsOrphan(node)
	}
	if parent == nil {
		return live[len(live)-1].On == node, nil
	}
	if may, err := r.may(node.Kind.List, node); may || err != nil || live[0].On == node {
		return err == nil, err
	}
	return r.mayInspect(node)
}
