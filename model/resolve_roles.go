package model

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// roleNode is a role while it is being resolved.
type roleNode struct {
	spec *roleSpec
	// home is the kind that states the role, and on adds those of "also_on".
	home *Kind
	on   []*Kind

	flattening bool
	flat       *flatRole
}

// roleResolver knows each kind's roles, by folded name and alias.
type roleResolver struct {
	*resolver
	named map[*Kind]map[string]*roleNode
}

func (r *resolver) resolveRoles() {
	roles := roleResolver{r, map[*Kind]map[string]*roleNode{}}
	for _, kind := range r.catalog.Kinds {
		roles.named[kind] = map[string]*roleNode{}
	}
	var nodes []*roleNode
	for _, kind := range r.spec.kinds {
		for _, spec := range kind.roles {
			nodes = append(nodes, roles.declare(spec, r.catalog.Kind(kind.name.text)))
		}
	}
	for _, node := range nodes {
		roles.publish(node)
	}
	for _, spec := range r.spec.kinds {
		kind := r.catalog.Kind(spec.name.text)
		slices.SortFunc(kind.Roles, func(a, b *Role) int { return cmp.Compare(a.Name, b.Name) })
		if spec.protected.stated() && roles.find(kind, spec.protected) != nil {
			kind.Protected = kind.Role(spec.protected.text)
		}
	}
}

// declare claims the role's names on each kind that it can be held on.
func (r roleResolver) declare(spec *roleSpec, home *Kind) *roleNode {
	node := &roleNode{spec: spec, home: home, on: []*Kind{home}}
	for _, name := range spec.alsoOn {
		if kind := r.kind("scope or resource", name, anyKind); kind != nil && !slices.Contains(node.on, kind) {
			node.on = append(node.on, kind)
		}
	}
	for _, name := range append([]word{spec.name}, spec.aliases...) {
		if !r.valid("role name", name, ValidateTitle) || !r.notStructural(name) {
			continue
		}
		if r.catalog.NamedPermission(name.text) != nil {
			r.add(name.at, "rename one, since a grant names either", "%s is both a role and a named permission", name)
		}
		for _, kind := range node.on {
			if other := r.named[kind][Fold(name.text)]; other != nil && other != node {
				r.add(name.at, "add to that role where it is stated, or choose another name",
					"on %q, %s already names the role %s at %s", kind.Name, name, other.spec.name, other.spec.name.at)
			} else {
				r.named[kind][Fold(name.text)] = node
			}
		}
	}
	return node
}

// publish binds the role's conditions, and gives a copy to each of its kinds.
func (r roleResolver) publish(node *roleNode) {
	flat := r.flatten(node)
	role := Role{
		Name:        node.spec.name.text,
		Description: node.spec.description.text,
		Aliases:     slices.Compact(slices.Sorted(slices.Values(namesOf(node.spec.aliases, func(w word) string { return w.text })))),
		Metadata:    flat.metadata,
		Groups:      slices.Sorted(maps.Keys(flat.groups)),
	}
	adopt := func(lines []line) (entries []Entry) {
		for _, l := range lines {
			entries = append(entries, role.Adopt(l.Entry, l.through))
		}
		return entries
	}
	role.Allow, role.Grant, role.Delegate = adopt(flat.allow), adopt(flat.grant), adopt(flat.delegate)

	for _, kind := range node.on {
		if r.named[kind][Fold(role.Name)] != node {
			continue
		}
		held := role
		kind.Roles = append(kind.Roles, &held)
		for _, name := range append([]string{role.Name}, role.Aliases...) {
			kind.roles[Fold(name)] = &held
		}
	}
}

func (r roleResolver) find(kind *Kind, name word) *roleNode {
	node := r.named[kind][Fold(name.text)]
	if node == nil {
		var valid []string
		for _, other := range r.named[kind] {
			valid = append(valid, other.spec.name.text)
		}
		r.unknown(kind.Name+" role", name, valid)
	}
	return node
}

// findExtended looks up "role" on the same kind, or "kind/role".
func (r roleResolver) findExtended(kind *Kind, name word) *roleNode {
	if kindName, role, qualified := strings.Cut(name.text, "/"); qualified {
		if kind = r.kind("scope or resource", word{kindName, name.at}, anyKind); kind == nil {
			return nil
		}
		name.text = role
	}
	return r.find(kind, name)
}
