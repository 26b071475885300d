package condition

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
)

// appendCanonical writes a JSON value so that only equal values give equal bytes,
// and no value's bytes begin another's.
func appendCanonical(out []byte, attribute any) []byte {
	switch v := attribute.(type) {
	case nil:
		return append(out, '-')
	case bool:
		return strconv.AppendBool(out, v)
	case string:
		return appendText(out, v)
	case json.Number, float64:
		if n, ok := numberOf(v); ok {
			return fmt.Appendf(out, "#%d,%s,%d;", n.sign, n.digits, n.point)
		}
	case []any:
		out = append(out, '[')
		for _, item := range v {
			out = appendCanonical(out, item)
		}
		return append(out, ']')
	case map[string]any:
		out = append(out, '{')
		for _, name := range slices.Sorted(maps.Keys(v)) {
			out = appendCanonical(appendText(out, name), v[name])
		}
		return append(out, '}')
	}
	return appendText(append(out, '?'), fmt.Sprintf("%[1]T %[1]v", attribute))
}

func appendText(out []byte, text string) []byte {
	out = strconv.AppendInt(out, int64(len(text)), 10)
	return append(append(out, ':'), text...)
}
