package graph

import (
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// Each method here returns the first objects of a kind after an id, sorted, and the ids
// that it looked at. There are no more if there are fewer ids than the limit.

// NextBelow finds objects at any depth below a scope.
func (v *View) NextBelow(scope *Node, kind *model.Kind, after string, limit int) ([]*Node, []string, error) {
	ids, err := v.Tables().IDsBelow(v.Context(), []store.UID{scope.UID}, kind.Name, after, limit)
	return v.named(spaceOf(scope, kind), kind, ids, err)
}

// NextAssignedTo finds objects of a built-in kind on which a name is assigned something.
func (v *View) NextAssignedTo(names subject.Names, kind *model.Kind, after string, limit int) ([]*Node, []string, error) {
	ids, err := v.Tables().IDsAssignedTo(v.Context(), names.All(), 0, kind.Name, after, limit)
	return v.named(0, kind, ids, err)
}

// NextOfKind finds objects of a built-in kind, wherever they are.
func (v *View) NextOfKind(kind *model.Kind, after string, limit int) (nodes []*Node, ids []string, err error) {
	nodes, err = v.Place(v.Tables().ObjectsOfKind(v.Context(), 0, kind.Name, false, after, limit))
	for _, node := range nodes {
		ids = append(ids, node.ID)
	}
	return nodes, ids, err
}

func (v *View) named(space store.UID, kind *model.Kind, ids []string, err error) ([]*Node, []string, error) {
	if len(ids) == 0 || err != nil {
		return nil, nil, err
	}
	nodes, err := v.Place(v.Tables().ObjectsNamed(v.Context(), space, kind.Name, ids))
	return nodes, ids, err
}

// NextOrphans finds the orphans that a tenant keeps, by kind and id.
func (v *View) NextOrphans(tenant *Node, after store.Ref, limit int) ([]*Node, error) {
	if !tenant.Kind.Scope {
		return nil, nil
	}
	return v.Place(v.Tables().OrphansAfter(v.Context(), tenant.Ref, after, limit))
}
