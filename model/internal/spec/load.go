package spec

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/remit-authz/remit/internal/text/names"
	"github.com/remit-authz/remit/internal/text/textfile"
	"github.com/remit-authz/remit/internal/text/yamlfile"
)

// Limits on a catalogue with all that it includes.
const (
	// MaxBytes bounds the files together, as they are saved.
	MaxBytes = 1 << 20

	maxFiles        = 64
	maxIncludeDepth = 8
)

// origin is where a file comes from: a shipped name, or a clean path.
type origin struct {
	name    string
	shipped bool
}

func (l *Loader) locate(nameOrPath, directory string) origin {
	if name := strings.ToLower(nameOrPath); slices.Contains(l.Shipped, name) {
		return origin{name, true}
	}
	if filepath.IsAbs(nameOrPath) {
		directory = ""
	}
	return origin{name: filepath.Join(directory, nameOrPath)}
}

// Loader lists a file after all that it includes, and each file once.
type Loader struct {
	*yamlfile.Report
	// Shipped are the names that ReadShipped takes. Read takes a path, and may be nil.
	Shipped           []string
	ReadShipped, Read func(string) ([]byte, error)

	Files      []File
	ReadErrors []error

	seen  map[origin]bool
	bytes int
}

// Load reports whether a catalogue and its includes could all be parsed. If not, later
// stages would only blame the names that the missing part defines.
func (l *Loader) Load(nameOrPath string) bool {
	l.seen = map[origin]bool{}
	return l.load(l.locate(nameOrPath, "."), yamlfile.Position{File: nameOrPath}, nil)
}

func (l *Loader) load(file origin, namedAt yamlfile.Position, includers []origin) bool {
	switch {
	case slices.Contains(includers, file):
		l.Add(namedAt, "move what the files share into one that includes neither", "%q includes itself", file.name)
		return false
	case l.seen[file]:
		return true
	case len(includers) > maxIncludeDepth:
		l.Add(namedAt, "include it from a file nearer the top", "includes are nested more than %d deep", maxIncludeDepth)
		return false
	case len(l.seen) == maxFiles:
		l.Add(namedAt, "join some of them", "the catalogue has more than %d files", maxFiles)
		return false
	}
	l.seen[file] = true

	text, ok := l.text(file, namedAt)
	if !ok {
		return false
	}
	before := len(l.Problems)
	parsed := Parse(file.name, text, l.Report)
	if len(l.Problems) > before {
		if format := textfile.OpenFGAFormat(text); format != "" {
			l.Problems = l.Problems[:before]
			l.Add(yamlfile.Position{File: file.name}, `Remit takes a catalogue of scopes, resources and roles, in YAML that starts with "version: 1", `+
				"and compiles the model from that", "this is %s, not a catalogue", format)
			return false
		}
	}
	if parsed == nil {
		return false
	}
	for _, include := range parsed.include {
		ok = l.load(l.locate(include.Text, filepath.Dir(file.name)), include.At, append(includers, file)) && ok
	}
	l.Files = append(l.Files, File{filepath.Base(file.name), string(text), parsed})
	return ok
}

func (l *Loader) text(file origin, namedAt yamlfile.Position) ([]byte, bool) {
	saved, err := l.open(file)
	if err != nil {
		suggestion := "name a file, or a shipped catalogue: " + strings.Join(l.Shipped, ", ")
		if near := names.Suggest(filepath.Base(file.name), l.Shipped); near != "" {
			suggestion = fmt.Sprintf("did you mean %q?", near)
		}
		l.Add(namedAt, suggestion, "cannot read %q: %v", file.name, err)
		l.ReadErrors = append(l.ReadErrors, err)
		return nil, false
	}
	if l.bytes += len(saved); l.bytes > MaxBytes {
		l.Add(namedAt, "leave what tenants define to run-time definitions",
			"the catalogue and its includes are larger than %d bytes", MaxBytes)
		return nil, false
	}
	return l.Decode(file.name, saved)
}

func (l *Loader) open(file origin) ([]byte, error) {
	switch {
	case file.shipped:
		return l.ReadShipped(file.name)
	case l.Read == nil:
		return nil, errors.New("only shipped catalogues can be used here")
	}
	return l.Read(file.name)
}
