// Package scenario reads YAML files of objects, grants and expected answers, and plays
// them against a Remit through its HTTP API. docs/scenarios.md has the format.
//
// It may import auth, text, model and api.
package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/remit-authz/remit/internal/text/textfile"
	"github.com/remit-authz/remit/internal/text/yamlfile"
	"github.com/remit-authz/remit/model"
)

// Limits on one file.
const (
	maxBytes    = 1 << 20
	maxCalls    = 100_000
	maxProblems = 100
)

// Scenario is one file, as the calls that it stands for.
type Scenario struct {
	File string
	// Catalog is the shipped name or the path that the file asks for, if any.
	Catalog string

	setup, steps []call
}

// Load reads the named files, and the YAML files in and below the named directories.
// The error has a line for each fault of each file. Finding no file is an error.
func Load(paths ...string) ([]*Scenario, error) {
	var scenarios []*Scenario
	var faults []error
	for _, path := range paths {
		files, err := find(path)
		faults = append(faults, err)
		for _, file := range files {
			scenario, err := read(file)
			scenarios, faults = append(scenarios, scenario), append(faults, err)
		}
	}
	if err := errors.Join(faults...); err != nil {
		return nil, err
	}
	return scenarios, nil
}

func find(path string) (files []string, err error) {
	switch info, err := os.Stat(path); {
	case err != nil:
		return nil, err
	case !info.IsDir():
		return []string{path}, nil
	}
	err = fs.WalkDir(os.DirFS(path), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return fmt.Errorf("in %s: %w", path, err)
		}
		hidden := name != "." && strings.HasPrefix(entry.Name(), ".")
		if hidden && entry.IsDir() {
			return fs.SkipDir
		}
		if !hidden && !entry.IsDir() && slices.Contains([]string{".yaml", ".yml"}, strings.ToLower(filepath.Ext(name))) {
			files = append(files, filepath.Join(path, name))
		}
		return nil
	})
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("%s: nothing to test; the directory has no .yaml or .yml file", path)
	}
	return files, err
}

func read(path string) (*Scenario, error) {
	file, err := os.Open(filepath.Clean(path))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	saved, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err != nil {
		return nil, err
	}
	return Parse(path, saved)
}

// Parse reads the bytes of a file as it was saved. The error has a line for each fault.
func Parse(path string, saved []byte) (*Scenario, error) {
	if len(saved) > maxBytes {
		return nil, fmt.Errorf("%s: the file is larger than %d bytes; split it", path, maxBytes)
	}
	p := newParser(path)
	text, ok := p.Decode(path, saved)
	if ok {
		if root, ok := p.Document(text); ok {
			p.scenario(cmp.Or(root, &yaml.Node{Kind: yaml.MappingNode, Line: 1, Column: 1}))
		}
	}
	if p.Failed() {
		if format := textfile.OpenFGAFormat(text); format != "" {
			return nil, fmt.Errorf("%s: this is %s, not a scenario; Remit takes YAML with objects, grants and steps", path, format)
		}
		return nil, errors.New(yamlfile.Lines(p.Sorted(), p.Truncated))
	}
	return &p.result, nil
}

// locateCatalog resolves what a file calls its catalogue, as an include would.
func locateCatalog(nameOrPath, file string) string {
	shipped := func(name string) bool { return slices.Contains(model.Shipped(), strings.ToLower(name)) }
	if shipped(nameOrPath) || filepath.IsAbs(nameOrPath) {
		return nameOrPath
	}
	path := filepath.Join(filepath.Dir(file), nameOrPath)
	if shipped(path) {
		return "./" + path
	}
	return path
}
