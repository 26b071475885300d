// Package yamlfile reads what catalogues, scenarios and config files share: one YAML
// document, with errors that name their cause, and its scalars.
package yamlfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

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

// pastingFaults come with text that is copied from a page or a chat. The YAML
// library's messages do not name them, and most cannot be seen.
var pastingFaults = []struct {
	pattern       *regexp.Regexp
	cause, remedy string
}{
	{regexp.MustCompile("^```"), "this line is a Markdown fence", "keep only what is between the fences"},
	{regexp.MustCompile(`^ *\t\s*[^\s#]`), "this line is indented with a tab", "indent with spaces"},
	{regexp.MustCompile(`^ *(?:-|[\w -]+:)? *[^\PZ ]`), "this line has a no-break or other special space", "type a plain space in its place"},
}

// Pasted returns the first fault of pasting in the lines from one to another, or nil. Some
// leave valid YAML that means something else.
func Pasted(text []byte, from, to int) *Fault {
	lines := strings.Split(string(text), "\n")
	for line := max(from, 1); line <= min(to, len(lines)); line++ {
		for _, fault := range pastingFaults {
			if fault.pattern.MatchString(lines[line-1]) {
				return &Fault{Line: line, Cause: "not valid YAML: " + fault.cause, Remedy: fault.remedy}
			}
		}
	}
	return nil
}

func syntaxFault(text []byte, err error) *Fault {
	parts := errorPattern.FindStringSubmatch(err.Error())
	reported, _ := strconv.Atoi(cmp.Or(parts[1], "1"))
	// The library may be a line off either way, and gives no number for the first.
	return cmp.Or(Pasted(text, reported-1, reported+1), &Fault{
		Line: reported, Cause: "not valid YAML: " + parts[2],
		Remedy: `near here, indent with spaces, close brackets and quotes, and quote what starts with "*" or "{{"`,
	})
}
