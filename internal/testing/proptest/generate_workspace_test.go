package proptest

import (
	"slices"

	"github.com/remit-authz/remit/api"
)

// plantWorkspaces has a platform admin set up a large tree and a small one, with all that the
// catalogue has the words for. Some of the calls are refused.
func (g *generator) plantWorkspaces(do func(call)) {
	attempt := func(times int, choose func() call) {
		for range times {
			if c := choose(); c != nil {
				do(c)
			}
		}
	}
	large := g.plantTree(do, 3)
	g.plantStaff(do, large)
	g.plantDefinitions(do, large)
	if len(g.kindsWith(isMembership)) > 0 {
		g.plantTeams(do, large)
		g.plantRecruiters(do, large)
		attempt(3, g.grantToSet)
		attempt(2, g.join)
		attempt(1, g.nestSets)
	}
	if len(g.kindsWith(isPublic)) > 0 {
		attempt(3, g.publish)
	}
	if len(g.profile.conditions) > 0 {
		for _, o := range filter(large, func(ref) bool { return g.percent(60) }) {
			do(setAttributesCall{o, g.someAttributes()})
		}
	}
	g.plantVisitor(do, g.plantTree(do, 1), large)
}

// plantVisitor lets the owner of one tree register and hand out things in another, short of owning it.
func (g *generator) plantVisitor(do func(call), from, to []ref) {
	home, host := g.tenant(from[len(from)-1]), g.tenant(to[len(to)-1])
	if g.kindOf(host).roles["admin"] != nil {
		do(grantCall{assignment{"user:" + g.people[2].id, g.kindOf(home).protected, home}, never})
		do(grantCall{assignment{"user:" + g.people[2].id, "admin", host}, never})
	}
	if len(g.profile.conditions) > 0 {
		for _, o := range from[len(from)/2:] {
			do(setAttributesCall{o, g.someAttributes()})
		}
	}
}

// plantTree gives each kind that nests or has sets a number of objects. Every tree has one of two
// owners, so that some moves between trees are allowed.
func (g *generator) plantTree(do func(call), breadth int) (tree []ref) {
	for i, kind := range slices.Concat(g.profile.scopes, g.profile.resources) {
		k, count := g.kinds[kind], 1
		switch {
		case k.protected != "":
		case g.nests(kind), len(g.rolesWith(kind, isMembership)) > 0:
			count = breadth
		case i == len(g.profile.scopes)-1:
			count = min(breadth, 2)
		}
		if k.protected != "" && g.nests(kind) && breadth > 1 {
			count = 2
		}
		for range count {
			// The later a parent was made, the deeper it is.
			o, parents := g.newID(kind), filter(tree, func(above ref) bool { return slices.Contains(k.parents, above.kind) })
			parent := pick(g, parents[max(0, len(parents)-2):])
			if parent != nowhere {
				do(setParentCall{o, parent, pick(g, g.people[:3]).id})
			}
			if k.protected != "" && (parent == nowhere || g.percent(50)) {
				do(grantCall{assignment{"user:" + g.people[g.IntN(100)/75].id, k.protected, o}, never})
			}
			if g.exists(o) {
				tree = append(tree, o)
			}
		}
	}
	return tree
}

// plantStaff hands out most roles of the tenant that is lowest in a tree, and a few others.
func (g *generator) plantStaff(do func(call), tree []ref) {
	someone := func() string { return pick(g, pick(g, g.people[1:]).names()) }
	tenant := g.tenant(tree[len(tree)-1])
	for _, name := range g.builtInRoles(tenant) {
		if name != g.kindOf(tenant).protected && g.percent(80) {
			do(grantCall{assignment{someone(), name, tenant}, pick(g, []instant{never, g.expiry()})})
		}
	}
	for range 7 {
		if on := pick(g, tree[1:]); len(g.builtInRoles(on)) > 0 {
			do(grantCall{assignment{someone(), pick(g, g.builtInRoles(on)), on}, g.expiry()})
		}
	}
}

// plantDefinitions makes a role that has a conditional permission through a group.
func (g *generator) plantDefinitions(do func(call), tree []ref) {
	home := g.tenant(tree[len(tree)-1])
	do(defineCall{address{home, api.Permissions, "limited"}, definition{permission: g.permission(home), when: g.condition()}})
	do(defineCall{address{home, api.Groups, "desk"}, definition{entries: [3][]string{allow: {"limited"}}}})
	do(defineCall{address{home, api.Roles, "clerk"}, definition{groups: []string{"desk"}, tier: "gold", entries: [3][]string{allow: g.entries(home, 2)}}})
	holder := g.subject()
	if len(g.kindsWith(isMembership)) > 0 {
		holder = g.setNear(home)
	}
	do(grantCall{assignment{holder, "clerk", home}, g.expiry()})
}

// plantRecruiters lets two people hand out all that there is on the teams themselves, from above.
// One of them is an owner too, for a while.
func (g *generator) plantRecruiters(do func(call), tree []ref) {
	home := g.tenant(tree[len(tree)-1])
	var entries []string
	for _, kind := range filter(g.kindsWith(isMembership), func(kind string) bool { return !g.kinds[kind].scope }) {
		entries = append(entries, kind+":*")
	}
	do(defineCall{address{home, api.Roles, "auditor"}, definition{entries: [3][]string{allow: entries, delegate: entries}}})
	standIn := "user:" + g.people[5].id
	do(grantCall{assignment{g.subject(), "auditor", home}, never})
	do(grantCall{assignment{standIn, "auditor", home}, never})
	do(grantCall{assignment{standIn, g.kindOf(home).protected, home}, g.now + 2})
}

// plantTeams puts somebody in a team, that in the next and so on, and gives the last one a role.
func (g *generator) plantTeams(do func(call), tree []ref) {
	member := g.subject()
	for _, team := range filter(tree, func(o ref) bool { return !g.kindOf(o).scope }) {
		if roles := g.rolesWith(team.kind, isMembership); len(roles) > 0 {
			a := assignment{member, pick(g, roles), team}
			do(grantCall{a, pick(g, []instant{never, g.expiry()})})
			member = pick(g, g.fills(a))
		}
	}
	on := pick(g, filter(tree, func(o ref) bool { return g.kindOf(o).scope && len(g.builtInRoles(o)) > 0 }))
	for _, name := range []string{pick(g, g.builtInRoles(on)), g.permission(on)} {
		do(grantCall{assignment{member, name, on}, never})
	}
}
