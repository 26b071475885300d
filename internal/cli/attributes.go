package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/text/textfile"
)

var setAttributesCommand = Command{
	Name:     "set-attributes",
	Summary:  "Replace the attributes of an object with JSON, inline or in a file; - reads standard input",
	Example:  `project:p1 '{"tier":"gold"}'`,
	required: []argument{argObject, argJSON},
	run: func(ctx context.Context, in invocation) error {
		return in.showChange(in.client.SetAttributes(ctx, api.SetAttributesRequest{Object: in.object, Attributes: in.attributes}))
	},
}

var attributesCommand = Command{
	Name:     "attributes",
	Summary:  "Print the attributes of an object, in the form that set-attributes takes",
	Example:  "project:p1",
	required: []argument{argObject},
	run: func(ctx context.Context, in invocation) error {
		attributes, err := in.client.Attributes(ctx, in.object)
		if err != nil {
			return err
		}
		if in.asJSON {
			return show(in.printer, api.AttributesResponse{Attributes: attributes})
		}
		return showJSON(in.printer, attributes, "  ")
	},
}

// readAttributes reads an argument that is a JSON object, "-" or the path of a file.
func readAttributes(arg string, stdin io.Reader) (api.StoredAttributes, error) {
	name, source := "standard input", stdin
	if strings.HasPrefix(strings.TrimSpace(arg), "{") {
		name, source = string(argJSON), strings.NewReader(arg)
	} else if arg != "-" {
		file, err := os.Open(filepath.Clean(arg))
		if errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("%q is neither a JSON object nor a file", arg)
		} else if err != nil {
			return nil, err
		}
		defer file.Close()
		name, source = arg, file
	}
	attributes, err := decodeAttributes(source)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return attributes, nil
}

func decodeAttributes(source io.Reader) (attributes api.StoredAttributes, _ error) {
	text, err := io.ReadAll(io.LimitReader(textfile.NewReader(source), api.MaxBodyBytes+1))
	switch {
	case err != nil:
		return nil, err
	case len(text) > api.MaxBodyBytes:
		return nil, fmt.Errorf("it is far over the limit of %d bytes", api.MaxAttributesBytes)
	case !bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")):
		return nil, errors.New(`it must be a JSON object, such as {"status":"draft"}, or {} to remove them all`)
	}
	// encoding/json would let a repeated key or half a character pass, and store something else.
	value := jsontext.Value(bytes.Clone(text))
	if fault, ok := errors.AsType[*jsontext.SyntacticError](value.Format()); ok {
		line := 1 + bytes.Count(text[:fault.ByteOffset], []byte("\n"))
		return nil, fmt.Errorf("line %d: not valid JSON: %w", line, fault.Err)
	}
	err = json.Unmarshal(text, &attributes)
	return attributes, err
}
