package proptest

import (
	"maps"
	"slices"
	"strings"
)

// level is a way to hold a permission.
type level int

const (
	allow level = iota
	grant
	delegate
)

// power is one permission, held at one level, perhaps under a condition.
type power struct {
	level      level
	permission string
	when       condition
}

func resourceOf(permission string) string {
	resource, _, _ := strings.Cut(permission, ":")
	return resource
}

func actionOf(permission string) string {
	_, action, _ := strings.Cut(permission, ":")
	return action
}

// role is all that a relation gives, with every pattern spelled out. It is never changed in place.
type role map[power]bool

// has reports whether the role has a power, under its condition or a weaker one.
func (r role) has(p power) bool {
	return slices.ContainsFunc(p.when.andWeaker(), func(when condition) bool { return r[power{p.level, p.permission, when}] })
}

func (r role) without(unwanted func(power) bool) role {
	for p := range r {
		if unwanted(p) {
			less := maps.Clone(r)
			maps.DeleteFunc(less, func(p power, _ bool) bool { return unwanted(p) })
			return less
		}
	}
	return r
}

// inherited returns the part of a role that counts below the object where it is held.
func (r role) inherited() role { return r.without(func(p power) bool { return p.when.here }) }

// traits are what a built-in role is on one kind, beside what it gives.
type traits struct {
	// fills names the sets of the object that a holder is a member of. A set's role fills its own.
	fills    []string
	public   bool
	requires []string
}

// roleName is a built-in role, by the kind that states it.
type roleName struct{ home, name string }

// rolebook has what each file says of each role and group.
type rolebook struct {
	*catalog
	stated map[roleName][]statedRole
	groups map[string][]string
}

func newRolebook(c *catalog, files []blueprint) rolebook {
	b := rolebook{c, map[roleName][]statedRole{}, map[string][]string{}}
	for _, file := range files {
		for home, k := range file.kinds() {
			for name, r := range k.Roles {
				b.stated[roleName{home, name}] = append(b.stated[roleName{home, name}], r)
			}
		}
		for name, group := range file.Groups {
			b.groups[name] = append(b.groups[name], group.Permissions...)
		}
	}
	return b
}

// publish gives each kind the roles that can be held on it.
func (b rolebook) publish() {
	for id := range b.stated {
		powers := b.powers(id)
		for name, k := range b.kinds {
			if !b.isHeldOn(id, name) {
				continue
			}
			t, held := b.traitsOn(id, name), role{}
			for p := range powers {
				// Nothing is below a resource, so there allow_here is allow.
				p.when = p.when.requiring(t.requires...)
				p.when.here = p.when.here && k.scope
				held[p] = true
			}
			k.roles[id.name], k.traits[id.name] = held, t
		}
	}
}

func (b rolebook) isHeldOn(id roleName, kind string) bool {
	return id.home == kind || slices.ContainsFunc(b.stated[id], func(r statedRole) bool { return slices.Contains(r.AlsoOn, kind) })
}

// extended looks up "role" on a kind, or "kind/role".
func (b rolebook) extended(kind, name string) roleName {
	if other, role, qualified := strings.Cut(name, "/"); qualified {
		kind, name = other, role
	}
	for id := range b.stated {
		if id.name == name && b.isHeldOn(id, kind) {
			return id
		}
	}
	panic("the oracle finds no role " + name + " on " + kind)
}

// ancestry returns a role and all that it extends, at any remove.
func (b rolebook) ancestry(id roleName) []roleName {
	all := []roleName{id}
	for _, r := range b.stated[id] {
		for _, name := range r.Extends {
			all = append(all, b.ancestry(b.extended(id.home, name))...)
		}
	}
	return all
}

func (b rolebook) traitsOn(id roleName, kind string) (t traits) {
	for _, ancestor := range b.ancestry(id) {
		for _, r := range b.stated[ancestor] {
			t.public = t.public || r.Public && ancestor == id
			if r.Subject && b.isHeldOn(ancestor, kind) {
				t.fills = sortedSet(append(t.fills, ancestor.name))
			}
			if r.Requires != "" {
				t.requires = append(t.requires, r.Requires)
			}
		}
	}
	return t
}

// powers leaves out the role's own prerequisites.
func (b rolebook) powers(id roleName) role {
	all := role{}
	for _, r := range b.stated[id] {
		own := role{}
		b.add(own, allow, r.Allow, false)
		b.add(own, allow, r.AllowHere, true)
		for _, group := range r.Groups {
			b.add(own, allow, b.groups[group], false)
		}
		for _, name := range r.Extends {
			maps.Copy(own, b.powers(b.extended(id.home, name)))
		}
		maps.Copy(all, own.without(func(p power) bool {
			return slices.ContainsFunc(r.Except, func(hole string) bool { return slices.Contains(b.matching(hole), p.permission) })
		}))
	}
	allowed := maps.Clone(all).without(func(p power) bool { return p.level != allow })
	for _, r := range b.stated[id] {
		for at, entries := range map[level][]string{grant: r.Grant, delegate: r.Delegate} {
			b.add(all, at, entries, false)
			if slices.Contains(entries, "$allowed") {
				for p := range allowed {
					all[power{at, p.permission, p.when}] = true
				}
			}
		}
	}
	return all
}

func (b rolebook) add(to role, at level, entries []string, here bool) {
	for _, entry := range entries {
		permissions, when := b.matching(entry), always
		if named, found := b.named[entry]; found {
			permissions, when = []string{named.permission}, named.when
		} else if entry == "$custom" {
			permissions = filter(b.universe, func(p string) bool { return b.kinds[resourceOf(p)].resource == "" })
		}
		when.here = here
		for _, permission := range permissions {
			to[power{at, permission, when}] = true
		}
	}
}
