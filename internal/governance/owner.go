package governance

import (
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
)

// This file holds the rule that a tenant keeps an owner.

// isProtected reports whether an assignment on a node is of a tenant's protected role.
func isProtected(a store.Assignment, on *graph.Node) bool {
	return on.Kind.Protected != nil && a.Form == store.BuiltinRole && a.Relation == on.Kind.Protected.Name
}

// requireOwnerRemains refuses unless a tenant would have an owner who does not expire.
// The chain is the tenant and the scopes that would be above it, and leaving are the
// assignments that would no longer count.
func (w *write) requireOwnerRemains(chain []*graph.Node, leaving ...store.Assignment) error {
	if w.Caller.Admin {
		return nil
	}
	for _, scope := range chain {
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
	tenant := chain[0]
	return api.CodeLastOwner.Problemf("%s would be left with no %s who does not expire: grant %[2]s to somebody else first",
		tenant, tenant.Kind.Protected.Name)
}

// isOwner reports whether the caller holds a protected role on a node or above it.
func (r *request) isOwner(node *graph.Node) (bool, error) {
	held, err := r.confirmedHoldings(r.self, node, func(h graph.Holding) bool { return isProtected(h.Assignment, h.On) })
	return len(held) > 0, err
}
