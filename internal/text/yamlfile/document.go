// Package yamlfile reads what catalogues, scenarios and config files share: one YAML document,
// with errors that name their place and their cause.
//
// It may import the other packages in text.
package yamlfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"

	"go.yaml.in/yaml/v3"
)

// Fault is why a file is not one YAML document.
type Fault struct {
	// Line and Column count from 1. Column is 0 if it is not known.
	Line, Column  int
	Cause, Remedy string
}

func (f *Fault) Error() string { return fmt.Sprintf("line %d: %s; %s", f.Line, f.Cause, f.Remedy) }

// Document returns the root of a text's one document, or nil if it has none. Empty documents
// do not count. ifSecond is the remedy for a second one.
func Document(text []byte, ifSecond string) (root *yaml.Node, _ *Fault) {
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, syntaxFault(text, err)
		case IsNull(document.Content[0]):
		case root != nil:
			return nil, &Fault{document.Line, document.Column, "a second YAML document starts here", ifSecond}
		default:
			root = document.Content[0]
		}
	}
}

// IsNull reports whether a node is nil, or has no value.
func IsNull(node *yaml.Node) bool {
	return node == nil || node.Kind == yaml.ScalarNode && node.ShortTag() == "!!null"
}

var errorPattern = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)$`)

func syntaxFault(text []byte, err error) *Fault {
	parts := errorPattern.FindStringSubmatch(err.Error())
	reported, _ := strconv.Atoi(cmp.Or(parts[1], "1"))
	// The library may be a line off either way, and gives no number for the first.
	fault := cmp.Or(Pasted(text, reported-1, reported+1), &Fault{
		Line: reported, Cause: parts[2],
		Remedy: `near here, indent with spaces, close brackets and quotes, and quote what starts with "*" or "{{"`,
	})
	fault.Cause = "not valid YAML: " + fault.Cause
	return fault
}
