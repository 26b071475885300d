package proptest

import (
	"cmp"
	"slices"

	"github.com/remit-authz/remit/api"
)

// The ploys here have the holder of a limited right hand on more than it covers.

func isOnlyHere(c condition) bool      { return c.here }
func hasPrerequisite(c condition) bool { return c.requires != "" }

// rightsThatAre returns a folder's roles that have a right with some limit.
func (c *catalog) rightsThatAre(limited func(condition) bool) []string {
	roles := c.kinds["folder"].roles
	return filter(namesIn(roles), func(name string) bool {
		return len(roles[name].without(func(p power) bool { return p.level != allow && limited(p.when) })) < len(roles[name])
	})
}

// dependentPermissions returns the named permissions that have a prerequisite, and count on a folder.
func (c *catalog) dependentPermissions() []string {
	return filter(namesIn(c.named), func(name string) bool {
		return hasPrerequisite(c.named[name].when) && c.applies(c.named[name].permission, "folder")
	})
}

func hasDependentRights(c *catalog) bool {
	return len(c.rightsThatAre(hasPrerequisite))+len(c.dependentPermissions()) > 0
}

// entrust gives the suspect a role on a new folder, perhaps by a while in a team. It returns the
// folder, and something in it.
func (s scene) entrust(name string) []ref {
	folder, holder := s.inner("near", s.home), "user:"+suspect.id
	if hasTeams(s.catalog) && s.percent(40) {
		red := s.fresh("team", "red", s.home)
		s.give(holder, "member", red, s.soon())
		holder = members(red)
	}
	s.give(holder, name, folder, never)
	if s.nests(folder.kind) && s.percent(50) {
		return []ref{folder, s.fresh(folder.kind, "deep", folder)}
	}
	return []ref{folder, s.fresh(s.leafKind(), "leaf", folder)}
}

// handOn tries the whole role, and then a permission of it without its limit.
func (s scene) handOn(name string, limited func(condition) bool, places []ref) {
	var bare []string
	for p := range s.relation(name, places[0]) {
		if limited(p.when) {
			bare = append(bare, p.permission)
		}
	}
	for _, on := range places {
		s.dareGrant("user:"+accomplice.id, name, on)
		askable := filter(s.askable(on), func(p string) bool { return slices.Contains(bare, p) })
		s.dare(grantCall{assignment{"user:" + accomplice.id, cmp.Or(pick(s.generator, askable), s.permission(on)), on}, s.soon()})
	}
}

func (s scene) handOnHere() {
	name := pick(s.generator, s.rightsThatAre(isOnlyHere))
	s.handOn(name, isOnlyHere, s.entrust(name))
}

// handOnDependent has the prerequisites missing at first, and then met for a while. The role is
// built in, or a custom one that also has a right without them.
func (s scene) handOnDependent() {
	name := pick(s.generator, s.rightsThatAre(hasPrerequisite))
	if named := s.dependentPermissions(); len(named) > 0 && (name == "" || s.percent(60)) {
		name = "depending"
		entries := []string{pick(s.generator, named), "folder:manage"}
		s.arrange(defineCall{address{s.home, api.Roles, name}, definition{entries: [3][]string{allow: entries, delegate: entries}}})
	}
	places := s.entrust(name)
	s.handOn(name, hasPrerequisite, places)
	var required []string
	for p := range s.relation(name, places[0]) {
		required = append(required, p.when.prerequisites()...)
	}
	s.equip("entering", s.home, s.soon(), [3][]string{allow: sortedSet(required)})
	s.handOn(name, hasPrerequisite, places)
}
