package model

import (
	"slices"

	"github.com/remit-authz/remit/model/condition"
)

// Role is a built-in role as it is held on one kind, a custom role, or the one
// permission of a direct grant.
type Role struct {
	Name        string
	Description string
	Aliases     []string
	Metadata    condition.Attributes
	// Relation is the OpenFGA relation of a built-in role, and empty otherwise.
	Relation string
	// Groups names the groups whose entries are part of Allow.
	Groups []string

	// Allow is what a holder may do.
	Allow []Entry
	// Grant is what a holder may let others do.
	Grant []Entry
	// Delegate is what a holder may let others do, grant and delegate.
	Delegate []Entry
}

// Entry is one line of a role or a group: a set of permissions, perhaps under a
// condition.
type Entry struct {
	Pattern Pattern
	// Except is taken out of Pattern.
	Except []Pattern
	// Condition is nil if there is none. In a Role it is bound to that role and to
	// the entry's group.
	Condition *condition.Condition
	// Source is the entry as its author wrote it, such as a permission's name.
	Source string
	// Group names the group through which a role has the entry, if any.
	Group string
}

// Matches reports whether the permission is in the entry's set.
func (e Entry) Matches(permission Permission) bool {
	return e.Pattern.Matches(permission) &&
		!slices.ContainsFunc(e.Except, func(p Pattern) bool { return p.Matches(permission) })
}

// Holding says how a role holds a permission.
type Holding int

// The ways to hold a permission, weakest first.
const (
	NotHeld Holding = iota
	HeldOnCondition
	Held
)

// Holds says how the role allows a permission. An entry without a condition wins
// over one with.
func (r *Role) Holds(permission Permission) Holding {
	holding := NotHeld
	for _, entry := range r.Allow {
		if !entry.Matches(permission) {
			continue
		}
		if entry.Condition == nil {
			return Held
		}
		holding = HeldOnCondition
	}
	return holding
}

// Group is a named bundle of entries.
type Group struct {
	Name        string
	Description string
	Metadata    condition.Attributes
	// Entries have conditions that are not yet bound.
	Entries []Entry
}

// NamedPermission gives a name to a permission under a condition.
type NamedPermission struct {
	Name        string
	Description string
	Permission  Permission
	// Condition is nil if there is none, and not yet bound.
	Condition *condition.Condition
}

// Entry returns the permission as a line of a role or a group.
func (n *NamedPermission) Entry() Entry {
	return Entry{Pattern: n.Permission.Pattern(), Condition: n.Condition, Source: n.Name}
}

// Adopt returns the entry as the role holds it, through a group or with a nil one.
// What its condition reads of the role and the group becomes part of the condition.
func (r *Role) Adopt(entry Entry, group *Group) Entry {
	var through *condition.Holder
	if group != nil {
		entry.Group = group.Name
		through = &condition.Holder{Name: group.Name, Metadata: group.Metadata}
	}
	if entry.Condition != nil {
		entry.Condition = entry.Condition.Bind(&condition.Holder{Name: r.Name, Metadata: r.Metadata}, through)
	}
	return entry
}
