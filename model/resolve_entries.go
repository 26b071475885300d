package model

import (
	"slices"
	"strings"
)

func (r *resolver) resolveNamedPermissions() {
	for _, spec := range r.spec.permissions {
		named := &NamedPermission{Name: spec.name.text, Description: spec.description.text, Condition: spec.condition}
		if spec.resource.stated() && spec.action.stated() {
			named.Permission = r.permission(spec.resource, spec.action)
		} else {
			r.add(spec.name.at, `give it both "resource" and "action"`, "permission %s is incomplete", spec.name)
		}
		r.notStructural(spec.name)
		r.catalog.Permissions = append(r.catalog.Permissions, named)
		r.catalog.permissions[Fold(named.Name)] = named
	}
}

// notStructural refuses a name that a grant could not use as its relation.
func (r *resolver) notStructural(name word) bool {
	if Fold(name.text) == ParentRelation {
		r.add(name.at, "choose another name", "%s is the link from an object to its scope", name)
		return false
	}
	return true
}

func (r *resolver) resolveGroups() {
	for _, spec := range r.spec.groups {
		group := &Group{Name: spec.name.text, Description: spec.description.text, Metadata: spec.metadata}
		for _, line := range distinctLines(r.lines(spec.entries)) {
			group.Entries = append(group.Entries, line.Entry)
		}
		r.catalog.Groups = append(r.catalog.Groups, group)
		r.catalog.groups[Fold(group.Name)] = group
	}
}

func (r *resolver) lines(names []word) []line {
	var lines []line
	for _, name := range names {
		if entry, ok := r.entry(name); ok {
			lines = append(lines, line{Entry: entry})
		}
	}
	return lines
}

// entry reads a keyword, a named permission, "resource:action" or a pattern.
func (r *resolver) entry(name word) (Entry, bool) {
	switch {
	case strings.EqualFold(name.text, customKeyword):
		return r.customEntry(name)
	case strings.EqualFold(name.text, allowedKeyword):
		r.add(name.at, `move it to "grant" or "delegate"`, "%s has no meaning here", name)
	case strings.HasPrefix(name.text, "$"):
		r.unknown("keyword", name, []string{allowedKeyword, customKeyword})
	case strings.ContainsAny(name.text, ":."+wildcard):
		pattern, ok := r.pattern(name)
		return Entry{Pattern: pattern, Source: name.text}, ok
	case r.catalog.NamedPermission(name.text) != nil:
		return r.catalog.NamedPermission(name.text).Entry(), true
	case r.catalog.Group(name.text) != nil:
		r.add(name.at, `a role lists it under "groups"`, "%s is a group, not a permission", name)
	default:
		named := namesOf(r.catalog.Permissions, func(p *NamedPermission) string { return p.Name })
		r.unknown("permission", name, append(named, namesOf(r.permissions, Permission.String)...))
	}
	return Entry{}, false
}

// customEntry is everything but the catalogue's own kinds, whose names no custom
// resource may take.
func (r *resolver) customEntry(name word) (Entry, bool) {
	if r.catalog.Project == nil {
		r.add(name.at, `set "project: true" on the scope that may define resources`, "%s matches nothing without a project scope", name)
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
	pattern, err := ParsePattern(name.text)
	switch {
	case err != nil:
		r.add(name.at, err.Error(), "%s is not a valid pattern", name)
	case pattern.IsExact():
		permission := r.qualifiedPermission(name)
		return permission.Pattern(), !permission.IsZero()
	case slices.ContainsFunc(r.permissions, pattern.Matches):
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
		r.add(name.at, suggestOrList(name.text, valid), "%s matches no permission", name)
	}
	return Pattern{}, false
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
	}
	seen := make(map[identity]bool, len(lines))
	return slices.DeleteFunc(lines, func(l line) bool {
		id := identity{pattern: l.Pattern.key, except: strings.Join(namesOf(l.Except, Pattern.Key), " "), through: l.through}
		if l.Condition != nil {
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
