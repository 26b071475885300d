package model

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/openfga/language/pkg/go/transformer"
	"google.golang.org/protobuf/proto"

	"github.com/remit-authz/remit/internal/text/yamlfile"
)

const (
	// maxModelBytes is OpenFGA's default limit on a model, as Protocol Buffers.
	maxModelBytes = 256 << 10
	// modelIDBytes is the length of the id, which OpenFGA adds before it measures.
	modelIDBytes = 26
	// minTermBytes is the least that one term of a union takes in a model.
	minTermBytes = 7
)

// JSON returns the compiled model as OpenFGA's API takes it. The same catalogue
// gives the same bytes.
func (c *Catalog) JSON() ([]byte, error) {
	text, err := transformer.TransformDSLToJSON(c.DSL)
	if err != nil {
		return nil, fmt.Errorf("turn the model into JSON: %w", err)
	}
	// The encoder varies its white space on purpose.
	var indented bytes.Buffer
	if err := json.Indent(&indented, []byte(text), "", "  "); err != nil {
		return nil, fmt.Errorf("turn the model into JSON: %w", err)
	}
	return append(indented.Bytes(), '\n'), nil
}

// validateDSL has OpenFGA's own parser read the model, and checks its size.
func validateDSL(text string, at yamlfile.Position, problems *yamlfile.Report) {
	// Parsing is slow, so a model that cannot fit is not parsed.
	size := strings.Count(text, " or ") * minTermBytes
	if size <= maxModelBytes {
		parsed, err := transformer.TransformDSLToProto(text)
		if err != nil {
			problems.Add(at, "this is a fault in Remit, so please report it", "OpenFGA cannot read the compiled model: %v", err)
			return
		}
		parsed.Id = strings.Repeat("0", modelIDBytes)
		size = proto.Size(parsed)
	}
	if size > maxModelBytes {
		problems.Add(at, "use fewer built-in roles or actions, and leave the rest to run-time definitions",
			"the compiled model is larger than OpenFGA's limit of %d bytes", maxModelBytes)
	}
}
