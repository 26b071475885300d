package yamlfile

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/internal/text/names"
	"github.com/remit-authz/remit/internal/text/textfile"
)

const maxDepth = 64

// Reader reads the nodes of one file. A node of the wrong shape is reported and read as
// empty; a nil one, which stands for a key that was left out, is just empty.
type Reader struct {
	*Report
	File string
	// IfSecondDocument and IfAlias are the format's remedies. Repeats words a repeated key,
	// given the key, the first one and its line.
	IfSecondDocument, IfAlias, Repeats string
}

// Word returns a node's text with its position.
func (r Reader) Word(node *yaml.Node) Word {
	return Word{node.Value, Position{r.File, node.Line, node.Column}}
}

// Fault reports a problem at a node.
func (r Reader) Fault(at *yaml.Node, suggestion, format string, args ...any) {
	r.Add(r.Word(at).At, suggestion, format, args...)
}

func (r Reader) report(fault *Fault) {
	r.Add(Position{r.File, fault.Line, fault.Column}, fault.Remedy, "%s", fault.Cause)
}

// Decode returns the text of a file as it was saved, unless it is not text.
func (r *Report) Decode(file string, saved []byte) (text []byte, ok bool) {
	text, err := textfile.Decode(saved)
	if fault, bad := errors.AsType[*textfile.Error](err); bad {
		r.Add(Position{File: file, Line: fault.Line}, fault.Cause, "the text cannot be read")
	}
	return text, err == nil
}

// Document returns the file's one document, which is nil if it is empty, unless it cannot be
// read any further.
func (r Reader) Document(text []byte) (root *yaml.Node, ok bool) {
	root, fault := Document(text, r.IfSecondDocument)
	if fault != nil {
		r.report(fault)
	}
	return root, fault == nil && (root == nil || r.isPlain(root, 0))
}

// isPlain refuses aliases and deep nesting, with which a small file could cost much.
func (r Reader) isPlain(node *yaml.Node, depth int) bool {
	switch {
	case node.Kind == yaml.AliasNode:
		r.Fault(node, r.IfAlias, "YAML aliases are not supported")
		return false
	case depth > maxDepth:
		r.Fault(node, "flatten it", "this is nested more than %d deep", maxDepth)
		return false
	}
	plain := true
	for _, child := range node.Content {
		plain = r.isPlain(child, depth+1) && plain
	}
	return plain
}

// Pairs visits a mapping in order. Two keys with the same identity are an error.
func (r Reader) Pairs(node *yaml.Node, identity func(string) string, visit func(key, value *yaml.Node)) {
	if IsNull(node) {
		return
	}
	if node.Kind != yaml.MappingNode {
		r.Fault(node, `write "key: value", with a space after the colon`, "expected a mapping")
		return
	}
	seen := map[string]*yaml.Node{}
	for pair := range slices.Chunk(node.Content, 2) {
		if key := pair[0]; key.Kind != yaml.ScalarNode {
			r.Fault(node, `put a reference in quotes, as in "{{user.id}}"`, "a key must be plain text")
		} else if first := seen[identity(key.Value)]; first != nil {
			r.Fault(key, "join the two, or rename one", r.Repeats, r.Word(key), r.Word(first), first.Line)
		} else {
			seen[identity(key.Value)] = key
			visit(key, pair[1])
		}
	}
}

// Fields says how to read the value of each key that a mapping may have.
type Fields map[string]func(*yaml.Node)

// Record reads a mapping with fixed keys, in any spelling.
func (r Reader) Record(node *yaml.Node, known Fields) {
	keys := slices.Sorted(maps.Keys(known))
	r.Pairs(node, names.Fold, func(key, value *yaml.Node) {
		if name := r.OneOf(r.Word(key), "key", keys); name != "" {
			known[name](value)
		}
	})
}

// OneOf returns the valid word that another spells. A misspelling is reported and then
// read as what was meant, if anything, which spares the author the errors that would follow.
func (r Reader) OneOf(word Word, what string, valid []string) string {
	if name := names.SpelledAs(word.Text, valid); name != "" {
		return name
	}
	r.Unknown(what, word, valid)
	return names.Suggest(word.Text, valid)
}

// IsScalar reports whether a node is one value, and says so if it is not.
func (r Reader) IsScalar(node *yaml.Node) bool {
	if node.Kind == yaml.MappingNode {
		r.Fault(node, `leave out the space after ":", or put the text in quotes`, "expected one value, not a mapping")
	} else if node.Kind != yaml.ScalarNode {
		r.Fault(node, "write it without brackets or a dash", "expected one value, not a list")
	}
	return node.Kind == yaml.ScalarNode
}

// Items returns the nodes of a list, for which a single value may stand.
func Items(node *yaml.Node) []*yaml.Node {
	switch {
	case node == nil:
		return nil
	case node.Kind == yaml.SequenceNode:
		return node.Content
	}
	return []*yaml.Node{node}
}

// Flag reads true or false.
func (r Reader) Flag(node *yaml.Node) (value bool) {
	if node != nil && (IsNull(node) || node.Decode(&value) != nil) {
		r.Fault(node, "write true or false, without quotes", "expected true or false")
	}
	return value
}

// Attributes reads a mapping as a JSON object.
func (r Reader) Attributes(node *yaml.Node) map[string]any {
	object := map[string]any{}
	r.Pairs(node, strings.Clone, func(key, value *yaml.Node) {
		r.refusePasted(key)
		object[key.Value] = r.JSON(value)
	})
	return object
}

// JSON returns what encoding/json would, with a number as a json.Number so that it loses no digits.
func (r Reader) JSON(node *yaml.Node) any {
	switch node.Kind {
	case yaml.MappingNode:
		return r.Attributes(node)
	case yaml.SequenceNode:
		items := make([]any, len(node.Content))
		for i, item := range node.Content {
			items[i] = r.JSON(item)
		}
		return items
	}
	r.refusePasted(node)
	switch node.ShortTag() {
	case "!!null":
		return nil
	case "!!bool":
		return strings.EqualFold(node.Value, "true")
	case "!!int", "!!float":
		// YAML reads 010 as eight, which is not what an id or an amount means by it.
		if _, err := json.Marshal(json.Number(node.Value)); err != nil {
			r.Fault(node, "write a plain decimal number, or put it in quotes", "%s is ambiguous", r.Word(node))
		}
		return json.Number(node.Value)
	}
	return node.Value
}

// refusePasted is for values that conditions compare: one that no attribute can equal passes
// every NotEquals.
func (r Reader) refusePasted(node *yaml.Node) {
	if fault := PastedValue(node); fault != nil && !r.Lenient {
		r.report(fault)
	}
}
