package spec

import (
	"encoding/json"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/internal/text/yamlfile"
	"github.com/remit-authz/remit/model/condition"
)

// parser reads one file. Each method here returns how to read a value into a place. A key with
// no value counts as left out.
type parser struct{ yamlfile.Reader }

func (p parser) word(into *word) func(*yaml.Node) {
	return func(node *yaml.Node) {
		if p.IsScalar(node) && !yamlfile.IsNull(node) {
			*into = p.Word(node)
		}
	}
}

func (p parser) words(into *[]word) func(*yaml.Node) {
	return func(node *yaml.Node) {
		for _, item := range yamlfile.Items(node) {
			if p.IsScalar(item) && !yamlfile.IsNull(item) {
				*into = append(*into, p.Word(item))
			}
		}
	}
}

func (p parser) flag(into *word) func(*yaml.Node) {
	return func(node *yaml.Node) {
		if !yamlfile.IsNull(node) {
			*into = word{Text: strconv.FormatBool(p.Flag(node)), At: p.Word(node).At}
		}
	}
}

func (p parser) metadata(into *condition.Attributes) func(*yaml.Node) {
	return func(node *yaml.Node) { *into = p.Attributes(node) }
}

// condition reads a condition in its JSON form, written as YAML.
func (p parser) condition(into **condition.Condition) func(*yaml.Node) {
	return func(node *yaml.Node) {
		before := len(p.Problems)
		text, err := json.Marshal(p.JSON(node))
		if len(p.Problems) > before {
			return
		}
		if err == nil {
			*into, err = condition.Parse(text)
		}
		if err != nil {
			p.Fault(node, `a condition reads like {StringEquals: {resource.createdBy: "{{user.id}}"}}`, "%v", err)
		}
	}
}
