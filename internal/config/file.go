package config

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"github.com/remit-authz/remit/internal/text/textfile"
	"github.com/remit-authz/remit/internal/text/yamlfile"
)

// jsonType is the type of a flag that takes a structure, which a file gives as it is.
const jsonType = "json"

// flagName spells a key as a flag: "data_dir" and a nested "log.level" work too.
func flagName(key string) string {
	return strings.ToLower(strings.NewReplacer("_", "-", ".", "-").Replace(key))
}

// readFile reads the config file.
func (l *Loader) readFile() ([]given, error) {
	document, err := parseFile(l.file)
	if err != nil {
		return nil, fmt.Errorf("read the config file %s: %w", l.file, err)
	}
	return l.readDocument(l.file, document)
}

// readDocument reads the keys of a named source. One with no value counts as unset.
func (l *Loader) readDocument(source string, document map[string]any) (settings []given, faults error) {
	keyOf := map[*pflag.Flag]string{}
	for _, entry := range flatten("", document) {
		origin := fmt.Sprintf("%s: key %q", source, entry.key)
		flag := l.flags.Lookup(flagName(entry.key))
		var values []string
		var err error
		switch {
		case flag == nil:
			err = fmt.Errorf("is not a setting; %s", l.suggest(flagName(entry.key), flagName))
		case flag.Name == fileSetting:
			err = errors.New("is not allowed: one config file cannot name another")
		case keyOf[flag] != "":
			err = fmt.Errorf("repeats key %q; keep one of them", keyOf[flag])
		default:
			keyOf[flag] = entry.key
			values, err = fileValues(flag, entry.value)
		}
		if err != nil {
			faults = errors.Join(faults, fmt.Errorf("%s %w", origin, err))
			continue
		}
		settings = append(settings, given{flag: flag, origin: origin, values: values})
	}
	return settings, faults
}

// parseFile does not use a viper.Viper, which would silently merge keys that differ only
// in letter case.
func parseFile(path string) (map[string]any, error) {
	raw, err := os.ReadFile(filepath.Clean(path))
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(raw)
	if err != nil {
		return nil, err
	}
	if strings.EqualFold(filepath.Ext(path), ".toml") {
		return parseTOML(text)
	}
	// JSON is read as the YAML that it also is, which refuses a repeated key.
	var document map[string]any
	err = decodeYAML(text, &document)
	return document, err
}

// decodeYAML leaves into as it is if the text is empty.
func decodeYAML[Document map[string]any | []map[string]any](text []byte, into *Document) error {
	root, fault := yamlfile.Document(text, `remove the "---" or "..." before it, and keep all the settings in one`)
	if fault == nil && root != nil {
		fault = yamlfile.PastedValue(root)
	}
	switch {
	case fault != nil:
		return fault
	case root == nil:
		return nil
	}
	return root.Decode(into)
}

func parseTOML(text []byte) (map[string]any, error) {
	decoder, err := viper.NewCodecRegistry().Decoder("toml")
	if err != nil {
		return nil, err
	}
	document := map[string]any{}
	err = decoder.Decode(text, document)
	if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := syntax.Position()
		// TOML allows an indent of tabs.
		fault := cmp.Or(yamlfile.Pasted(bytes.ReplaceAll(text, []byte("\t"), []byte(" ")), line, line), &yamlfile.Fault{
			Line: line, Cause: strings.TrimPrefix(syntax.Error(), "toml: "),
			Remedy: `put text in straight quotes, as in key = "90d", or in single ones if it has a backslash`,
		})
		fault.Cause = "not valid TOML: " + fault.Cause
		return nil, fault
	}
	return document, err
}

type fileEntry struct {
	key   string
	value any
}

// flatten lists the values of a document by their dotted keys, sorted.
func flatten(prefix string, document map[string]any) []fileEntry {
	var entries []fileEntry
	for _, key := range slices.Sorted(maps.Keys(document)) {
		if nested, ok := document[key].(map[string]any); ok {
			entries = append(entries, flatten(prefix+key+".", nested)...)
		} else {
			entries = append(entries, fileEntry{prefix + key, document[key]})
		}
	}
	return entries
}

// fileValues turns a parsed value into the text that the flag would be given.
func fileValues(flag *pflag.Flag, value any) ([]string, error) {
	items, isList := value.([]any)
	switch {
	case value == nil:
		return nil, nil
	case flag.Value.Type() == jsonType:
		text, err := json.Marshal(value)
		if err != nil {
			return nil, errors.New("must be a list of entries with text for keys")
		}
		return []string{string(text)}, nil
	case isList && !repeats(flag):
		return nil, errors.New("takes one value, not a list")
	case !isList:
		items = []any{value}
	}
	values := make([]string, len(items))
	for i, item := range items {
		// YAML reads 007 as the number 7, which is another id.
		if _, isText := item.(string); !isText && strings.HasPrefix(flag.Value.Type(), "string") {
			return nil, errors.New("must be text; put it in quotes")
		}
		values[i] = fmt.Sprint(item)
	}
	return values, nil
}
