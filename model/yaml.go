package model

import (
	"maps"
	"slices"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/internal/text/yamlfile"
)

const maxYAMLDepth = 64

// parser reads the YAML nodes of one file. What has the wrong shape is reported and
// read as empty.
type parser struct {
	*report
	file string
}

// fields says how to read the value of each key that a mapping may have.
type fields map[string]func(*yaml.Node)

func (p parser) at(node *yaml.Node) Position { return Position{p.file, node.Line, node.Column} }

// document returns the file's one document, or nil if it cannot be read any further.
func (p parser) document(text []byte) *yaml.Node {
	root, fault := yamlfile.Document(text, `keep one to a file, and join them with "include"`)
	switch {
	case fault != nil:
		p.add(Position{p.file, fault.Line, fault.Column}, fault.Remedy, "%s", fault.Cause)
	case root == nil:
		p.add(Position{p.file, 1, 1}, `start it with "version: 1"`, "the file is empty")
	case p.plain(root, 0):
		return root
	}
	return nil
}

// plain refuses aliases and deep nesting, with which a small file could cost much.
func (p parser) plain(node *yaml.Node, depth int) bool {
	switch {
	case node.Kind == yaml.AliasNode:
		p.add(p.at(node), `share entries through a group, "extends" or "also_on"`, "YAML aliases are not supported")
		return false
	case depth > maxYAMLDepth:
		p.add(p.at(node), "flatten it", "this is nested more than %d deep", maxYAMLDepth)
		return false
	}
	plain := true
	for _, child := range node.Content {
		plain = p.plain(child, depth+1) && plain
	}
	return plain
}

// pairs visits a mapping in order. Two keys with the same identity are an error.
func (p parser) pairs(node *yaml.Node, identity func(string) string, visit func(key word, value *yaml.Node)) {
	if node.Kind != yaml.MappingNode {
		if !yamlfile.IsNull(node) {
			p.add(p.at(node), `write "key: value" lines`, "expected a mapping")
		}
		return
	}
	seen := map[string]word{}
	for pair := range slices.Chunk(node.Content, 2) {
		key := word{pair[0].Value, p.at(pair[0])}
		if pair[0].Kind != yaml.ScalarNode {
			p.add(p.at(node), `put a reference in quotes, as in "{{user.id}}"`, "a key must be plain text")
		} else if first, repeated := seen[identity(key.text)]; repeated {
			p.add(key.at, "join the two, or rename one", "%s repeats %s of line %d", key, first, first.at.Line)
		} else {
			seen[identity(key.text)] = key
			visit(key, pair[1])
		}
	}
}

// record reads a mapping with fixed keys, in any spelling.
func (p parser) record(node *yaml.Node, known fields) {
	keys := slices.Sorted(maps.Keys(known))
	p.pairs(node, Fold, func(key word, value *yaml.Node) {
		if i := slices.IndexFunc(keys, func(k string) bool { return Fold(k) == Fold(key.text) }); i >= 0 {
			known[keys[i]](value)
			return
		}
		p.unknown("key", key, keys)
		// Reading it as what was meant spares the author the errors that would follow.
		if meant := Suggest(key.text, keys); meant != "" {
			known[meant](value)
		}
	})
}

func (p parser) word(into *word) func(*yaml.Node) {
	return func(node *yaml.Node) {
		switch {
		case node.Kind == yaml.MappingNode:
			p.add(p.at(node), `leave out the space after ":", or put the text in quotes`, "expected one value, not a mapping")
		case node.Kind != yaml.ScalarNode:
			p.add(p.at(node), "write it without brackets or a dash", "expected one value, not a list")
		case !yamlfile.IsNull(node):
			*into = word{node.Value, p.at(node)}
		}
	}
}

// words reads a list, for which a single value may stand.
func (p parser) words(into *[]word) func(*yaml.Node) {
	return func(node *yaml.Node) {
		items := node.Content
		if node.Kind != yaml.SequenceNode {
			items = []*yaml.Node{node}
		}
		for _, item := range items {
			var w word
			if p.word(&w)(item); w.stated() {
				*into = append(*into, w)
			}
		}
	}
}

func (p parser) flag(into *word) func(*yaml.Node) {
	return func(node *yaml.Node) {
		var value bool
		if node.Decode(&value) != nil {
			p.add(p.at(node), "write true or false, without quotes", "expected true or false")
		} else if !yamlfile.IsNull(node) {
			*into = word{strconv.FormatBool(value), p.at(node)}
		}
	}
}
