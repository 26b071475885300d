package model

import (
	"slices"
	"strings"
)

// Rights are what one caller may hand out on one object.
type Rights struct {
	grant, delegate []Entry
}

// Add takes in the rights of a role that the caller holds.
func (r *Rights) Add(role *Role) {
	r.grant = append(append(r.grant, role.Grant...), role.Delegate...)
	r.delegate = append(r.delegate, role.Delegate...)
}

// IsEmpty reports whether the caller may hand out nothing.
func (r *Rights) IsEmpty() bool { return len(r.grant) == 0 }

// Shortfall lists, sorted, the entries of a role that a caller may not hand out.
type Shortfall struct {
	// Grant are allowed by the role, and need "grant" or "delegate".
	Grant []string
	// Delegate are granted or delegated by the role, and need "delegate".
	Delegate []string
}

// IsEmpty reports whether the caller may hand the role out.
func (s Shortfall) IsEmpty() bool { return len(s.Grant)+len(s.Delegate) == 0 }

// Shortfall returns what the rights lack to assign a role on an object of a kind.
// Entries that can never apply to such an object do not count.
func (c *Catalog) Shortfall(rights *Rights, role *Role, on *Kind) Shortfall {
	return Shortfall{
		Grant:    c.uncovered(rights.grant, role.Allow, on),
		Delegate: c.uncovered(rights.delegate, slices.Concat(role.Grant, role.Delegate), on),
	}
}

func (c *Catalog) uncovered(rights, needs []Entry, on *Kind) []string {
	var missing []string
	for _, need := range needs {
		for _, pattern := range c.applicable(need.Pattern, on) {
			if !c.covers(rights, pattern, need, on) {
				missing = append(missing, need.describe(pattern))
			}
		}
	}
	slices.Sort(missing)
	return slices.Compact(missing)
}

// applicable returns the part of a pattern that can be asked on a kind, now or
// after more is defined.
func (c *Catalog) applicable(pattern Pattern, on *Kind) []Pattern {
	if !on.Scope {
		return pattern.onResource(on.Resource)
	}
	if resource, named := pattern.Resource(); named {
		kind := c.Kind(resource)
		if kind != nil && len(kind.Actions) > 0 && !on.AnswersFor(kind.Actions[0]) {
			return nil
		}
	}
	return []Pattern{pattern}
}

// covers reports whether the rights reach all that the pattern could ever match on
// a kind, less the need's exceptions. One right must contain the pattern, and the
// others must make up for that right's exceptions.
func (c *Catalog) covers(rights []Entry, pattern Pattern, need Entry, on *Kind) bool {
	if need.excepts(pattern) || len(c.applicable(pattern, on)) == 0 {
		return true
	}
	for i, right := range rights {
		if !right.Pattern.contains(pattern) || right.excepts(pattern) || !right.permitsTermsOf(need) {
			continue
		}
		var gaps []Pattern
		for _, exception := range right.Except {
			gaps = append(gaps, exception.shared(pattern)...)
		}
		staysOpen := func(gap Pattern) bool {
			return !c.covers(slices.Delete(slices.Clone(rights), i, i+1), gap, need, on)
		}
		if !slices.ContainsFunc(gaps, staysOpen) {
			return true
		}
	}
	return false
}

func (e Entry) excepts(pattern Pattern) bool {
	return slices.ContainsFunc(e.Except, func(hole Pattern) bool { return hole.contains(pattern) })
}

// permitsTermsOf holds a right to its own condition, its prerequisites and its scope.
func (e Entry) permitsTermsOf(need Entry) bool {
	return (e.Condition == nil || e.Condition.Key() == need.Condition.Key()) && (!e.Here || need.Here) &&
		!slices.ContainsFunc(e.Requires, func(p Permission) bool { return !slices.Contains(need.Requires, p) })
}

func (e Entry) describe(pattern Pattern) string {
	switch {
	case strings.HasPrefix(e.Source, "$"):
		return e.Source
	case e.Condition != nil:
		return pattern.String() + " (as " + e.Source + ")"
	}
	return pattern.String()
}
