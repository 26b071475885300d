package model

import (
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/remit-authz/remit/internal/text/yamlfile"
	"github.com/remit-authz/remit/model/internal/spec"
)

// MaxCatalogBytes bounds the files of a catalogue together, as they are saved.
const MaxCatalogBytes = spec.MaxBytes

//go:embed catalogs/*.yaml
var shippedFiles embed.FS

// Shipped returns the names of the catalogues in the binary, sorted.
func Shipped() []string {
	return []string{"collaboration", "documents", "grant", "platform", "platform-teams", "saas", "workloads"}
}

func readShipped(name string) ([]byte, error) {
	return shippedFiles.ReadFile("catalogs/" + name + ".yaml")
}

// Load compiles a shipped catalogue, or else the file at a path. An include is a
// shipped name, or a path from the including file. Files are read with read, which
// may be nil if there are none. The error is an *Error.
func Load(nameOrPath string, read func(path string) ([]byte, error)) (*Catalog, error) {
	problems := &yamlfile.Report{Limit: maxProblems}
	loader := spec.Loader{Report: problems, Shipped: Shipped(), ReadShipped: readShipped, Read: read}
	if !loader.Load(nameOrPath) {
		return nil, newError(problems, loader.ReadErrors...)
	}
	return compile(loader.Files, problems)
}

// compile runs the stages after parsing. Each reports its faults and goes on if it can.
func compile(files []spec.File, problems *yamlfile.Report) (*Catalog, error) {
	merged := spec.Merge(files, problems)
	catalog := resolve(merged, problems)
	if catalog == nil {
		return nil, newError(problems)
	}
	if relations := layOut(catalog, merged, problems); !problems.Failed() {
		catalog.DSL = emit(catalog, relations)
		validateDSL(catalog.DSL, merged.Name.At, problems)
	}
	if problems.Failed() {
		return nil, newError(problems)
	}
	catalog.snapshot, _ = json.Marshal(snapshot{files}) // Strings always encode.
	return catalog, nil
}

// snapshot is a stored format.
type snapshot struct {
	// Files are in the order of merging, so their includes need not be followed.
	Files []spec.File `json:"files"`
}

// Snapshot returns, as JSON, the text of every file of the catalogue, the shipped
// ones too. The same files give the same bytes, whatever directory they are in.
func (c *Catalog) Snapshot() []byte { return slices.Clone(c.snapshot) }

// Restore compiles a Snapshot. It reads no file and no shipped catalogue, so it gives
// what was deployed even after those have changed.
func Restore(data []byte) (*Catalog, error) {
	var stored snapshot
	if err := json.Unmarshal(data, &stored); err != nil {
		return nil, fmt.Errorf("read the catalogue's snapshot: %w", err)
	}
	if len(stored.Files) == 0 {
		return nil, errors.New("read the catalogue's snapshot: it has no files")
	}
	problems := &yamlfile.Report{Limit: maxProblems, Lenient: true}
	for i, file := range stored.Files {
		if stored.Files[i].Spec = spec.Parse(file.Name, []byte(file.Text), problems); stored.Files[i].Spec == nil {
			return nil, newError(problems)
		}
	}
	return compile(stored.Files, problems)
}
