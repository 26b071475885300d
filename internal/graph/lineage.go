package graph

import (
	"iter"

	"github.com/remit-authz/remit/internal/store"
)

// Grants and definitions come down an object's chain. Ownership and the audit trail follow
// its lineage, which is the same except that it goes on from an orphan to its keeper.

// Above returns the node's parent or keeper, or nil.
func (n *Node) Above() *Node {
	if n.Parent != nil {
		return n.Parent
	}
	return n.Keeper
}

// Lineage yields the node and then each scope that it belongs to. A nil node has none.
func (n *Node) Lineage() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for at := n; at != nil && yield(at); at = at.Above() {
		}
	}
}

// BelongsTo reports whether a scope is in the node's lineage.
func (n *Node) BelongsTo(scope *Node) bool {
	for at := range n.Lineage() {
		if at.Exists() && at.UID == scope.UID {
			return true
		}
	}
	return false
}

// KeptBy returns the keeper of the orphan that the node is or is below, or nil.
func (n *Node) KeptBy() *Node {
	return n.Nearest(func(at *Node) bool { return at.Parent == nil }).Keeper
}

// Tenant returns the nearest scope that has a protected role, or else the top of the
// lineage. It is nil for a nil node.
func (n *Node) Tenant() *Node {
	for at := range n.Lineage() {
		if at.Kind.Protected != nil || at.Above() == nil {
			return at
		}
	}
	return nil
}

// Trails returns the scopes in whose audit trails an event about the node stands.
func (n *Node) Trails() []store.UID { return uidsIn(n.Lineage(), true) }

// ancestry returns the UIDs of the objects of the lineage.
func (n *Node) ancestry() []store.UID { return uidsIn(n.Lineage(), false) }

// keeperAfter returns the tenant that keeps what is cut off from a scope, or nil.
func keeperAfter(scope *Node) *Node {
	if tenant := scope.Tenant(); tenant != nil && tenant.Kind.Protected != nil {
		return tenant
	}
	return nil
}
