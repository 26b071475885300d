package graph

import (
	"cmp"
	"slices"

	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// Reach finds the objects on which a subject might have a permission: those that it
// is assigned something on, and those below such a scope. A list is the ones among
// them that a check allows.
type Reach struct {
	view    *View
	names   subject.Names
	project *Node
	// scopes holds the subject's live holdings on the scopes of each kind.
	scopes map[*model.Kind][]Holding
}

// Reach starts a search, within a project unless that is nil.
func (v *View) Reach(names subject.Names, project *Node) *Reach {
	// An object is missed only if its way of being reached changes between two reads.
	v.Depend(movesTopic)
	for _, name := range names.All() {
		v.Depend(gainTopic(name))
	}
	return &Reach{view: v, names: names, project: project, scopes: map[*model.Kind][]Holding{}}
}

// Next returns the candidates of a kind among the first ids after one, sorted, and
// those ids. There are no more if there are fewer ids than the limit.
func (r *Reach) Next(kind *model.Kind, permission model.Permission, after string, limit int) ([]*Node, []string, error) {
	v, space := r.view, spaceOf(r.project, kind)
	var ids []string
	if r.project != nil && kind == r.project.Kind {
		if r.project.ID > after {
			ids = []string{r.project.ID}
		}
	} else {
		scopes, err := r.scopesGiving(kind, permission)
		if err != nil {
			return nil, nil, err
		}
		inherited, err := v.Tables().IDsBelow(v.Context(), scopes, kind.Name, after, limit)
		if err != nil {
			return nil, nil, err
		}
		assigned, err := v.Tables().IDsAssignedTo(v.Context(), r.names.All(), space, kind.Name, after, limit)
		if err != nil {
			return nil, nil, err
		}
		ids = store.Lowest(limit, inherited, assigned)
	}
	nodes, ids, err := v.named(space, kind, ids, nil)
	if r.project != nil {
		nodes = slices.DeleteFunc(nodes, func(n *Node) bool { return !n.IsWithin(r.project) })
	}
	return nodes, ids, err
}

// scopesGiving returns the scopes on which the subject holds something that may
// give the permission on objects of a kind, narrowed to the project.
func (r *Reach) scopesGiving(kind *model.Kind, permission model.Permission) ([]store.UID, error) {
	var scopes []store.UID
	for _, scopeKind := range KindsAbove(kind) {
		holdings, err := r.holdingsOnKind(scopeKind)
		if err != nil {
			return nil, err
		}
		for _, h := range holdings {
			switch {
			case h.Role.Holds(permission) == model.NotHeld:
			case r.project == nil || h.On.IsWithin(r.project):
				scopes = append(scopes, h.Object)
			case r.project.IsWithin(h.On):
				scopes = append(scopes, r.project.UID)
			}
		}
	}
	slices.Sort(scopes)
	return slices.Compact(scopes), nil
}

func (r *Reach) holdingsOnKind(kind *model.Kind) ([]Holding, error) {
	if holdings, known := r.scopes[kind]; known {
		return holdings, nil
	}
	v := r.view
	assignments, err := v.Tables().AssignmentsOnKind(v.Context(), r.names.All(), kind.Name)
	if err != nil {
		return nil, err
	}
	holdings, err := v.Resolve(slices.DeleteFunc(assignments, func(a store.Assignment) bool { return !a.LiveAt(v.Instant()) }))
	r.scopes[kind] = holdings
	return holdings, err
}

// Resolve returns the holdings that assignments stand for.
func (v *View) Resolve(assignments []store.Assignment) ([]Holding, error) {
	if len(assignments) == 0 {
		return nil, nil
	}
	uids := make([]store.UID, len(assignments))
	for i, a := range assignments {
		uids[i] = a.Object
		v.Depend(holderTopic(a.Object, a.Subject))
	}
	nodes, err := v.NodesByUID(uids)
	if err != nil {
		return nil, err
	}
	var holdings []Holding
	for _, a := range assignments {
		on := nodes[a.Object]
		if on == nil {
			continue // It was deleted between the two reads.
		}
		role, err := v.RoleOf(a, on)
		if err != nil {
			return nil, err
		}
		holdings = append(holdings, Holding{Assignment: a, On: on, Role: role})
	}
	return holdings, nil
}

// KindsAbove returns the kinds that can be above a kind, nearest first.
func KindsAbove(kind *model.Kind) []*model.Kind {
	above := slices.Clone(kind.Parents)
	for i := 0; i < len(above); i++ {
		for _, parent := range above[i].Parents {
			if !slices.Contains(above, parent) {
				above = append(above, parent)
			}
		}
	}
	return above
}

// SubjectsAfter returns the first subjects after one that are assigned something on
// a node or above it, sorted.
func (v *View) SubjectsAfter(n *Node, after subject.Name, limit int) ([]string, error) {
	uids := n.UIDs()
	for _, uid := range uids {
		v.Depend(assignmentsTopic(uid))
	}
	return v.Tables().SubjectsOn(v.Context(), uids, after, limit)
}

// CompareAssignments orders assignments by subject, relation and object.
func CompareAssignments(a, b store.Assignment) int {
	return cmp.Or(cmp.Compare(a.Subject, b.Subject), cmp.Compare(a.Relation, b.Relation),
		cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.ID, b.ID))
}

// AssignmentsAfter returns the first assignments after one on any of the objects, in
// the order of CompareAssignments.
func (v *View) AssignmentsAfter(objects []store.UID, after store.Assignment, limit int) ([]store.Assignment, error) {
	var all []store.Assignment
	for _, object := range objects {
		v.Depend(assignmentsTopic(object))
		// One more than the limit, since the first may be the one to start after.
		found, err := v.Tables().AssignmentsFrom(v.Context(), object, after.Subject, after.Relation, limit+1)
		if err != nil {
			return nil, err
		}
		all = append(all, slices.DeleteFunc(found, func(a store.Assignment) bool { return CompareAssignments(a, after) <= 0 })...)
	}
	slices.SortFunc(all, CompareAssignments)
	return all[:min(limit, len(all))], nil
}
