package graph

import (
	"slices"

	"github.com/remit-authz/remit/internal/layout"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// uidsPerRead bounds the objects whose assignments one query reads.
const uidsPerRead = 5000

// Move puts an object, with all that is below it, under another parent. It removes the
// assignments of what the old ancestors define, and on leaving a tenant the expired ones, and
// returns them.
func (e Edit) Move(n *Node, below []*Node, parent *Node) ([]store.Assignment, error) {
	moved := append([]*Node{n}, below...)
	catalog := e.View.Catalog()
	if n.Parent != nil {
		e.Change.DeleteTuple(layout.Link(catalog, n.Ref, n.Parent.Ref))
	}
	e.Change.WriteTuple(openfga.Tuple{Key: layout.Link(catalog, n.Ref, parent.Ref)})

	object := n.Object
	object.Parent, object.State, object.ReservedFor = parent.UID, store.Live, store.Ref{}
	e.put(object)
	e.Change.Touch(movesTopic)
	e.putBelow(without(parent.ancestry(), n.Above().ancestry()), moved...)

	e.takeOut(moved, without(n.Above().ancestry(), parent.ancestry()))
	left := without(n.Parent.UIDs(), parent.UIDs())
	if n.Kind.Protected != nil || n.State != store.Orphaned && n.Parent == nil || n.Tenant().Ref == parent.Tenant().Ref {
		return e.endCustomRoles(moved, left)
	}

	// What was done in one tenant, and who once had access there, is not for the next one to read.
	for _, node := range moved {
		if node.Kind.Scope && node.Tenant().Ref == n.Tenant().Ref {
			e.Change.Rows.Untrailed = append(e.Change.Rows.Untrailed, node.UID)
		}
	}
	return e.unassignWhere(moved, func(a store.Assignment) bool { return !e.View.goesAlong(a, left) })
}

// goesAlong reports whether an assignment still gives something once its object has left some scopes.
func (v *View) goesAlong(a store.Assignment, left []store.UID) bool {
	return a.LiveAt(v.Instant()) && !slices.Contains(left, a.DefinedIn)
}

// Carried returns the live holdings that would go with an object, and what is below it,
// to another parent.
func (v *View) Carried(n *Node, below []*Node, parent *Node) ([]Holding, error) {
	assignments, err := v.assignmentsOn(append([]*Node{n}, below...))
	if err != nil {
		return nil, err
	}
	left := without(n.Parent.UIDs(), parent.UIDs())
	return v.Resolve(slices.DeleteFunc(assignments, func(a store.Assignment) bool { return !v.goesAlong(a, left) }))
}

// takeOut takes objects out from below scopes.
func (e Edit) takeOut(nodes []*Node, scopes []store.UID) {
	if len(nodes) > 0 && len(scopes) > 0 {
		e.Change.Rows.Detached = append(e.Change.Rows.Detached, store.Detachment{Objects: uidsOf(nodes), Ancestors: scopes})
	}
}

// endCustomRoles removes the assignments, on the nodes, of what the scopes define.
func (e Edit) endCustomRoles(nodes []*Node, scopes []store.UID) ([]store.Assignment, error) {
	if len(scopes) == 0 {
		return nil, nil
	}
	return e.unassignWhere(nodes, func(a store.Assignment) bool { return slices.Contains(scopes, a.DefinedIn) })
}

func (e Edit) unassignWhere(nodes []*Node, ends func(store.Assignment) bool) ([]store.Assignment, error) {
	assignments, err := e.View.assignmentsOn(nodes)
	lost := slices.DeleteFunc(assignments, func(a store.Assignment) bool { return !ends(a) })
	e.Unassign(lost...)
	return lost, err
}

// Removal is what a deletion took away.
type Removal struct {
	Objects, Tuples int
	Assignments     []store.Assignment
	// Scopes are the deleted ones.
	Scopes []store.UID
	// Keeper is the tenant that keeps what stayed below, or nil.
	Keeper *Node
}

// GoesWith reports whether an object below a scope is deleted with it even without a
// cascade, as those of its own custom resources are.
func (n *Node) GoesWith(scope *Node) bool { return n.Space == scope.UID }

// Delete removes an object, and below it either everything or else only the objects
// of its own custom resources. Its other children become orphans.
func (e Edit) Delete(n *Node, below []*Node, cascade bool) (removal Removal, err error) {
	doomed, spared := []*Node{n}, []*Node{}
	for _, node := range below {
		if cascade || node.GoesWith(n) {
			doomed = append(doomed, node)
		} else {
			spared = append(spared, node)
		}
	}
	earlier := e.Change.DeletedTupleCount()
	if n.Exists() {
		if removal, err = e.erase(doomed); err != nil {
			return removal, err
		}
		removal.Keeper = keeperAfter(n.Above())
		for _, node := range spared {
			if node.Above().UID == n.UID {
				e.unlink(node, removal.Keeper)
			}
		}
		e.takeOut(spared, without(n.ancestry(), removal.Keeper.ancestry()))
		lost, err := e.endCustomRoles(spared, n.UIDs())
		if removal.Assignments = append(removal.Assignments, lost...); err != nil {
			return removal, err
		}
	}
	if e.View.SharedStore {
		err = e.deleteForeignTuples(doomed)
	}
	removal.Tuples = e.Change.DeletedTupleCount() - earlier
	return removal, err
}

// Orphan cuts an object, with all that is below it, off from its parent or, if it is an
// orphan already, from its keeper. The next tenant up keeps it. Orphan removes the
// assignments of what the old ancestors define, and returns them.
func (e Edit) Orphan(n *Node, below []*Node) ([]store.Assignment, error) {
	keeper := keeperAfter(n.Parent)
	if n.Keeper != nil {
		keeper = keeperAfter(n.Keeper.Above())
	}
	cut := append([]*Node{n}, below...)
	e.unlink(n, keeper)
	e.Change.Touch(placeTopic(n.Ref))
	e.takeOut(cut, without(n.Above().ancestry(), keeper.ancestry()))
	return e.endCustomRoles(cut, n.Parent.UIDs())
}

// unlink makes an object the orphan of a keeper, which may be nil.
func (e Edit) unlink(n, keeper *Node) {
	orphan := n.Object
	orphan.Parent, orphan.State, orphan.ReservedFor = 0, store.Orphaned, store.Ref{}
	if keeper != nil {
		orphan.ReservedFor = keeper.Ref
	}
	e.Change.Rows.Objects = append(e.Change.Rows.Objects, orphan)
	if n.Parent != nil {
		e.Change.DeleteTuple(layout.Link(e.View.Catalog(), n.Ref, n.Parent.Ref))
	}
}

// erase deletes objects that are all at or below the first. Every read of one of
// them depends on the place of the first, so that is the one topic to touch.
func (e Edit) erase(doomed []*Node) (Removal, error) {
	assignments, err := e.View.assignmentsOn(doomed)
	if err != nil {
		return Removal{}, err
	}
	removal := Removal{Objects: len(doomed), Assignments: assignments}
	for _, a := range assignments {
		e.deleteTuple(a)
	}
	for _, node := range doomed {
		grave := store.Object{UID: node.UID, Ref: node.Ref, State: store.Deleted}
		if above := node.Above(); above != nil {
			grave.ReservedFor = above.Tenant().Ref
		}
		if node.Parent != nil {
			e.Change.DeleteTuple(layout.Link(e.View.Catalog(), node.Ref, node.Parent.Ref))
		}
		if node.Kind.Scope {
			removal.Scopes = append(removal.Scopes, node.UID)
		}
		e.Change.Rows.Objects = append(e.Change.Rows.Objects, grave)
		e.Change.Rows.Cleared = append(e.Change.Rows.Cleared, node.UID)
	}
	e.Change.Touch(placeTopic(doomed[0].Ref))
	return removal, nil
}

// deleteForeignTuples deletes what others wrote on the nodes, and their links to the
// nodes. It costs a read for each node, which is why only a shared store gets it.
func (e Edit) deleteForeignTuples(nodes []*Node) error {
	catalog := e.View.Catalog()
	var filters []openfga.Key
	for _, node := range nodes {
		if node.Kind.IsCustom() {
			continue
		}
		object := layout.Object(catalog, node.Ref)
		filters = append(filters, openfga.Key{Object: object})
		for _, kind := range catalog.Kinds {
			if slices.Contains(kind.Parents, node.Kind) {
				filters = append(filters, openfga.Key{Object: kind.Type + ":", Relation: model.ParentRelation, User: object})
			}
		}
	}
	deleted := e.Change.DeletedTuples()
	for _, filter := range filters {
		tuples, err := e.View.Engine().Read(e.View.Context(), filter)
		if err != nil {
			return err
		}
		for _, tuple := range tuples {
			if !deleted[tuple.Key] {
				deleted[tuple.Key] = true
				e.Change.DeleteTuple(tuple.Key)
			}
		}
	}
	return nil
}

func (v *View) assignmentsOn(nodes []*Node) ([]store.Assignment, error) {
	granted := slices.DeleteFunc(slices.Clone(nodes), func(n *Node) bool { return !n.granted })
	var all []store.Assignment
	for uids := range slices.Chunk(uidsOf(granted), uidsPerRead) {
		assignments, err := v.Tables().AssignmentsOn(v.Context(), uids)
		if err != nil {
			return nil, err
		}
		all = append(all, assignments...)
	}
	return all, nil
}

func uidsOf(nodes []*Node) []store.UID {
	uids := make([]store.UID, len(nodes))
	for i, node := range nodes {
		uids[i] = node.UID
	}
	return uids
}

func without(uids, others []store.UID) []store.UID {
	return slices.DeleteFunc(uids, func(uid store.UID) bool { return slices.Contains(others, uid) })
}
