package yamlfile

import (
	"fmt"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/internal/text/textfile"
)

// pastingFaults come with text that is copied from a page or a chat. A parser's
// messages do not name them, and most cannot be seen.
var pastingFaults = []struct {
	pattern       *regexp.Regexp
	cause, remedy string
}{
	{regexp.MustCompile("^```"), "this line is a Markdown fence", "keep only what is between the fences"},
	{regexp.MustCompile(`^ *\t\s*[^\s#]`), "this line is indented with a tab", "indent with spaces"},
	{regexp.MustCompile(`^ *(?:-|[\w -]+[:=])? *[^\PZ ]`), "this line has a no-break or other special space", "type a plain space in its place"},
}

// Pasted returns the first fault of pasting in the lines from one to another, or nil.
func Pasted(text []byte, from, to int) *Fault {
	lines := strings.Split(string(text), "\n")
	for line := max(from, 1); line <= min(to, len(lines)); line++ {
		for _, fault := range pastingFaults {
			if fault.pattern.MatchString(lines[line-1]) {
				return &Fault{Line: line, Cause: fault.cause, Remedy: fault.remedy}
			}
		}
	}
	return nil
}

var curlyQuoted = regexp.MustCompile(`^[“”„‘]|[“”]$`)

// PastedValue returns the first scalar without quotes, at or below a node, that pasting has
// made another text than it looks. It is nil if there is none.
func PastedValue(node *yaml.Node) *Fault {
	fault := func(cause, remedy string) *Fault {
		return &Fault{node.Line, node.Column, fmt.Sprintf("%.60s %s", textfile.Visible(node.Value), cause), remedy}
	}
	switch {
	case node.Kind != yaml.ScalarNode || node.Style != 0:
	case strings.TrimSpace(textfile.WithoutStrays(node.Value)) != node.Value:
		return fault("has a no-break space or another hidden character", "type it again, or put it in quotes if that is meant")
	case curlyQuoted.MatchString(node.Value):
		return fault("has curly quotes, which are part of the text", "type straight ones in their place, or around them if that is meant")
	}
	for _, child := range node.Content {
		if found := PastedValue(child); found != nil {
			return found
		}
	}
	return nil
}
