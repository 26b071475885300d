package governance

import (
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/model"
)

// This file says what a caller may learn. To an outsider, an object of another
// tenant must look exactly like one that does not exist.

func (r *request) isChecker() bool { return r.Caller.Checker || r.Caller.Admin }

// isOutsider reports whether the caller is no checker, holds nothing on the node or above
// it, and does not own it as an orphan.
func (r *request) isOutsider(node *graph.Node) (bool, error) {
	if r.isChecker() {
		return false, nil
	}
	live, err := r.liveHoldings(r.self, node)
	if len(live) > 0 || err != nil {
		return false, err
	}
	owns, err := r.ownsOrphan(node)
	return !owns, err
}

// requireInsider must come before anything whose reply depends on the node's tenant.
func (r *request) requireInsider(node *graph.Node) error {
	outsider, err := r.isOutsider(node)
	if err == nil && outsider {
		return api.CodeForbidden.Problemf(
			"you hold no role on %s, or it does not exist: ask one of its owners or a platform admin for a role there", node)
	}
	return err
}

// mayInspect reports whether the caller may see who holds what on a node.
func (r *request) mayInspect(node *graph.Node) (bool, error) {
	return r.mayRead(node, model.Permission{})
}

// mayRead is mayInspect for a part that another permission shows too.
func (r *request) mayRead(node *graph.Node, other model.Permission) (bool, error) {
	if r.isChecker() || node == nil {
		return r.isChecker(), nil
	}
	for _, permission := range []model.Permission{node.Kind.Inspect, other} {
		if may, err := r.mayOnNearest(permission, node); may || err != nil {
			return may, err
		}
	}
	return r.ownsOrphan(node)
}

func (r *request) requireInspector(node *graph.Node, to string) error {
	return r.requireReader(node, model.Permission{}, to)
}

func (r *request) requireReader(node *graph.Node, other model.Permission, to string) error {
	switch may, err := r.mayRead(node, other); {
	case may || err != nil:
		return err
	case node == nil:
		return api.CodeForbidden.Problemf("only a checker may %s every object", to)
	}
	needed := slices.DeleteFunc([]model.Permission{other, node.Kind.Inspect}, model.Permission.IsZero)
	if len(needed) == 0 {
		return api.CodeForbidden.Problemf("only a checker may %s %s", to, node)
	}
	return api.CodeForbidden.Problemf("you may not %s %s: that needs %s there, or a checker's token",
		to, node, strings.Join(mapped(needed, model.Permission.String), " or "))
}

// may reports whether the caller has a permission on a node, by stored facts alone.
func (r *request) may(permission model.Permission, node *graph.Node) (bool, error) {
	if permission.IsZero() || !node.Exists() {
		return false, nil
	}
	return r.allows(ask(r.self, permission, node))
}

// mayOnNearest asks on the nearest object that answers for the permission.
func (r *request) mayOnNearest(permission model.Permission, node *graph.Node) (bool, error) {
	nearest := node.Nearest(func(at *graph.Node) bool { return at.Kind.AnswersFor(permission) })
	if nearest == nil {
		return false, nil
	}
	return r.may(permission, nearest)
}
