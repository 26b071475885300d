package model

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
)

var yamlErrorPattern = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)$`)

// pastingFaults come with text that is copied from a page or a chat. The YAML
// library's messages do not name them, and most cannot be seen.
var pastingFaults = []struct {
	pattern       *regexp.Regexp
	cause, remedy string
}{
	{regexp.MustCompile("^```"), "this line is a Markdown fence", "keep only what is between the fences"},
	{regexp.MustCompile(`^ *\t\s*[^\s#]`), "this line is indented with a tab", "indent with spaces"},
	{regexp.MustCompile(`^ *(?:-|[\w -]+:)?[^\PZ ]`), "this line has a no-break or other special space", "type a plain space in its place"},
}

func (p parser) syntaxError(text []byte, err error) {
	parts := yamlErrorPattern.FindStringSubmatch(err.Error())
	reported, _ := strconv.Atoi(cmp.Or(parts[1], "0"))
	// The library may be a line off either way, and gives no number for the first.
	lines := strings.Split(string(text), "\n")
	for line := max(reported-1, 1); line <= min(reported+1, len(lines)); line++ {
		for _, fault := range pastingFaults {
			if fault.pattern.MatchString(lines[line-1]) {
				p.add(Position{File: p.file, Line: line}, fault.remedy, "not valid YAML: %s", fault.cause)
				return
			}
		}
	}
	p.add(Position{File: p.file, Line: reported},
		`near here, indent with spaces, close brackets and quotes, and quote what starts with "*" or "{{"`,
		"not valid YAML: %s", parts[2])
}
