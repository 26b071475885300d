package proptest

import (
	"slices"

	"github.com/remit-authz/remit/api"
)

func (g *generator) condition() condition {
	return pick(g, slices.Concat(basicConditions, g.profile.conditions))
}

// permissionsOn returns the pool's permissions that can be asked on an object, or else all that can.
func (g *generator) permissionsOn(o ref) []string {
	pooled := filter(g.askable(o), func(p string) bool {
		return slices.Contains(g.profile.permissions, p) || slices.Contains(customResources, resourceOf(p))
	})
	if len(pooled) == 0 {
		return g.askable(o)
	}
	return pooled
}

func (g *generator) permission(on ref) string { return pick(g, g.permissionsOn(on)) }

// usable returns the names of a kind that a scope can use, and now and then all of the pool.
func (g *generator) usable(scope ref, kind api.DefinitionKind) []string {
	anyName := g.percent(5)
	return filter(customNames[kind], func(name string) bool {
		_, found := g.find(scope, kind, name)
		return found || anyName
	})
}

func (g *generator) entries(scope ref, limit int) []string {
	pool := g.permissionsOn(scope)
	switch roll := g.IntN(100); {
	case roll < 25:
		pool = slices.Clone(g.profile.patterns)
		for _, resource := range g.usable(scope, api.Resources) {
			pool = append(pool, resource+":*")
		}
	case roll < 50:
		pool = g.usable(scope, api.Permissions)
	}
	return some(g, limit, pool)
}

func (g *generator) body(at address) (d definition) {
	switch at.kind {
	case api.Resources:
		d.actions = sortedSet(append(some(g, 5, customActions), "read"))
	case api.Permissions:
		d.permission, d.when = g.permission(at.scope), pick(g, []condition{always, g.condition(), g.condition()})
	case api.Groups:
		d.entries[allow] = sortedSet(append(g.entries(at.scope, 2), g.permission(at.scope)))
	case api.Roles:
		d.entries = [3][]string{g.entries(at.scope, 3), g.entries(at.scope, 1), g.entries(at.scope, 1)}
		d.groups, d.tier = some(g, 1, g.usable(at.scope, api.Groups)), pick(g, tiers)
	}
	return d
}

// anyAddress may be taken, free, or free again.
func (g *generator) anyAddress() address {
	scope := g.anyScope()
	kinds := []api.DefinitionKind{api.Permissions, api.Groups, api.Roles, api.Roles}
	if scope.kind == g.project {
		kinds = append(kinds, api.Resources)
	}
	kind := pick(g, kinds)
	return address{scope, kind, pick(g, customNames[kind])}
}

func (g *generator) put(at address) call {
	if !g.exists(at.scope) {
		return nil
	}
	return defineCall{at, g.body(at)}
}

func (g *generator) define() call { return g.put(g.anyAddress()) }

func (g *generator) edit() call { return g.put(pick(g, keysOf(g.defined))) }

// undefine leans to definitions that nothing uses, which are few.
func (g *generator) undefine() call {
	unused := filter(keysOf(g.defined), func(at address) bool { return undefineCall{at}.predict(g.world, g.admin).accepted() })
	switch roll := g.IntN(100); {
	case roll < 60 && len(unused) > 0:
		return undefineCall{pick(g, unused)}
	case roll < 90 && len(g.defined) > 0:
		return undefineCall{pick(g, keysOf(g.defined))}
	default:
		return undefineCall{g.anyAddress()}
	}
}

// ownDefinition returns someone who may edit a definition through which they hold access.
func (g *generator) ownDefinition(wanted func(address) bool) (address, *caller) {
	type candidate struct {
		at     address
		holder *caller
	}
	var candidates []candidate
	for _, a := range keysOf(g.grants) {
		held, _ := g.definitionOf(a)
		used := append(g.uses(held), held)
		for _, at := range filter(keysOf(g.defined), func(at address) bool { return slices.Contains(used, at) && wanted(at) }) {
			for _, p := range g.people {
				if slices.Contains(p.names(), a.subject) && g.may(p, g.definitions[at.kind].update, at.scope) {
					candidates = append(candidates, candidate{at, &p})
				}
			}
		}
	}
	chosen := pick(g, candidates)
	return chosen.at, chosen.holder
}

// widenOwn adds to a role or a group that the caller holds, or changes the role's tier.
func (g *generator) widenOwn() (call, *caller) {
	at, by := g.ownDefinition(func(at address) bool { return at.kind != api.Permissions })
	if by == nil {
		return nil, nil
	}
	d, l := g.defined[at], allow
	if at.kind == api.Roles {
		l, d.tier = pick(g, []level{allow, allow, grant, delegate}), pick(g, tiers)
	}
	d.entries[l] = sortedSet(slices.Concat(d.entries[l], g.entries(at.scope, 1), some(g, 1, g.permissionsOn(at.scope))))
	return defineCall{at, d}, by
}

// dropCondition takes the condition off a permission that the caller holds.
func (g *generator) dropCondition() (call, *caller) {
	at, by := g.ownDefinition(func(at address) bool { return g.defined[at].when != always })
	if by == nil {
		return nil, nil
	}
	return defineCall{at, definition{permission: g.defined[at].permission}}, by
}
