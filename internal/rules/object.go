package rules

import (
	"iter"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/model"
)

// UID identifies one life of an object: an id that is deleted and used again gets
// another. Zero is none.
type UID = int64

// Ref is an object's address.
type Ref struct {
	// Space is the project of an object of a custom resource, and else zero.
	Space UID
	Type  string
	ID    string
}

// Address returns the type and the id, as the API has them.
func (r Ref) Address() api.Object { return api.Object{Type: r.Type, ID: r.ID} }

// ObjectState says whether an object exists.
type ObjectState string

// The states of an object. One that was never known has the zero state.
const (
	Live ObjectState = "live"
	// Orphaned is live, and lost its parent to a deletion.
	Orphaned ObjectState = "orphaned"
	Deleted  ObjectState = "deleted"
)

// Object is an object with the scopes above it, or an address where there is none. It is
// immutable.
//
// Grants and definitions come down its chain of parents. Ownership and the audit trail follow
// its lineage, which is the same except that it goes on from an orphan to its keeper.
type Object struct {
	UID UID
	Ref
	Kind    *model.Kind
	State   ObjectState
	Creator string
	Parent  *Object
	// Keeper is the tenant that an orphan still belongs to, if any.
	Keeper *Object
	// ReservedFor is the keeper, or the tenant that may use the id of a deleted object again.
	ReservedFor Ref
	// HasGrants is false only if nothing is granted on the object itself.
	HasGrants bool
}

// String returns the object's name as a message has it: organization 'acme'.
func (o *Object) String() string { return o.Type + " '" + o.ID + "'" }

// Exists reports whether there is an object at the address.
func (o *Object) Exists() bool { return o.State == Live || o.State == Orphaned }

// Chain yields the object and then each scope that it inherits from. Nil has an empty chain.
func (o *Object) Chain() iter.Seq[*Object] {
	return func(yield func(*Object) bool) {
		for at := o; at != nil && yield(at); at = at.Parent {
		}
	}
}

// Nearest returns the first object of the chain that passes the test, or nil.
func (o *Object) Nearest(test func(*Object) bool) *Object {
	for at := range o.Chain() {
		if test(at) {
			return at
		}
	}
	return nil
}

// Answering returns the first object of the chain on which a permission can be asked, or nil.
func (o *Object) Answering(permission model.Permission) *Object {
	return o.Nearest(func(at *Object) bool { return at.Kind.AnswersFor(permission) })
}

// Find returns the object of the chain that has this UID, or nil.
func (o *Object) Find(uid UID) *Object {
	return o.Nearest(func(at *Object) bool { return at.UID == uid && at.Exists() })
}

// IsWithin reports whether a scope is in the object's chain.
func (o *Object) IsWithin(scope *Object) bool { return o.Find(scope.UID) != nil }

// MayContain reports whether an object of a kind can be below this one.
func (o *Object) MayContain(kind *model.Kind) bool { return slices.Contains(kind.Above(), o.Kind) }

// Above returns the object's parent or keeper, or nil.
func (o *Object) Above() *Object {
	if o.Parent != nil {
		return o.Parent
	}
	return o.Keeper
}

// Lineage yields the object and then each scope that it belongs to. Nil has none.
func (o *Object) Lineage() iter.Seq[*Object] {
	return func(yield func(*Object) bool) {
		for at := o; at != nil && yield(at); at = at.Above() {
		}
	}
}

// BelongsTo reports whether a scope is in the object's lineage.
func (o *Object) BelongsTo(scope *Object) bool {
	for at := range o.Lineage() {
		if at.UID == scope.UID && at.Exists() {
			return true
		}
	}
	return false
}

// KeptBy returns the keeper of the orphan that the object is or is below, or nil.
func (o *Object) KeptBy() *Object {
	return o.Nearest(func(at *Object) bool { return at.Parent == nil }).Keeper
}

// Tenant returns the nearest scope that has a protected role, or else the top of the
// lineage. It is nil for nil.
func (o *Object) Tenant() *Object {
	for at := range o.Lineage() {
		if at.Kind.Protected != nil || at.Above() == nil {
			return at
		}
	}
	return nil
}

// After returns the object as it would be once one in its lineage has another parent. It is the
// object itself if that one is not in its lineage.
func (o *Object) After(moved, parent *Object) *Object {
	if o == nil || !o.BelongsTo(moved) {
		return o
	}
	after := *o
	if o.UID == moved.UID {
		after.State, after.Parent, after.Keeper = Live, parent, nil
	} else {
		after.Parent, after.Keeper = o.Parent.After(moved, parent), o.Keeper.After(moved, parent)
	}
	return &after
}

// GoesWith reports whether an object below a scope is deleted with it even without a
// cascade, as those of its own custom resources are.
func (o *Object) GoesWith(scope *Object) bool { return o.Space == scope.UID }

// ChainUIDs returns the UIDs of the chain.
func (o *Object) ChainUIDs() []UID { return uidsIn(o.Chain(), false) }

// LineageUIDs returns the UIDs of the lineage.
func (o *Object) LineageUIDs() []UID { return uidsIn(o.Lineage(), false) }

// Trails returns the scopes in whose audit trails an event about the object stands.
func (o *Object) Trails() []UID { return uidsIn(o.Lineage(), true) }

func uidsIn(objects iter.Seq[*Object], scopesOnly bool) (uids []UID) {
	for at := range objects {
		if at.Exists() && (at.Kind.Scope || !scopesOnly) {
			uids = append(uids, at.UID)
		}
	}
	return uids
}
