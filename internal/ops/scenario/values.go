package scenario

import (
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/text/yamlfile"
)

// record returns the values of a mapping with fixed keys.
func (p *parser) record(node *yaml.Node, keys ...string) map[string]*yaml.Node {
	values, known := map[string]*yaml.Node{}, yamlfile.Fields{}
	for _, key := range keys {
		known[key] = func(value *yaml.Node) { values[key] = value }
	}
	p.Record(node, known)
	return values
}

func (p *parser) pairs(node *yaml.Node, visit func(key, value *yaml.Node)) {
	p.Pairs(node, strings.Clone, visit)
}

// text returns a value as it is written, so that the id 007 keeps its zeros.
func (p *parser) text(node *yaml.Node) string {
	if node == nil {
		return ""
	}
	if p.IsScalar(node) && node.Value == "" {
		p.Fault(node, "write one, or leave the key out", "a value is missing")
	}
	return node.Value
}

func (p *parser) oneOf(node *yaml.Node, what string, valid []string) string {
	if p.text(node) == "" {
		return ""
	}
	return p.OneOf(p.Word(node), what, valid)
}

// some is items for a list that would test nothing if it were empty.
func (p *parser) some(node *yaml.Node) []*yaml.Node {
	if node != nil && len(yamlfile.Items(node)) == 0 {
		p.Fault(node, "name at least one", "the list is empty")
	}
	return yamlfile.Items(node)
}

func (p *parser) texts(node *yaml.Node) (texts []string) {
	for _, item := range yamlfile.Items(node) {
		texts = append(texts, p.text(item))
	}
	return texts
}

func (p *parser) object(node *yaml.Node) api.Object {
	text := p.text(node)
	kind, id, _ := strings.Cut(text, ":")
	if text != "" && (kind == "" || id == "") {
		p.Fault(node, "write it as type:id", "%q is not an object", text)
	}
	return api.Object{Type: kind, ID: id}
}

// duration reads what time.ParseDuration does, or whole days.
func (p *parser) duration(node *yaml.Node) time.Duration {
	text := p.text(node)
	if days, ok := strings.CutSuffix(text, "d"); ok {
		if n, err := strconv.ParseInt(days, 10, 32); err == nil {
			text = strconv.FormatInt(n*24, 10) + "h"
		}
	}
	duration, err := time.ParseDuration(text)
	if err != nil && text != "" {
		p.Fault(node, "write it as in 90s, 1h30m or 7d", "%q is not a duration", node.Value)
	}
	return duration
}
