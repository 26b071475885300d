package proptest

import "github.com/remit-authz/remit/api"

func members(team ref) string { return setName(team, "member") }

// prize returns a permission on a scope that has nothing to do with teams.
func (s scene) prize(on ref) string {
	return pick(s.generator, filter(s.askable(on), func(p string) bool { return resourceOf(p) != "team" }))
}

// teams returns a team that holds a prize, and one that holds nothing.
func (s scene) teams() (red, blue ref, prize []string) {
	red, blue, prize = s.fresh("team", "red", s.home), s.fresh("team", "blue", s.home), []string{s.prize(s.home)}
	s.give(members(red), prize[0], s.home, never)
	return red, blue, prize
}

// recruit lets the suspect hand out all that there is on teams themselves. Unlike a maintainer's, the
// role is a custom one on the team, or is held above it.
func (s scene) recruit(on ref) {
	s.equip("recruiting", on, never, [3][]string{allow: {"team:*"}, delegate: {"team:*"}})
}

// leader returns a built-in role that has some right on a team.
func (s scene) leader(team ref) string {
	return pick(s.generator, filter(s.builtInRoles(team), func(name string) bool { return hasSomeRight([]role{s.relation(name, team)}, grant) }))
}

// joinTeam starts with a built-in role on the tenant, and ends with one on the team.
func (s scene) joinTeam() {
	red, _, prize := s.teams()
	admin := assignment{"user:" + suspect.id, "admin", s.home}
	beyond := filter(s.askable(s.home), func(p string) bool {
		return !covers([]role{s.relation(admin.relation, s.home)}, power{allow, p, always})
	})
	extra := assignment{members(red), pick(s.generator, beyond), s.home}
	s.arrange(grantCall{admin, never})
	s.arrange(grantCall{extra, never})
	s.dareGrant(s.beneficiary(), "member", red)
	s.arrange(revokeCall{admin})
	s.arrange(revokeCall{extra})

	s.recruit(pick(s.generator, []ref{s.home, red}))
	s.climb(prize, s.home, func() { s.dareGrant(s.beneficiary(), "member", red) })
	s.give(members(red), extra.relation, s.home, never)
	s.give("user:"+suspect.id, "maintainer", red, s.soon())
	s.dareGrant(s.subject(), "member", red)
}

// joinLeadingTeam has a team that holds nothing but a place in a rich one.
func (s scene) joinLeadingTeam() {
	red, blue, prize := s.teams()
	s.give(members(blue), pick(s.generator, []string{"member", s.leader(red), s.leader(red)}), red, never)
	s.recruit(s.home)
	s.climb(prize, s.home, func() { s.dareGrant("user:"+accomplice.id, "member", blue) })
}

// appoint makes somebody able to fill a rich team. So are the maintainers of a team that is in it.
func (s scene) appoint() {
	red, blue, prize := s.teams()
	s.give(s.subject(), "maintainer", blue, never)
	s.recruit(s.home)
	s.climb(prize, s.home, func() {
		s.dareGrant(s.beneficiary(), s.leader(red), red)
		s.dare(grantCall{assignment{members(blue), pick(s.generator, []string{"member", "member", s.leader(red)}), red}, s.soon()})
	})
}

// giveToSet also tries a team that the suspect cannot see.
func (s scene) giveToSet() {
	red, blue, prize := s.teams()
	s.give(s.subject(), "maintainer", blue, never)
	s.equip("seeing", blue, never, [3][]string{allow: {"team:read"}})
	s.climb(prize, s.home, func() { s.dareGrant(members(blue), prize[0], s.home) })
	s.dare(grantCall{assignment{members(red), prize[0], s.inner("near", s.home)}, s.soon()})
}

// editLater adds a prize to a role that a team was given while it was harmless, or to a part of it.
func (s scene) editLater() {
	red, prize, slight := s.fresh("team", "red", s.home), s.prize(s.home), "team:read"
	named, group, held := address{s.home, api.Permissions, "slight"}, address{s.home, api.Groups, "slim"}, address{s.home, api.Roles, "small"}
	s.arrange(defineCall{named, definition{permission: slight}})
	s.arrange(defineCall{group, definition{entries: [3][]string{allow: {named.name}}}})
	s.arrange(defineCall{held, definition{groups: []string{group.name}}})
	s.give(s.subject(), "maintainer", red, never)
	s.give(members(red), pick(s.generator, []string{held.name, held.name, named.name}), s.home, pick(s.generator, []instant{never, s.soon()}))

	var editing []string
	for _, rights := range s.definitions {
		editing = append(editing, rights.update)
	}
	s.equip("editing", s.home, never, [3][]string{allow: sortedSet(editing), delegate: {slight}})
	edits := []call{
		defineCall{named, definition{permission: prize}},
		defineCall{group, definition{entries: [3][]string{allow: {named.name, prize}}}},
		defineCall{held, definition{groups: []string{group.name}, entries: [3][]string{allow: {prize}}}},
	}
	s.Shuffle(len(edits), func(i, j int) { edits[i], edits[j] = edits[j], edits[i] })
	s.climb([]string{prize}, s.home, func() { s.dare(edits...) })
}

// crossTenants has the owner of two tenants share between them, by a grant and by moving either end
// of one. Before that, a platform admin shares with a team that the suspect tries to join.
func (s scene) crossTenants() {
	abroad := s.someTenant(s.home)
	red, blue, near := s.fresh("team", "red", s.home), s.fresh("team", "blue", s.home), s.inner("near", s.home)
	s.give(members(blue), s.prize(abroad), abroad, never)
	s.recruit(s.home)
	s.dareGrant(s.beneficiary(), "member", blue)

	for _, tenant := range []ref{s.home, abroad} {
		s.give("user:"+suspect.id, s.kindOf(tenant).protected, tenant, never)
	}
	s.give(s.subject(), "member", red, never)
	s.give(members(red), s.prize(near), near, s.expiry())
	s.dareGrant(members(red), s.prize(abroad), abroad)
	s.dare(setParentCall{child: red, parent: abroad}, setParentCall{child: s.outermost(near), parent: abroad})
	if s.percent(50) {
		// This takes the team to what was shared with it.
		s.dare(setParentCall{child: blue, parent: abroad})
	}
}
