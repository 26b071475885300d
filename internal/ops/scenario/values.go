package scenario

import (
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/text/yamlfile"
)

// text returns a value as it is written, so that the id 007 keeps its zeros.
func (r *reader) text(node *yaml.Node) string {
	switch {
	case node == nil:
		return ""
	case node.Kind == yaml.MappingNode:
		r.fault(node, `leave out the space after ":", or put the text in quotes`, "expected one value, not a mapping")
	case node.Kind != yaml.ScalarNode:
		r.fault(node, "write it without brackets or a dash", "expected one value, not a list")
	case node.Value == "":
		r.fault(node, "write one, or leave the key out", "a value is missing")
	}
	return node.Value
}

// items returns the nodes of a list, for which a single value may stand.
func items(node *yaml.Node) []*yaml.Node {
	switch {
	case node == nil:
		return nil
	case node.Kind == yaml.SequenceNode:
		return node.Content
	}
	return []*yaml.Node{node}
}

// some is items for a list that would test nothing if it were empty.
func (r *reader) some(node *yaml.Node) []*yaml.Node {
	if node != nil && len(items(node)) == 0 {
		r.fault(node, "name at least one", "the list is empty")
	}
	return items(node)
}

func (r *reader) texts(node *yaml.Node) (texts []string) {
	for _, item := range items(node) {
		texts = append(texts, r.text(item))
	}
	return texts
}

func (r *reader) flag(node *yaml.Node) (value bool) {
	if node != nil && (yamlfile.IsNull(node) || node.Decode(&value) != nil) {
		r.fault(node, "write true or false, without quotes", "expected true or false")
	}
	return value
}

func (r *reader) object(node *yaml.Node) api.Object {
	text := r.text(node)
	kind, id, _ := strings.Cut(text, ":")
	if text != "" && (kind == "" || id == "") {
		r.fault(node, "write it as type:id", "%q is not an object", text)
	}
	return api.Object{Type: kind, ID: id}
}

// duration reads what time.ParseDuration does, or whole days.
func (r *reader) duration(node *yaml.Node) time.Duration {
	text := r.text(node)
	if days, ok := strings.CutSuffix(text, "d"); ok {
		if n, err := strconv.ParseInt(days, 10, 32); err == nil {
			text = strconv.FormatInt(n*24, 10) + "h"
		}
	}
	duration, err := time.ParseDuration(text)
	if err != nil && text != "" {
		r.fault(node, "write it as in 90s, 1h30m or 7d", "%q is not a duration", node.Value)
	}
	return duration
}

// attributes reads a mapping as a JSON object.
func (r *reader) attributes(node *yaml.Node) api.Attributes {
	object := api.Attributes{}
	r.pairs(node, func(key, value *yaml.Node) { object[key.Value] = r.jsonValue(value) })
	return object
}

func (r *reader) jsonValue(node *yaml.Node) any {
	switch node.Kind {
	case yaml.MappingNode:
		return r.attributes(node)
	case yaml.SequenceNode:
		values := make([]any, len(node.Content))
		for i, item := range node.Content {
			values[i] = r.jsonValue(item)
		}
		return values
	}
	if fault := yamlfile.PastedValue(node); fault != nil {
		r.fault(node, fault.Remedy, "%s", fault.Cause)
	}
	value, ok := yamlfile.Scalar(node)
	if !ok {
		r.fault(node, "write a plain decimal number, or put it in quotes", "%q is ambiguous", node.Value)
	}
	return value
}
