package governance

import (
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
)

// This file says who owns an object, and holds the rule that a tenant keeps an owner.

// isProtected reports whether an assignment on a node is of a tenant's protected role.
func isProtected(a store.Assignment, on *graph.Node) bool {
	return on.Kind.Protected != nil && a.Form == store.BuiltinRole && a.Relation == on.Kind.Protected.Name
}

// requireOwnerRemains refuses unless a tenant would have an owner who does not expire.
// The lineage is the tenant and the scopes that it would belong to, and leaving are the
// assignments that would no longer count.
func (w *write) requireOwnerRemains(lineage []*graph.Node, leaving ...store.Assignment) error {
	if w.Caller.Admin {
		return nil
	}
	for _, scope := range lineage {
		if scope.Kind.Protected == nil {
			continue
		}
		owners, err := w.view.Tables().PermanentHolders(w.view.Context(), scope.UID, scope.Kind.Protected.Name, len(leaving)+1)
		if err != nil {
			return err
		}
		for _, owner := range owners {
			if slices.Contains(leaving, owner) {
				continue
			}
			if held, err := w.view.Confirm(graph.Holding{Assignment: owner, On: scope}); held || err != nil {
				return err
			}
		}
	}
	tenant := lineage[0]
	return api.CodeLastOwner.Problemf("%s would be left with no %s who does not expire: grant %[2]s to somebody else first",
		tenant, tenant.Kind.Protected.Name)
}

// owns reports whether the caller holds a protected role over a node, until the horizon
// at least.
func (r *request) owns(node *graph.Node, horizon store.Instant) (bool, error) {
	held, err := r.heldOver(node, func(h graph.Holding) bool { return isProtected(h.Assignment, h.On) && h.Expires >= horizon })
	return len(held) > 0, err
}

// ownsOrphan reports whether the node is or is below an orphan, and the caller owns the
// tenant that keeps it.
func (r *request) ownsOrphan(node *graph.Node) (bool, error) { return r.owns(node.KeptBy(), justNow) }

// heldOver is the caller's confirmedHoldings on every scope that a node belongs to, even
// one that it no longer inherits from.
func (r *request) heldOver(node *graph.Node, test func(graph.Holding) bool) (all []graph.Holding, _ error) {
	for at := node; at != nil; at = at.KeptBy() {
		held, err := r.confirmedHoldings(r.self, at, test)
		if err != nil {
			return nil, err
		}
		all = append(all, held...)
	}
	return all, nil
}
