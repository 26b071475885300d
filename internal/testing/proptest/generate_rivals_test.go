package proptest

import (
	"maps"
	"slices"

	"github.com/remit-authz/remit/api"
)

// hostileMoves lean to the calls that change the shape of a tree.
var hostileMoves = append(slices.Clone(moves),
	move{"move", 35, anyone((*generator).move)},
	move{"move", 15, anyone((*generator).moveWithin)},
	move{"delete-all", 6, anyone((*generator).deleteScope)},
)

// moveWithin stays in one tree.
func (g *generator) moveWithin() call {
	child := pick(g, g.objectsOf(g.profile.resources...))
	parent := pick(g, filter(g.objectsOf(g.kindOf(child).parents...), func(o ref) bool {
		return o != g.objects[child].parent && g.root(o) == g.root(child)
	}))
	if parent == nowhere {
		return nil
	}
	return setParentCall{child: child, parent: parent}
}

// deleteScope leaves orphans.
func (g *generator) deleteScope() call {
	if o := g.anyScope(); !g.isLastScope(o) {
		return deleteCall{object: o}
	}
	return nil
}

// plantRivals has a platform admin set up three trees with an owner each, in which the other
// owners hold something too, often for a while only.
func (g *generator) plantRivals(do func(call)) {
	for _, founder := range g.people[:3] {
		var tree []ref
		visitor := g.subject()
		for i, kind := range slices.Concat(g.profile.scopes, []string{g.project, pick(g, g.profile.resources), pick(g, g.profile.resources)}) {
			o, k := g.newID(kind), g.kinds[kind]
			parent := pick(g, filter(tree, func(above ref) bool { return slices.Contains(k.parents, above.kind) }))
			switch {
			case o == nowhere, parent == nowhere && (k.protected == "" || len(tree) > 0):
				continue
			case parent != nowhere:
				do(setParentCall{child: o, parent: parent})
			case i+2 < len(g.profile.scopes) && g.percent(40):
				continue // The next tenant down is the top.
			}
			if tree = append(tree, o); k.protected != "" {
				owner := "user:" + founder.id
				if parent != nowhere {
					owner = g.subject()
				}
				do(grantCall{assignment{owner, k.protected, o}, never})
				do(grantCall{assignment{visitor, k.protected, o}, g.now + 3})
			}
		}
		for range 4 {
			on := pick(g, append(filter(tree, func(o ref) bool { return g.kinds[o.kind].scope }), tree...))
			roles := filter(slices.Sorted(maps.Keys(g.kindOf(on).roles)), func(name string) bool { return name != g.kindOf(on).protected })
			if len(roles) > 0 {
				do(grantCall{assignment{pick(g, []string{visitor, g.subject()}), pick(g, roles), on}, g.expiry()})
			}
		}
	}
	if project := pick(g, g.objectsOf(g.project)); project != nowhere {
		do(defineCall{address{project, api.Resources, "invoice"}, definition{actions: customActions}})
	}
}
