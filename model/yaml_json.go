package model

import (
	"encoding/json"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/internal/text/yamlfile"
	"github.com/remit-authz/remit/model/condition"
)

// condition reads a condition in its JSON form, written as YAML.
func (p parser) condition(into **condition.Condition) func(*yaml.Node) {
	return func(node *yaml.Node) {
		before := len(p.found.Problems)
		p.refusePasted(node)
		text, err := json.Marshal(p.jsonValue(node))
		if len(p.found.Problems) > before {
			return
		}
		if err == nil {
			*into, err = condition.Parse(text)
		}
		if err != nil {
			p.add(p.at(node), `a condition reads like {StringEquals: {resource.createdBy: "{{user.id}}"}}`, "%v", err)
		}
	}
}

func (p parser) metadata(into *condition.Attributes) func(*yaml.Node) {
	return func(node *yaml.Node) {
		p.refusePasted(node)
		*into = p.jsonObject(node)
	}
}

// refusePasted is for values that conditions compare: one that no attribute can equal passes
// every NotEquals.
func (p parser) refusePasted(node *yaml.Node) {
	if fault := yamlfile.PastedValue(node); fault != nil && p.refusesDoubt {
		p.add(Position{p.file, fault.Line, fault.Column}, fault.Remedy, "%s", fault.Cause)
	}
}

func (p parser) jsonObject(node *yaml.Node) condition.Attributes {
	object := condition.Attributes{}
	p.pairs(node, strings.Clone, func(key word, value *yaml.Node) { object[key.text] = p.jsonValue(value) })
	return object
}

func (p parser) jsonValue(node *yaml.Node) any {
	if node.Kind == yaml.MappingNode {
		return p.jsonObject(node)
	}
	if node.Kind == yaml.SequenceNode {
		items := make([]any, len(node.Content))
		for i, item := range node.Content {
			items[i] = p.jsonValue(item)
		}
		return items
	}
	value, ok := yamlfile.Scalar(node)
	if !ok {
		p.add(p.at(node), "write a plain decimal number, or put it in quotes", "%s is ambiguous", word{text: node.Value})
	}
	return value
}
