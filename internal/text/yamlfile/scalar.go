package yamlfile

import (
	"encoding/json"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Scalar returns what encoding/json would, with a number as a json.Number so that it
// loses no digits. It reports false for a number that JSON does not have: YAML reads 010
// as eight, which is not what an id or an amount means by it.
func Scalar(node *yaml.Node) (value any, ok bool) {
	switch node.ShortTag() {
	case "!!null":
		return nil, true
	case "!!bool":
		return strings.EqualFold(node.Value, "true"), true
	case "!!int", "!!float":
		if _, err := json.Marshal(json.Number(node.Value)); err != nil {
			return nil, false
		}
		return json.Number(node.Value), true
	}
	return node.Value, true
}
