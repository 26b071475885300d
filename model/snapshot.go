package model

import (
	"encoding/json"
	"errors"
	"fmt"
)

// snapshot is a stored format.
type snapshot struct {
	// Files are in the order of merging, so their includes need not be followed.
	Files []source `json:"files"`
}

// source is one file's text, and its name without a directory.
type source struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

// Snapshot returns, as JSON, the text of every file of the catalogue, the shipped
// ones too. The same files give the same bytes, whatever directory they are in.
func (c *Catalog) Snapshot() []byte {
	data, _ := json.Marshal(snapshot{c.sources}) //nolint:errchkjson // Strings always encode.
	return data
}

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
	var problems report
	specs := make([]*spec, len(stored.Files))
	for i, file := range stored.Files {
		if specs[i] = parse(file.Name, []byte(file.Text), &problems); specs[i] == nil {
			return nil, problems.err()
		}
	}
	return compile(stored.Files, specs, &problems)
}
