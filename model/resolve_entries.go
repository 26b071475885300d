package model

import (
	"slices"
	"strings"

	"github.com/remit-authz/remit/internal/text/names"
)

func (r *resolver) resolveNamedPermissions() {
	for _, stated := range r.written.Permissions {
		named := &NamedPermission{Name: stated.Name.Text, Description: stated.Description.Text, Condition: stated.Condition}
		if stated.Resource.Stated() && stated.Action.Stated() {
			named.Permission = r.permission(stated.Resource, stated.Action)
		} else {
			r.Add(stated.Name.At, `give it both "resource" and "action"`, "permission %s is incomplete", stated.Name)
		}
		named.Requires = r.optionalPermission(stated.Requires)
		if scope := r.catalog.UnknownScope(named.Condition); scope != "" {
			r.kind("scope", word{Text: scope, At: stated.Name.At}, isScope)
		}
		r.notStructural(stated.Name)
		r.catalog.Permissions = append(r.catalog.Permissions, named)
		r.catalog.permissions[Fold(named.Name)] = named
	}
}

// notStructural refuses a name that a grant could not use as its relation.
func (r *resolver) notStructural(name word) bool {
	if Fold(name.Text) == ParentRelation {
		r.Add(name.At, "choose another name", "%s is the link from an object to its scope", name)
		return false
	}
	return true
}

func (r *resolver) resolveGroups() {
	for _, stated := range r.written.Groups {
		group := &Group{Name: stated.Name.Text, Description: stated.Description.Text, Metadata: stated.Metadata}
		for _, line := range distinctLines(r.lines(stated.Entries)) {
			group.Entries = append(group.Entries, line.Entry)
		}
		r.catalog.Groups = append(r.catalog.Groups, group)
		r.catalog.groups[Fold(group.Name)] = group
	}
}

func (r *resolver) lines(words []word) []line {
	var lines []line
	for _, name := range words {
		if entry, ok := r.entry(name); ok {
			lines = append(lines, line{Entry: entry})
		}
	}
	return lines
}

// entry reads a keyword, a named permission, "resource:action" or a pattern.
func (r *resolver) entry(name word) (Entry, bool) {
	switch {
	case strings.EqualFold(name.Text, customKeyword):
		return r.customEntry(name)
	case strings.EqualFold(name.Text, allowedKeyword):
		r.Add(name.At, `move it to "grant" or "delegate"`, "%s has no meaning here", name)
	case strings.HasPrefix(name.Text, "$"):
		r.Unknown("keyword", name, []string{allowedKeyword, customKeyword})
	case strings.ContainsAny(name.Text, ":."+wildcard):
		pattern, ok := r.pattern(name)
		return Entry{Pattern: pattern, Source: name.Text}, ok
	case r.catalog.NamedPermission(name.Text) != nil:
		return r.catalog.NamedPermission(name.Text).Entry(), true
	case r.catalog.Group(name.Text) != nil:
		r.Add(name.At, `a role lists it under "groups"`, "%s is a group, not a permission", name)
	default:
		named := namesOf(r.catalog.Permissions, func(p *NamedPermission) string { return p.Name })
		r.Unknown("permission", name, append(named, namesOf(r.permissions, Permission.String)...))
	}
	return Entry{}, false
}

// customEntry is everything but the catalogue's own kinds, whose names no custom
// resource may take.
func (r *resolver) customEntry(name word) (Entry, bool) {
	if r.catalog.Project == nil {
		r.Add(name.At, `set "project: true" on the scope that may define resources`, "%s matches nothing without a project scope", name)
		return Entry{}, false
	}
	entry := Entry{Pattern: newPattern(wildcard, wildcard), Source: customKeyword}
	for _, kind := range slices.Sorted(slices.Values(namesOf(r.catalog.Kinds, func(k *Kind) string { return k.Name }))) {
		entry.Except = append(entry.Except, AnyAction(kind))
	}
	return entry, true
}

// pattern reads a pattern that matches some permission of the catalogue.
func (r *resolver) pattern(name word) (Pattern, bool) {
	pattern, err := ParsePattern(name.Text)
	switch {
	case err != nil:
		r.Add(name.At, err.Error(), "%s is not a valid pattern", name)
	case pattern.IsExact():
		permission := r.qualifiedPermission(name)
		return permission.Pattern(), !permission.IsZero()
	case slices.ContainsFunc(r.candidatesFor(pattern), pattern.Matches):
		return pattern, true
	default:
		var valid []string
		for _, permission := range r.permissions {
			if _, named := pattern.Resource(); named {
				valid = append(valid, AnyAction(permission.Resource).String())
			} else {
				valid = append(valid, wildcard+":"+permission.Action)
			}
		}
		r.Add(name.At, names.SuggestOrList(name.Text, valid), "%s matches no permission", name)
	}
	return Pattern{}, false
}

// candidatesFor returns permissions among which are all that a pattern matches.
func (r *resolver) candidatesFor(pattern Pattern) []Permission {
	if resource, named := pattern.Resource(); named && r.catalog.Kind(resource) != nil {
		return r.catalog.Kind(resource).Actions
	}
	return r.permissions
}

// line is an entry on its way into a role. Its condition is bound only at the end,
// to the role that is held and not to one that this extends.
type line struct {
	Entry
	through *Group
}

func (l line) cutBy(hole Pattern) bool { return len(hole.shared(l.Pattern)) > 0 && !l.excepts(hole) }

func distinctLines(lines []line) []line {
	type identity struct {
		pattern, except, conditional string
		through                      *Group
		here                         bool
	}
	seen := make(map[identity]bool, len(lines))
	return slices.DeleteFunc(lines, func(l line) bool {
		id := identity{pattern: l.Pattern.key, except: strings.Join(namesOf(l.Except, Pattern.Key), " "), through: l.through, here: l.Here}
		if l.IsConditional() {
			id.conditional = l.Source
		}
		repeated := seen[id]
		seen[id] = true
		return repeated
	})
}

// without returns the lines less the holes. It changes none of them, since other
// roles share them.
func without(lines []line, holes []Pattern) []line {
	var left []line
	for _, l := range lines {
		for _, hole := range holes {
			if l.cutBy(hole) {
				l.Except = append(slices.Clip(l.Except), hole)
			}
		}
		if !l.excepts(l.Pattern) {
			left = append(left, l)
		}
	}
	return left
}
