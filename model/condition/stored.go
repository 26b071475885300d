package condition

import "slices"

// Stored says which stored attributes the condition may read: whether it has a
// resource.* path other than resource.id and resource.createdBy, and the distinct
// TYPEs of its scope.TYPE.* paths, sorted. The caller must not change the slice.
func (c *Condition) Stored() (resource bool, scopes []string) {
	if c == nil {
		return false, nil
	}
	return c.stored.resource, c.stored.scopes
}

// stored is the answer of Stored, which each check asks for.
type stored struct {
	resource bool
	scopes   []string
}

func storedOf(paths []path) (s stored) {
	for _, p := range paths {
		switch {
		case p.origin == fromScope:
			s.scopes = append(s.scopes, p.scope)
		case p.origin == fromResource && p.name != "resource.id" && p.name != "resource.createdBy":
			s.resource = true
		}
	}
	slices.Sort(s.scopes)
	s.scopes = slices.Clip(slices.Compact(s.scopes))
	return s
}
