package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/internal/text/yamlfile"
	"github.com/remit-authz/remit/model"
)

const (
	maxDepth    = 64
	maxProblems = 100
)

// reader reads the YAML nodes of one file. A node of the wrong shape is reported and
// read as empty; a nil one, which stands for a key that was left out, is just empty.
type reader struct {
	file  string
	found model.Error
}

func (r *reader) fault(at *yaml.Node, suggestion, format string, args ...any) {
	problem := model.Problem{
		Position:   model.Position{File: r.file, Line: at.Line, Column: at.Column},
		Message:    fmt.Sprintf(format, args...),
		Suggestion: suggestion,
	}
	switch {
	case len(r.found.Problems) == maxProblems:
		r.found.Truncated = true
	case !slices.Contains(r.found.Problems, problem):
		r.found.Problems = append(r.found.Problems, problem)
	}
}

func (r *reader) err() error {
	if len(r.found.Problems) == 0 {
		return nil
	}
	slices.SortStableFunc(r.found.Problems, func(a, b model.Problem) int {
		return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
	})
	return &r.found
}

// document returns the file's one document, or nil if it cannot be read any further.
func (r *reader) document(text []byte) *yaml.Node {
	root, fault := yamlfile.Document(text, "keep one scenario to a file")
	switch {
	case fault != nil:
		r.fault(&yaml.Node{Line: fault.Line, Column: fault.Column}, fault.Remedy, "%s", fault.Cause)
	case root == nil:
		return &yaml.Node{Kind: yaml.MappingNode, Line: 1, Column: 1}
	case r.plain(root, 0):
		return root
	}
	return nil
}

// plain refuses aliases and deep nesting, with which a small file could cost much.
func (r *reader) plain(node *yaml.Node, depth int) bool {
	switch {
	case node.Kind == yaml.AliasNode:
		r.fault(node, "write the value out", "YAML aliases are not supported")
		return false
	case depth > maxDepth:
		r.fault(node, "flatten it", "this is nested more than %d deep", maxDepth)
		return false
	}
	return !slices.ContainsFunc(node.Content, func(child *yaml.Node) bool { return !r.plain(child, depth+1) })
}

// pairs visits a mapping in order.
func (r *reader) pairs(node *yaml.Node, visit func(key, value *yaml.Node)) {
	if yamlfile.IsNull(node) {
		return
	}
	if node.Kind != yaml.MappingNode {
		r.fault(node, `write "key: value", with a space after the colon`, "expected a mapping")
		return
	}
	lines := map[string]int{}
	for pair := range slices.Chunk(node.Content, 2) {
		key := pair[0]
		if key.Kind != yaml.ScalarNode {
			r.fault(node, `put a reference in quotes, as in "{{user.id}}"`, "a key must be plain text")
		} else if first, repeated := lines[key.Value]; repeated {
			r.fault(key, "join the two", "%q repeats the key of line %d", key.Value, first)
		} else {
			lines[key.Value] = key.Line
			visit(key, pair[1])
		}
	}
}

// record reads a mapping with fixed keys, in any spelling.
func (r *reader) record(node *yaml.Node, keys ...string) map[string]*yaml.Node {
	values := map[string]*yaml.Node{}
	r.pairs(node, func(key, value *yaml.Node) {
		switch name := r.oneOf(key, "key", keys); {
		case name == "":
		case values[name] != nil:
			r.fault(key, "join the two", "%q repeats the key of line %d", key.Value, values[name].Line)
		default:
			values[name] = value
		}
	})
	return values
}

// oneOf returns the valid word that a node spells. A misspelling is reported and then
// read as what was meant, which spares the author the errors that would follow.
func (r *reader) oneOf(node *yaml.Node, what string, valid []string) string {
	text := r.text(node)
	if word := spelledAs(text, valid); word != "" || text == "" {
		return word
	}
	meant := model.Suggest(text, valid)
	r.fault(node, didYouMean(meant, "use one of: "+strings.Join(valid, ", ")), "unknown %s %q", what, text)
	return meant
}

func spelledAs(text string, valid []string) string {
	if i := slices.IndexFunc(valid, func(word string) bool { return model.Fold(word) == model.Fold(text) }); i >= 0 {
		return valid[i]
	}
	return ""
}

func didYouMean(meant, otherwise string) string {
	if meant == "" {
		return otherwise
	}
	return fmt.Sprintf("did you mean %q?", meant)
}
