package proptest

import (
	"cmp"
	"slices"

	"github.com/remit-authz/remit/api"
)

// move is a kind of call, and how often to make it.
type move struct {
	name   string
	weight int
	// choose returns nil if the world has nothing to call it on. It may name the caller.
	choose func(*generator) (call, *caller)
}

func anyone(choose func(*generator) call) func(*generator) (call, *caller) {
	return func(g *generator) (call, *caller) { return choose(g), nil }
}

var moves = []move{
	{"grant", 12, anyone((*generator).grantRole)},
	{"grant custom", 8, anyone((*generator).grantCustom)},
	{"grant direct", 5, anyone((*generator).grantDirect)},
	{"grant again", 4, anyone((*generator).grantAgain)},
	{"revoke", 8, anyone((*generator).revoke)},
	{"revoke-all", 4, anyone((*generator).revokeAll)},
	{"register", 10, anyone((*generator).register)},
	{"reuse id", 8, anyone((*generator).reuseID)},
	{"move", 10, anyone((*generator).move)},
	{"delete-all", 7, anyone((*generator).deleteAll)},
	{"define", 10, anyone((*generator).define)},
	{"edit", 6, anyone((*generator).edit)},
	{"undefine", 6, anyone((*generator).undefine)},
	{"widen own", 7, (*generator).widenOwn},
	{"drop condition", 4, (*generator).dropCondition},
}

// someoneAt leans to people who hold something on an object.
func (g *generator) someoneAt(o ref) caller {
	if holders := filter(g.people, func(p caller) bool { return len(g.held(p, o)) > 0 }); len(holders) > 0 && g.percent(80) {
		return pick(g, holders)
	}
	return pick(g, g.people)
}

func (g *generator) expiry() instant {
	if g.percent(65) {
		return never
	}
	return g.now + 1 + instant(g.IntN(4))
}

// anyObject is now and then one that does not exist.
func (g *generator) anyObject() ref {
	if len(g.objects) == 0 || g.percent(5) {
		return g.anyID(pick(g, slices.Concat(g.profile.scopes, g.profile.resources)))
	}
	return pick(g, keysOf(g.objects))
}

func (g *generator) anyScope() ref {
	return cmp.Or(pick(g, g.objectsOf(g.profile.scopes...)), g.anyID(g.profile.scopes[0]))
}

func (g *generator) grantRole() call { return g.grantOn(pick(g, []ref{g.anyScope(), g.anyObject()})) }

func (g *generator) grantOn(on ref) call {
	if roles := g.builtInRoles(on); len(roles) > 0 {
		return grantCall{assignment{g.subject(), pick(g, roles), on}, g.expiry()}
	}
	return nil
}

func (g *generator) grantCustom() call {
	at := pick(g, filter(keysOf(g.defined), func(at address) bool { return at.kind == api.Roles || at.kind == api.Permissions }))
	if at.name == "" {
		return nil
	}
	on := pick(g, []ref{at.scope, pick(g, g.subtree(at.scope)), pick(g, g.subtree(at.scope)), g.anyObject()})
	return grantCall{assignment{g.subject(), at.name, on}, g.expiry()}
}

func (g *generator) grantDirect() call {
	on := g.anyObject()
	return grantCall{assignment{g.subject(), g.permission(on), on}, g.expiry()}
}

// anyAssignment leans to those of the protected role.
func (g *generator) anyAssignment() assignment {
	all := keysOf(g.grants)
	if g.percent(25) {
		all = filter(all, func(a assignment) bool { return a.relation == g.kinds[a.on.kind].protected })
	}
	return pick(g, all)
}

func (g *generator) grantAgain() call {
	if a := g.anyAssignment(); a.on != nowhere {
		return grantCall{a, pick(g, []instant{never, g.now + 2})}
	}
	return nil
}

func (g *generator) revoke() call {
	a := g.anyAssignment()
	if a.on == nowhere {
		return nil
	}
	if g.percent(15) {
		a.subject = g.subject()
	}
	return revokeCall{a}
}

func (g *generator) revokeAll() call {
	a := g.anyAssignment()
	scope := pick(g, filter(g.chain(a.on), func(o ref) bool { return g.kindOf(o).scope }))
	if scope == nowhere || g.percent(15) {
		return revokeAllCall{pick(g, g.people).ownNames(), g.anyScope()}
	}
	return revokeAllCall{append([]string{a.subject}, some(g, 1, []string{g.subject()})...), scope}
}

// place returns a call that puts an object under a parent of a permitted kind.
func (g *generator) place(child ref) call {
	kinds := g.kindOf(child).parents
	if len(kinds) == 0 {
		return nil
	}
	c := setParentCall{child: child, parent: pick(g, g.objectsOf(kinds...))}
	switch {
	case child.project != "":
		c.parent = ref{kind: g.project, id: child.project}
	case c.parent == nowhere || g.percent(5):
		c.parent = g.anyID(pick(g, kinds))
	}
	if !g.exists(child) && g.percent(20) {
		c.createdBy = pick(g, g.people[:3]).id
	}
	return c
}

func (g *generator) register() call {
	child := g.anyID(pick(g, slices.Concat(g.profile.scopes, g.profile.resources)))
	if at := pick(g, filter(keysOf(g.defined), func(at address) bool { return at.kind == api.Resources })); at.name != "" && g.percent(25) {
		child = ref{at.name, g.prefix + pick(g, awkwardIDs), at.scope.id}
	}
	return g.place(child)
}

// reuseID leans to the tenant that the id is reserved for.
func (g *generator) reuseID() call {
	id := pick(g, keysOf(g.reserved))
	home := filter(g.objectsOf(g.kindOf(id).parents...), func(o ref) bool { return g.tenant(o) == g.reserved[id] })
	if len(home) > 0 && g.percent(40) {
		return setParentCall{child: id, parent: pick(g, home)}
	}
	return g.place(id)
}

func (g *generator) move() call {
	orphans := filter(keysOf(g.objects), func(o ref) bool { return g.objects[o].orphan })
	return g.place(pick(g, []ref{g.anyScope(), g.anyObject(), cmp.Or(pick(g, orphans), g.anyObject())}))
}

// deleteAll mostly spares scopes, without which there is little left to do.
func (g *generator) deleteAll() call {
	o := g.anyObject()
	if g.kindOf(o).scope && g.percent(40) || g.isLastScope(o) {
		return nil
	}
	return deleteCall{o, g.percent(40)}
}

func (g *generator) isLastScope(o ref) bool {
	return slices.Equal(g.objectsOf(g.profile.scopes...), []ref{o})
}
