package model

import (
	"maps"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/api"
)

const formatVersion = "1"

// parse reads one file. It returns nil if too little can be read to go on.
func parse(file string, text []byte, problems *report) *spec {
	p := parser{problems, file}
	root := p.document(text)
	if root == nil {
		return nil
	}
	if root.Kind != yaml.MappingNode {
		p.add(p.at(root), `a catalogue is a YAML mapping that starts with "version: 1"`, "this is not a catalogue")
		return nil
	}

	var s spec
	var version word
	p.record(root, fields{
		"version":     p.word(&version),
		"name":        p.word(&s.name),
		"description": p.word(&s.description),
		"include":     p.words(&s.include),
		"inspect":     p.word(&s.inspect),
		"list_grants": p.word(&s.listGrants),
		"audit":       p.word(&s.audit),
		"definitions": func(node *yaml.Node) { s.definitions = p.definitions(node) },
		"scopes":      declarations(p, &s.kinds, "scope name", ValidateName, p.scope),
		"resources":   declarations(p, &s.kinds, "resource name", ValidateName, p.resource),
		"permissions": declarations(p, &s.permissions, "permission name", ValidateTitle, p.permission),
		"groups":      declarations(p, &s.groups, "group name", ValidateTitle, p.group),
	})
	if !version.stated() {
		p.add(p.at(root), `add "version: 1"`, "the format's version is missing")
	} else if version.text != formatVersion {
		p.add(version.at, `this release reads "version: 1"`, "unknown version %s", version)
	}
	return &s
}

// declarations reads a mapping from names to what they declare.
func declarations[T any](
	p parser, into *[]T, what string, check func(string) error, read func(word, *yaml.Node) T,
) func(*yaml.Node) {
	return func(node *yaml.Node) {
		p.pairs(node, Fold, func(name word, value *yaml.Node) {
			if declared := read(name, value); p.valid(what, name, check) {
				*into = append(*into, declared)
			}
		})
	}
}

func (p parser) scope(name word, node *yaml.Node) *kindSpec {
	kind := &kindSpec{declaration: declaration{name: name}, scope: true}
	known := fields{
		"actions_of": p.word(&kind.actionsOf),
		"protected":  p.word(&kind.protected),
		"project":    p.flag(&kind.project),
		"audit":      p.word(&kind.audit),
	}
	maps.Copy(known, p.kindFields(kind))
	p.record(node, known)
	return kind
}

func (p parser) resource(name word, node *yaml.Node) *kindSpec {
	kind := &kindSpec{declaration: declaration{name: name}}
	p.record(node, p.kindFields(kind))
	return kind
}

func (p parser) kindFields(kind *kindSpec) fields {
	return fields{
		"description": p.word(&kind.description),
		"actions":     p.words(&kind.actions),
		"parents":     p.words(&kind.parents),
		"register":    p.word(&kind.register),
		"delete":      p.word(&kind.delete),
		"list":        p.word(&kind.list),
		"inspect":     p.word(&kind.inspect),
		"list_grants": p.word(&kind.listGrants),
		"roles":       declarations(p, &kind.roles, "role name", ValidateTitle, p.role),
	}
}

func (p parser) role(name word, node *yaml.Node) *roleSpec {
	role := &roleSpec{declaration: declaration{name: name}, statements: make([]roleStatement, 1)}
	statement := &role.statements[0]
	p.record(node, fields{
		"description": p.word(&role.description),
		"aliases":     p.words(&role.aliases),
		"also_on":     p.words(&role.alsoOn),
		"metadata":    p.metadata(&role.metadata),
		"extends":     p.words(&statement.extends),
		"groups":      p.words(&statement.groups),
		"allow":       p.words(&statement.allow),
		"grant":       p.words(&statement.grant),
		"delegate":    p.words(&statement.delegate),
		"except":      p.words(&statement.except),
	})
	return role
}

func (p parser) permission(name word, node *yaml.Node) *permissionSpec {
	permission := &permissionSpec{declaration: declaration{name: name}}
	p.record(node, fields{
		"description": p.word(&permission.description),
		"resource":    p.word(&permission.resource),
		"action":      p.word(&permission.action),
		"condition":   p.condition(&permission.condition),
	})
	return permission
}

// group reads a mapping, or a list that stands for its "permissions".
func (p parser) group(name word, node *yaml.Node) *groupSpec {
	group := &groupSpec{declaration: declaration{name: name}}
	if node.Kind == yaml.SequenceNode {
		p.words(&group.entries)(node)
		return group
	}
	p.record(node, fields{
		"description": p.word(&group.description),
		"metadata":    p.metadata(&group.metadata),
		"permissions": p.words(&group.entries),
	})
	return group
}

// definitions spreads "default" over the four kinds, so that it wins over an
// included file like any other single value.
func (p parser) definitions(node *yaml.Node) map[api.DefinitionKind]definitionSpec {
	var fallback definitionSpec
	stated := map[api.DefinitionKind]definitionSpec{}
	known := fields{"default": func(node *yaml.Node) { fallback = p.definitionRights(node) }}
	for _, kind := range definitionKinds {
		known[string(kind)] = func(node *yaml.Node) { stated[kind] = p.definitionRights(node) }
	}
	p.record(node, known)
	for _, kind := range definitionKinds {
		stated[kind] = stated[kind].over(fallback)
	}
	return stated
}

func (p parser) definitionRights(node *yaml.Node) definitionSpec {
	var rights definitionSpec
	var change word
	p.record(node, fields{
		"change": p.word(&change),
		"create": p.word(&rights.create),
		"update": p.word(&rights.update),
		"delete": p.word(&rights.delete),
		"list":   p.word(&rights.list),
	})
	return rights.over(definitionSpec{create: change, update: change, delete: change})
}
