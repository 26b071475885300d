package model

import (
	"maps"
	"slices"
	"strings"

	"github.com/remit-authz/remit/model/internal/spec"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/model/condition"
)

// flatRole is a role with its groups, keywords and extended roles spelled out.
type flatRole struct {
	allow, grant, delegate []line
	groups                 map[string]bool
	requires               []Permission
	// extends has the role itself, and each that it extends at any depth.
	extends  map[*roleNode]bool
	metadata condition.Attributes
}

func (r roleResolver) flatten(node *roleNode) *flatRole {
	if node.flat != nil {
		return node.flat
	}
	node.flattening = true
	flat := &flatRole{groups: map[string]bool{}, extends: map[*roleNode]bool{node: true}}
	flat.requires = distinctPermissions(r.optionalPermission(node.stated.Requires))
	for _, statement := range node.stated.Statements {
		r.addAllowed(flat, node, statement)
	}
	flat.allow = distinctLines(flat.allow)
	// "$allowed" is known only now that every file has had its say.
	for _, statement := range node.stated.Statements {
		flat.grant = distinctLines(append(flat.grant, r.rights(statement.Grant, flat.allow)...))
		flat.delegate = distinctLines(append(flat.delegate, r.rights(statement.Delegate, flat.allow)...))
	}
	flat.metadata = spec.MergeMetadata(flat.metadata, node.stated.Metadata)

	if max(len(flat.allow), len(flat.grant), len(flat.delegate)) > api.MaxRoleEntries {
		r.Add(node.stated.Name.At, `use patterns such as "resource:*"`,
			"role %s has more than %d entries with its groups spelled out", node.stated.Name, api.MaxRoleEntries)
		flat = &flatRole{}
	}
	node.flattening, node.flat = false, flat
	return flat
}

// addAllowed adds what a statement allows and inherits, less its exceptions. These
// also cut the inherited rights, or a holder could give itself what was taken out.
func (r roleResolver) addAllowed(flat *flatRole, node *roleNode, statement spec.Statement) {
	allow := append(r.groupLines(flat, statement.Groups), r.lines(statement.Allow)...)
	for _, l := range r.lines(statement.AllowHere) {
		l.Here = true
		allow = append(allow, l)
	}
	var grant, delegate []line
	for _, name := range statement.Extends {
		switch extended := r.findExtended(node.home, name); {
		case extended == nil:
		case extended.flattening:
			r.Add(name.At, "move what the roles share into a group", "by extending %s, role %s extends itself", name, node.stated.Name)
		default:
			base := r.flatten(extended)
			allow = distinctLines(append(allow, base.allow...))
			grant = distinctLines(append(grant, base.grant...))
			delegate = distinctLines(append(delegate, base.delegate...))
			maps.Copy(flat.groups, base.groups)
			maps.Copy(flat.extends, base.extends)
			flat.requires = distinctPermissions(append(flat.requires, base.requires...)...)
			flat.metadata = spec.MergeMetadata(flat.metadata, base.metadata)
		}
	}
	holes := r.holes(statement.Except, slices.Concat(allow, grant, delegate))
	flat.allow = append(flat.allow, without(allow, holes)...)
	flat.grant = append(flat.grant, without(grant, holes)...)
	flat.delegate = append(flat.delegate, without(delegate, holes)...)
}

func (r roleResolver) groupLines(flat *flatRole, words []word) []line {
	var lines []line
	listed := map[*Group]bool{}
	for _, name := range words {
		group := r.catalog.Group(name.Text)
		if group == nil {
			r.Unknown("group", name, namesOf(r.catalog.Groups, func(g *Group) string { return g.Name }))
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
func (r roleResolver) holes(words []word, from []line) []Pattern {
	var holes []Pattern
	for _, name := range words {
		hole, ok := r.pattern(name)
		if !ok {
			continue
		}
		if !slices.ContainsFunc(from, func(l line) bool { return l.cutBy(hole) }) {
			r.Add(name.At, `"except" cuts only the "allow", "groups" and "extends" beside it, not what another file gives the role`,
				"%s takes nothing out", name)
		}
		holes = append(holes, hole)
	}
	return holes
}

// rights reads "grant" or "delegate".
func (r roleResolver) rights(words []word, allowed []line) []line {
	others := slices.DeleteFunc(slices.Clone(words), func(w word) bool { return strings.EqualFold(w.Text, allowedKeyword) })
	if len(others) == len(words) {
		return r.lines(words)
	}
	return append(r.lines(others), allowed...)
}
