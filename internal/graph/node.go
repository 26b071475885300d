package graph

import (
	"fmt"
	"iter"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/journal"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// nodeBytes is what a Node weighs beside its texts.
const nodeBytes = 224

// Node is an object with the scopes above it, or an address where there is no
// object. It is immutable.
type Node struct {
	store.Object
	Kind   *model.Kind
	Parent *Node
	// Keeper is the tenant that an orphan still belongs to, if any. The orphan inherits
	// nothing from it.
	Keeper *Node
	// granted is false only if nothing is assigned on the object itself.
	granted bool
}

// Exists reports whether there is an object at the address.
func (n *Node) Exists() bool { return n.State == store.Live || n.State == store.Orphaned }

// Chain yields the node and then each scope that it inherits from. A nil node has an
// empty chain.
func (n *Node) Chain() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for at := n; at != nil && yield(at); at = at.Parent {
		}
	}
}

// Nearest returns the first node of the chain that passes the test, or nil.
func (n *Node) Nearest(test func(*Node) bool) *Node {
	for at := range n.Chain() {
		if test(at) {
			return at
		}
	}
	return nil
}

// Find returns the node of the chain that has this UID, or nil.
func (n *Node) Find(uid store.UID) *Node {
	return n.Nearest(func(at *Node) bool { return at.UID == uid && at.Exists() })
}

// IsWithin reports whether the node is the scope or below it.
func (n *Node) IsWithin(scope *Node) bool { return n.Find(scope.UID) != nil }

// UIDs returns the UIDs of the objects of the chain.
func (n *Node) UIDs() []store.UID { return uidsIn(n.Chain(), false) }

func uidsIn(nodes iter.Seq[*Node], scopesOnly bool) (uids []store.UID) {
	for at := range nodes {
		if at.Exists() && (at.Kind.Scope || !scopesOnly) {
			uids = append(uids, at.UID)
		}
	}
	return uids
}

// Address returns the node's name as the API has it.
func (n *Node) Address() api.Object { return api.Object{Type: n.Ref.Kind, ID: n.ID} }

// String returns the node's name as a message has it: organization 'acme'.
func (n *Node) String() string { return n.Ref.Kind + " '" + n.ID + "'" }

// Project returns the project that the node is or is in, or nil.
func (v *View) Project(n *Node) *Node {
	return n.Nearest(func(at *Node) bool { return at.Kind == v.Catalog().Project })
}

// Node returns what is at the address of an object of a built-in kind.
func (v *View) Node(kind *model.Kind, id string) (*Node, error) {
	return v.node(store.Ref{Kind: kind.Name, ID: id}, kind)
}

// NodeIn is Node for any kind. A custom one must be the project's.
func (v *View) NodeIn(project *Node, kind *model.Kind, id string) (*Node, error) {
	return v.node(store.Ref{Space: spaceOf(project, kind), Kind: kind.Name, ID: id}, kind)
}

func spaceOf(project *Node, kind *model.Kind) store.UID {
	if kind.IsCustom() {
		return project.UID
	}
	return 0
}

func (v *View) node(ref store.Ref, kind *model.Kind) (*Node, error) {
	return journal.Cached(v.View, "node "+uidText(ref.Space)+" "+ref.Kind+" "+ref.ID, func() (*Node, int, error) {
		if ref.Space != 0 {
			v.Depend(definitionsTopic(ref.Space))
		}
		row, err := v.Tables().Object(v.Context(), ref)
		if err != nil {
			return nil, 0, err
		}
		node, err := v.place(row, kind)
		return node, nodeBytes + len(ref.ID) + len(row.Creator), err
	})
}

// place makes a node of a row. The kind is looked up if it is nil.
func (v *View) place(row store.PlacedObject, kind *model.Kind) (node *Node, err error) {
	node = &Node{Object: row.Object, Kind: kind, granted: row.Granted}
	v.Depend(placeTopic(row.Ref))
	if !row.Granted && node.Exists() {
		v.Depend(assignmentsTopic(row.UID))
	}
	if row.Parent != 0 {
		node.Parent, err = v.scopeAbove(node, row.ParentRef)
	} else if row.State == store.Orphaned && row.ReservedFor.Kind != "" {
		// A replica of an earlier version deletes a tenant without releasing its orphans.
		if node.Keeper, err = v.scopeAbove(node, row.ReservedFor); err == nil && !node.Keeper.Exists() {
			node.Keeper = nil
		}
	}
	if err != nil {
		return nil, err
	}
	if kind == nil {
		if node.Kind, err = v.KindIn(node.Parent, row.Kind); err == nil && node.Kind == nil {
			err = fmt.Errorf("%s is of a kind that is not defined", node)
		}
	}
	return node, err
}

func (v *View) scopeAbove(n *Node, scope store.Ref) (*Node, error) {
	kind := v.Catalog().Kind(scope.Kind)
	if kind == nil {
		return nil, fmt.Errorf("%s is under a kind that the catalogue does not have", n)
	}
	return v.Node(kind, scope.ID)
}

// Place makes nodes of the rows of objects that exist, and skips the others.
func (v *View) Place(rows []store.PlacedObject, err error) ([]*Node, error) {
	if err != nil {
		return nil, err
	}
	nodes := make([]*Node, 0, len(rows))
	for _, row := range rows {
		if row.State == store.Deleted {
			continue
		}
		node, err := v.place(row, nil)
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, node)
	}
	return nodes, nil
}

// NodesByUID returns the objects that exist among the UIDs.
func (v *View) NodesByUID(uids []store.UID) (map[store.UID]*Node, error) {
	nodes, err := v.Place(v.Tables().ObjectsByUID(v.Context(), slices.Compact(slices.Sorted(slices.Values(uids)))))
	byUID := make(map[store.UID]*Node, len(nodes))
	for _, node := range nodes {
		byUID[node.UID] = node
	}
	return byUID, err
}

// Below returns every object that belongs to a node, orphans included. Only a view in a write may call it.
func (v *View) Below(n *Node) ([]*Node, error) {
	if !n.Kind.Scope || !n.Exists() {
		return nil, nil
	}
	return v.Place(v.Tables().ObjectsBelow(v.Context(), n.UID))
}
