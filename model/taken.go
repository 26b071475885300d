package model

import (
	"slices"

	"github.com/remit-authz/remit/api"
)

// HasTaken reports whether the catalogue leaves a name unavailable to definitions of
// a kind. Roles and permissions share their names, since either can be granted.
func (c *Catalog) HasTaken(kind api.DefinitionKind, name string) bool {
	switch kind {
	case api.Resources:
		return c.Kind(name) != nil
	case api.Groups:
		return c.Group(name) != nil
	default:
		return c.NamedPermission(name) != nil || Fold(name) == ParentRelation ||
			slices.ContainsFunc(c.Kinds, func(k *Kind) bool { return k.Role(name) != nil })
	}
}
