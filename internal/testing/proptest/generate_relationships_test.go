package proptest

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/remit-authz/remit/api"
)

// relationshipMoves returns the moves that the catalogue has the words for, beside the usual ones.
func (g *generator) relationshipMoves() []move {
	all := append(slices.Clone(moves), move{"move nearby", 12, anyone((*generator).moveNearby)})
	if len(g.profile.conditions) > 0 {
		all = append(all, move{"set-attributes", 25, anyone((*generator).setAttributes)})
	}
	if len(g.kindsWith(isPublic)) > 0 {
		all = append(all, move{"publish", 20, anyone((*generator).publish)})
	}
	if len(g.kindsWith(isMembership)) > 0 {
		all = append(all,
			move{"grant to a set", 20, anyone((*generator).grantToSet)}, move{"join", 25, anyone((*generator).join)},
			move{"nest sets", 15, anyone((*generator).nestSets)}, move{"leave", 8, anyone((*generator).leave)},
			move{"edit for a set", 10, anyone((*generator).editForSet)}, move{"move a set", 6, anyone((*generator).moveSet)},
			move{"delete a set", 4, anyone((*generator).deleteSet)},
		)
	}
	return all
}

func isPublic(t traits) bool     { return t.public }
func isMembership(t traits) bool { return len(t.fills) > 0 }

func (c *catalog) rolesWith(kind string, wanted func(traits) bool) []string {
	return filter(namesIn(c.kinds[kind].traits), func(name string) bool { return wanted(c.kinds[kind].traits[name]) })
}

func (c *catalog) kindsWith(wanted func(traits) bool) []string {
	return filter(namesIn(c.kinds), func(kind string) bool { return len(c.rolesWith(kind, wanted)) > 0 })
}

// near leans to the objects of the same tree.
func (g *generator) near(o ref, among []ref) ref {
	if same := filter(among, func(other ref) bool { return g.root(other) == g.root(o) }); len(same) > 0 && g.percent(85) {
		return pick(g, same)
	}
	return pick(g, among)
}

// setNear is now and then a set whose object was deleted, or never was.
func (g *generator) setNear(o ref) string {
	kinds := g.kindsWith(isMembership)
	on := g.near(o, g.objectsOf(kinds...))
	if on == nowhere || g.percent(6) {
		on = cmp.Or(pick(g, filter(keysOf(g.reserved), func(o ref) bool { return slices.Contains(kinds, o.kind) })), g.anyID(pick(g, kinds)))
	}
	return pick(g, g.fills(assignment{relation: pick(g, g.rolesWith(on.kind, isMembership)), on: on}))
}

// grantsToSets returns all that sets hold.
func (g *generator) grantsToSets() []assignment {
	return filter(keysOf(g.grants), func(a assignment) bool { return g.isSet(a.subject) })
}

// busySet leans to the object of a set that holds something.
func (g *generator) busySet() ref {
	if busy := g.setObject(pick(g, g.grantsToSets()).subject); busy != nowhere && g.percent(75) {
		return busy
	}
	return g.setObject(g.setNear(g.anyObject()))
}

func (g *generator) grantToSet() call {
	choose := pick(g, []func() call{g.grantRole, g.grantRole, g.grantRole, g.grantCustom, g.grantDirect})
	c, chosen := choose().(grantCall)
	if !chosen {
		return nil
	}
	if tenant := g.tenant(c.on); g.percent(8) && g.kindOf(tenant).protected != "" {
		c.relation, c.on = g.kindOf(tenant).protected, tenant
	}
	c.subject = g.setNear(c.on)
	return c
}

// membership is a role on a set's object that fills a set or appoints its members.
func (g *generator) membership(subject string, on ref) grantCall {
	roles := filter(g.builtInRoles(on), func(name string) bool {
		a := assignment{relation: name, on: on}
		return len(g.fills(a))+len(g.appoints(a)) > 0
	})
	return grantCall{assignment{subject, pick(g, append(roles, g.rolesWith(on.kind, isMembership)...)), on}, g.expiry()}
}

func (g *generator) join() call { return g.membership(g.subject(), g.busySet()) }

// nestSets makes a set a member or a maintainer of another, or of itself.
func (g *generator) nestSets() call {
	on := g.busySet()
	return g.membership(g.setNear(on), on)
}

func (g *generator) leave() call {
	a := pick(g, filter(keysOf(g.grants), func(a assignment) bool { return len(g.fills(a)) > 0 }))
	if a.on == nowhere {
		return nil
	}
	return revokeCall{a}
}

// editForSet adds to a definition that a set holds, or takes its condition off.
func (g *generator) editForSet() call {
	custom := filter(g.grantsToSets(), func(a assignment) bool { _, found := g.definitionOf(a); return found })
	held, found := g.definitionOf(pick(g, custom))
	if !found {
		return nil
	}
	used := append(g.uses(held), held)
	at := pick(g, filter(keysOf(g.defined), func(at address) bool { return slices.Contains(used, at) }))
	d := g.defined[at]
	if at.kind == api.Permissions {
		d.when = pick(g, []condition{always, g.condition()})
	} else {
		d.entries[allow] = sortedSet(slices.Concat(d.entries[allow], g.entries(at.scope, 1), []string{g.permission(at.scope)}))
	}
	return defineCall{at, d}
}

// moveSet moves either end of a grant to a set, or a scope above that end.
func (g *generator) moveSet() call {
	a := pick(g, g.grantsToSets())
	return g.place(pick(g, append(g.chain(a.on), g.setObject(a.subject), g.setObject(a.subject))))
}

func (g *generator) deleteSet() call {
	if o := g.busySet(); !g.kindOf(o).scope {
		return deleteCall{object: o}
	}
	return nil
}

// publish now and then names a role that is not public.
func (g *generator) publish() call {
	on := pick(g, g.objectsOf(g.kindsWith(isPublic)...))
	if on == nowhere {
		return nil
	}
	roles := g.rolesWith(on.kind, isPublic)
	if g.percent(15) {
		roles = append(g.builtInRoles(on), g.permission(on))
	}
	return grantCall{assignment{everybody, pick(g, roles), on}, g.expiry()}
}

// moveNearby leans to scopes that nest, which it may try to put below themselves.
func (g *generator) moveNearby() call {
	child := cmp.Or(pick(g, g.objectsOf(filter(g.profile.scopes, g.nests)...)), g.anyObject())
	if g.percent(30) {
		child = pick(g, g.objectsOf(g.profile.resources...))
	}
	if parent := g.near(child, g.objectsOf(g.kindOf(child).parents...)); parent != nowhere && child.project == "" {
		return setParentCall{child: child, parent: parent}
	}
	return nil
}

// setAttributes is now and then malformed, a repeat, or empty.
func (g *generator) setAttributes() call {
	c := setAttributesCall{g.anyObject(), g.someAttributes()}
	switch roll := g.IntN(100); {
	case roll < 4:
		c.attributes[pick(g, []string{"id", "createdBy"})] = g.people[0].id
	case roll < 6:
		c.attributes = nil
	case roll < 9:
		c.attributes = facts{}
		for key := range api.MaxAttributes + g.IntN(2) {
			c.attributes["k"+strconv.Itoa(key)] = "v"
		}
	case roll < 15:
		c.attributes = facts{}
	case roll < 25 && g.attributes[c.object] != nil:
		c.attributes = g.attributes[c.object]
	}
	return c
}
