package auth

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/remit-authz/remit/api"
)

// ParseMetadata builds a metadata claim from key=value pairs. Values are strings,
// and a dotted key nests: "team.name=search" gives {"team":{"name":"search"}}.
func ParseMetadata(pairs []string) (api.Attributes, error) {
	metadata := api.Attributes{}
	for _, pair := range pairs {
		key, value, found := strings.Cut(pair, "=")
		path := strings.Split(key, ".")
		if !found || slices.Contains(path, "") || !utf8.ValidString(pair) {
			return nil, fmt.Errorf("metadata %q must be UTF-8 text of the form key=value, such as team.name=search", pair)
		}
		if !insert(metadata, path, value) {
			return nil, fmt.Errorf("metadata key %q clashes with an earlier one; give each key one value", key)
		}
	}
	return metadata, nil
}

// insert puts value at path, and reports false if something is in the way.
func insert(object api.Attributes, path []string, value string) bool {
	key, rest := path[0], path[1:]
	_, taken := object[key]
	switch {
	case len(rest) == 0 && !taken:
		object[key] = value
		return true
	case len(rest) == 0:
		return false
	case !taken:
		object[key] = api.Attributes{}
	}
	inner, isObject := object[key].(api.Attributes)
	return isObject && insert(inner, rest, value)
}
