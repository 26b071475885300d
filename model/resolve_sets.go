package model

import "slices"

// This file resolves the roles that reach beyond one name: those of sets, and the public ones.

// Sets returns the roles whose holders on an object of this kind are a set.
func (k *Kind) Sets() []*Role { return k.rolesThat(func(r *Role) bool { return r.Subject }) }

// PublicRoles returns the roles that can be granted to anyone on an object of this kind.
func (k *Kind) PublicRoles() []*Role { return k.rolesThat(func(r *Role) bool { return r.Public }) }

// Fillers returns the roles that make their holders members of a set on an object of this kind.
func (k *Kind) Fillers() []*Role { return k.rolesThat(func(r *Role) bool { return len(r.Fills) > 0 }) }

func (k *Kind) rolesThat(pass func(*Role) bool) (roles []*Role) {
	for _, role := range k.Roles {
		if pass(role) {
			roles = append(roles, role)
		}
	}
	return roles
}

func (n *roleNode) isSet() bool { return n.stated.Subject.Text == "true" }

// resolveSets finds which of a kind's roles fill its sets, and which appoint their members.
func (r roleResolver) resolveSets(kind *Kind) {
	node := func(role *Role) *roleNode { return r.named[kind][Fold(role.Name)] }
	for _, set := range kind.Sets() {
		fillers := kind.rolesThat(func(role *Role) bool { return node(role).flat.extends[node(set)] })
		for _, role := range kind.Roles {
			if slices.Contains(fillers, role) {
				role.Fills = append(role.Fills, set)
			}
			if slices.ContainsFunc(fillers, func(filler *Role) bool { return r.catalog.helpsToAssign(role, filler, kind) }) {
				role.Appoints = append(role.Appoints, set)
			}
		}
	}
}

// helpsToAssign reports whether a role has any of the rights that assigning another needs. A part
// is enough, since the rights of several roles add up.
func (c *Catalog) helpsToAssign(role, other *Role, on *Kind) bool {
	rights, needsNone := slices.Concat(role.Grant, role.Delegate), true
	for _, need := range slices.Concat(other.Allow, other.Grant, other.Delegate) {
		for _, pattern := range c.applicable(need.Pattern, on) {
			needsNone = false
			if slices.ContainsFunc(rights, func(right Entry) bool { return line{Entry: right}.cutBy(pattern) }) {
				return true
			}
		}
	}
	return needsNone && len(rights) > 0
}

// validateSharing refuses what would let membership, ownership or a right hang on something else.
func (r roleResolver) validateSharing(node *roleNode) {
	name, flat := node.stated.Name, node.flat
	isPublic, hasPrerequisite, makesMembers, isProtected := node.stated.Public.Text == "true", len(flat.requires) > 0, false, false
	for extended := range flat.extends {
		makesMembers = makesMembers || extended.isSet()
	}
	for _, kind := range node.on {
		isProtected = isProtected || kind.Protected != nil && kind.Protected.Name == name.Text
		if node.isSet() && (Fold(kind.Name) == UserType || Fold(kind.Name) == GroupType) {
			r.Add(node.stated.Subject.At, `give the kind another name, such as "team"`,
				"role %s cannot be a subject on %q, since \"%s:\" already starts the name of a subject", name, kind.Name, Fold(kind.Name))
		}
	}
	const ownRole = "share through a role of its own"
	switch {
	case isPublic && isProtected:
		r.Add(node.stated.Public.At, ownRole, "the protected role %s cannot be public", name)
	case isPublic && makesMembers:
		r.Add(node.stated.Public.At, ownRole, "role %s makes its holders members of a set, so it cannot be public", name)
	case isPublic && len(flat.grant)+len(flat.delegate) > 0:
		r.Add(node.stated.Public.At, ownRole, `role %s has "grant" or "delegate", so it cannot be public`, name)
	}
	const remedy = `take "requires" off it and off the roles that it extends`
	switch {
	case hasPrerequisite && isProtected:
		r.Add(name.At, remedy, "the protected role %s cannot have the prerequisite %s", name, flat.requires[0])
	case hasPrerequisite && makesMembers:
		r.Add(name.At, remedy, "role %s makes its holders members of a set, so it cannot have the prerequisite %s", name, flat.requires[0])
	}
}
