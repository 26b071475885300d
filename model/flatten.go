package model

import (
	"maps"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/model/condition"
)

// flatRole is a role with its groups, keywords and extended roles spelled out.
type flatRole struct {
	allow, grant, delegate []line
	groups                 map[string]bool
	metadata               condition.Attributes
}

func (r roleResolver) flatten(node *roleNode) *flatRole {
	if node.flat != nil {
		return node.flat
	}
	node.flattening = true
	flat := &flatRole{groups: map[string]bool{}}
	for _, statement := range node.spec.statements {
		r.addAllowed(flat, node, statement)
	}
	flat.allow = distinctLines(flat.allow)
	// "$allowed" is known only now that every file has had its say.
	for _, statement := range node.spec.statements {
		flat.grant = distinctLines(append(flat.grant, r.rights(statement.grant, flat.allow)...))
		flat.delegate = distinctLines(append(flat.delegate, r.rights(statement.delegate, flat.allow)...))
	}
	flat.metadata = mergeMetadata(flat.metadata, node.spec.metadata)

	if max(len(flat.allow), len(flat.grant), len(flat.delegate)) > api.MaxRoleEntries {
		r.add(node.spec.name.at, `use patterns such as "resource:*"`,
			"role %s has more than %d entries with its groups spelled out", node.spec.name, api.MaxRoleEntries)
		flat = &flatRole{}
	}
	node.flattening, node.flat = false, flat
	return flat
}

// addAllowed adds what a statement allows and inherits, less its exceptions. These
// also cut the inherited rights, or a holder could give itself what was taken out.
func (r roleResolver) addAllowed(flat *flatRole, node *roleNode, statement roleStatement) {
	allow := append(r.groupLines(flat, statement.groups), r.lines(statement.allow)...)
	var grant, delegate []line
	for _, name := range statement.extends {
		switch extended := r.findExtended(node.home, name); {
		case extended == nil:
		case extended.flattening:
			r.add(name.at, "move what the roles share into a group", "by extending %s, role %s extends itself", name, node.spec.name)
		default:
			base := r.flatten(extended)
			allow = distinctLines(append(allow, base.allow...))
			grant = distinctLines(append(grant, base.grant...))
			delegate = distinctLines(append(delegate, base.delegate...))
			maps.Copy(flat.groups, base.groups)
			flat.metadata = mergeMetadata(flat.metadata, base.metadata)
		}
	}
	holes := r.holes(statement.except, slices.Concat(allow, grant, delegate))
	flat.allow = append(flat.allow, without(allow, holes)...)
	flat.grant = append(flat.grant, without(grant, holes)...)
	flat.delegate = append(flat.delegate, without(delegate, holes)...)
}

func (r roleResolver) groupLines(flat *flatRole, names []word) []line {
	var lines []line
	listed := map[*Group]bool{}
	for _, name := range names {
		group := r.catalog.Group(name.text)
		if group == nil {
			r.unknown("group", name, namesOf(r.catalog.Groups, func(g *Group) string { return g.Name }))
		} else if !listed[group] {
			listed[group], flat.groups[group.Name] = true, true
			for _, entry := range group.Entries {
				lines = append(lines, line{entry, group})
			}
		}
	}
	return lines
}

// holes reads "except". One that takes nothing out is refused, since its author
// believes that something is gone.
func (r roleResolver) holes(names []word, from []line) []Pattern {
	var holes []Pattern
	for _, name := range names {
		hole, ok := r.pattern(name)
		if !ok {
			continue
		}
		if !slices.ContainsFunc(from, func(l line) bool { return l.cutBy(hole) }) {
			r.add(name.at, `"except" cuts only the "allow", "groups" and "extends" beside it, not what another file gives the role`,
				"%s takes nothing out", name)
		}
		holes = append(holes, hole)
	}
	return holes
}

// rights reads "grant" or "delegate".
func (r roleResolver) rights(names []word, allowed []line) []line {
	others := slices.DeleteFunc(slices.Clone(names), func(w word) bool { return strings.EqualFold(w.text, allowedKeyword) })
	if len(others) == len(names) {
		return r.lines(names)
	}
	return append(r.lines(others), allowed...)
}
