package model

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/remit-authz/remit/internal/text/textfile"
)

// Limits on a catalogue with all that it includes.
const (
	// MaxCatalogBytes bounds the files together, as they are saved.
	MaxCatalogBytes = 1 << 20

	maxFiles        = 64
	maxIncludeDepth = 8
)

// Load compiles a shipped catalogue, or else the file at a path. An include is a
// shipped name, or a path from the including file. Files are read with read, which
// may be nil if there are none. The error is an *Error.
func Load(nameOrPath string, read func(path string) ([]byte, error)) (*Catalog, error) {
	l := loader{report: report{refusesDoubt: true}, read: read, seen: map[origin]bool{}}
	if !l.load(locate(nameOrPath, "."), Position{File: nameOrPath}, nil) {
		return nil, l.err()
	}
	return compile(l.sources, l.specs, &l.report)
}

// compile runs the stages after parsing. The files come in the order of merging.
func compile(sources []source, specs []*spec, problems *report) (*Catalog, error) {
	merged := merge(specs, problems)
	root := sources[len(sources)-1].Name
	if !merged.name.stated() {
		merged.name = word{strings.TrimSuffix(root, filepath.Ext(root)), Position{root, 1, 1}}
	}
	catalog := resolve(merged, problems)
	if catalog == nil {
		return nil, problems.err()
	}
	relations := layOut(catalog, merged, problems)
	if !problems.failed() {
		catalog.DSL = emit(catalog, relations)
		validateDSL(catalog.DSL, merged.name.at, problems)
	}
	if problems.failed() {
		return nil, problems.err()
	}
	catalog.sources = sources
	return catalog, nil
}

// origin is where a file comes from: a shipped name, or a clean path.
type origin struct {
	name    string
	shipped bool
}

func locate(nameOrPath, directory string) origin {
	if name := strings.ToLower(nameOrPath); slices.Contains(Shipped(), name) {
		return origin{name, true}
	}
	if filepath.IsAbs(nameOrPath) {
		directory = ""
	}
	return origin{name: filepath.Join(directory, nameOrPath)}
}

// loader lists a file after all that it includes, and each file once.
type loader struct {
	report
	read    func(path string) ([]byte, error)
	seen    map[origin]bool
	bytes   int
	sources []source
	specs   []*spec
}

// load reports whether the file and its includes could all be parsed. If not, later
// stages would only blame the names that the missing part defines.
func (l *loader) load(file origin, namedAt Position, includers []origin) bool {
	switch {
	case slices.Contains(includers, file):
		l.add(namedAt, "move what the files share into one that includes neither", "%q includes itself", file.name)
		return false
	case l.seen[file]:
		return true
	case len(includers) > maxIncludeDepth:
		l.add(namedAt, "include it from a file nearer the top", "includes are nested more than %d deep", maxIncludeDepth)
		return false
	case len(l.seen) == maxFiles:
		l.add(namedAt, "join some of them", "the catalogue has more than %d files", maxFiles)
		return false
	}
	l.seen[file] = true

	text, ok := l.text(file, namedAt)
	if !ok {
		return false
	}
	before := len(l.found.Problems)
	parsed := parse(file.name, text, &l.report)
	if len(l.found.Problems) > before {
		if format := textfile.OpenFGAFormat(text); format != "" {
			l.found.Problems = l.found.Problems[:before]
			l.add(Position{File: file.name}, `Remit takes a catalogue of scopes, resources and roles, in YAML that starts with "version: 1", `+
				"and compiles the model from that", "this is %s, not a catalogue", format)
			return false
		}
	}
	if parsed == nil {
		return false
	}
	for _, include := range parsed.include {
		ok = l.load(locate(include.text, filepath.Dir(file.name)), include.at, append(includers, file)) && ok
	}
	l.sources = append(l.sources, source{filepath.Base(file.name), string(text)})
	l.specs = append(l.specs, parsed)
	return ok
}

func (l *loader) text(file origin, namedAt Position) ([]byte, bool) {
	saved, err := l.open(file)
	if err != nil {
		suggestion := "name a file, or a shipped catalogue: " + strings.Join(Shipped(), ", ")
		if near := Suggest(filepath.Base(file.name), Shipped()); near != "" {
			suggestion = fmt.Sprintf("did you mean %q?", near)
		}
		l.add(namedAt, suggestion, "cannot read %q: %v", file.name, err)
		l.found.causes = append(l.found.causes, err)
		return nil, false
	}
	if l.bytes += len(saved); l.bytes > MaxCatalogBytes {
		l.add(namedAt, "leave what tenants define to run-time definitions",
			"the catalogue and its includes are larger than %d bytes", MaxCatalogBytes)
		return nil, false
	}
	text, err := textfile.Decode(saved)
	if fault := (*textfile.Error)(nil); errors.As(err, &fault) {
		l.add(Position{File: file.name, Line: fault.Line}, fault.Cause, "the text cannot be read")
	}
	return text, err == nil
}

func (l *loader) open(file origin) ([]byte, error) {
	switch {
	case file.shipped:
		return readShipped(file.name)
	case l.read == nil:
		return nil, errors.New("only shipped catalogues can be used here")
	}
	return l.read(file.name)
}
