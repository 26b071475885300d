package model

import (
	"cmp"
	"fmt"
	"maps"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/model/condition"
)

// merge joins files by name, and uses them up. Lists unite, and for a single value
// the later file wins. The name and the description are the last file's alone.
func merge(files []*spec, problems *report) *spec {
	all := &spec{definitions: map[api.DefinitionKind]definitionSpec{}}
	for _, file := range files {
		all.name, all.description = file.name, file.description
		all.reading = mergeReading(all.reading, file.reading)
		for kind, rights := range file.definitions {
			all.definitions[kind] = rights.over(all.definitions[kind])
		}
		all.kinds = mergeByName(all.kinds, file.kinds, problems)
		all.permissions = mergeByName(all.permissions, file.permissions, problems)
		all.groups = mergeByName(all.groups, file.groups, problems)
	}
	return all
}

type mergeable[T any] interface {
	declared() *declaration
	absorb(later T, problems *report)
}

func mergeByName[T mergeable[T]](merged, later []T, problems *report) []T {
	byName := make(map[string]T, len(merged))
	for _, item := range merged {
		byName[Fold(item.declared().name.text)] = item
	}
	for _, item := range later {
		next := item.declared()
		earlier, found := byName[Fold(next.name.text)]
		if !found {
			byName[Fold(next.name.text)] = item
			merged = append(merged, item)
			continue
		}
		first := earlier.declared()
		problems.sameSpelling(first.name, next.name)
		first.description = cmp.Or(next.description, first.description)
		earlier.absorb(item, problems)
	}
	return merged
}

// sameSpelling reports two spellings of one name: they may be meant as two things,
// and replies can use only one.
func (r *report) sameSpelling(first, next word) {
	if first.text != next.text {
		r.add(next.at, fmt.Sprintf("spell it %s, or choose another name", first),
			"%s is the same name as %s at %s", next, first, first.at)
	}
}

func (k *kindSpec) absorb(later *kindSpec, problems *report) {
	if k.scope != later.scope {
		problems.add(later.name.at, `keep it under either "scopes" or "resources"`,
			"%s is both a scope and a resource: see %s", later.name, k.name.at)
	}
	k.actions = append(k.actions, later.actions...)
	k.parents = append(k.parents, later.parents...)
	k.actionsOf = cmp.Or(later.actionsOf, k.actionsOf)
	k.protected = cmp.Or(later.protected, k.protected)
	k.project = cmp.Or(later.project, k.project)
	k.register = cmp.Or(later.register, k.register)
	k.delete = cmp.Or(later.delete, k.delete)
	k.list = cmp.Or(later.list, k.list)
	k.reading = mergeReading(k.reading, later.reading)
	k.roles = mergeByName(k.roles, later.roles, problems)
}

func (r *roleSpec) absorb(later *roleSpec, _ *report) {
	r.aliases = append(r.aliases, later.aliases...)
	r.alsoOn = append(r.alsoOn, later.alsoOn...)
	r.metadata = mergeMetadata(r.metadata, later.metadata)
	r.statements = append(r.statements, later.statements...)
}

func (p *permissionSpec) absorb(later *permissionSpec, _ *report) {
	p.resource = cmp.Or(later.resource, p.resource)
	p.action = cmp.Or(later.action, p.action)
	p.condition = cmp.Or(later.condition, p.condition)
}

func (g *groupSpec) absorb(later *groupSpec, _ *report) {
	g.metadata = mergeMetadata(g.metadata, later.metadata)
	g.entries = append(g.entries, later.entries...)
}

func mergeReading(earlier, later reading) reading {
	return reading{cmp.Or(later.inspect, earlier.inspect), cmp.Or(later.listGrants, earlier.listGrants), cmp.Or(later.audit, earlier.audit)}
}

// over fills what d does not state from fallback.
func (d definitionSpec) over(fallback definitionSpec) definitionSpec {
	return definitionSpec{
		create: cmp.Or(d.create, fallback.create),
		update: cmp.Or(d.update, fallback.update),
		delete: cmp.Or(d.delete, fallback.delete),
		list:   cmp.Or(d.list, fallback.list),
	}
}

// mergeMetadata changes neither of its arguments.
func mergeMetadata(earlier, later condition.Attributes) condition.Attributes {
	if len(earlier) == 0 {
		return later
	}
	merged := maps.Clone(earlier)
	maps.Copy(merged, later)
	return merged
}
