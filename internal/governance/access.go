package governance

import (
	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/model"
)

// This file says what a caller may learn. To an outsider, an object of another
// tenant must look exactly like one that does not exist.

func (r *request) isChecker() bool { return r.Caller.Checker || r.Caller.Admin }

// isOutsider reports whether the caller is no checker, and holds nothing on the node or
// above it.
func (r *request) isOutsider(node *graph.Node) (bool, error) {
	if r.isChecker() {
		return false, nil
	}
	live, err := r.liveHoldings(r.self, node)
	return len(live) == 0, err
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
	if r.isChecker() || node == nil {
		return r.isChecker(), nil
	}
	return r.mayOnNearest(node.Kind.Inspect, node)
}

func (r *request) requireInspector(node *graph.Node, to string) error {
	may, err := r.mayInspect(node)
	switch {
	case may || err != nil:
		return err
	case node == nil:
		return api.CodeForbidden.Problemf("only a checker may %s every object", to)
	case node.Kind.Inspect.IsZero():
		return api.CodeForbidden.Problemf("only a checker may %s %s", to, node)
	}
	return api.CodeForbidden.Problemf("you may not %s %s: that needs %s there, or a checker's token", to, node, node.Kind.Inspect)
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

// spansTenants reports whether the objects are in tenants that must not learn of each
// other's roles.
func spansTenants(nodes []*graph.Node) bool {
	for _, a := range nodes {
		for _, b := range nodes {
			if a.Exists() && b.Exists() && !a.IsWithin(b.Tenant()) && !b.IsWithin(a.Tenant()) {
				return true
			}
		}
	}
	return false
}
