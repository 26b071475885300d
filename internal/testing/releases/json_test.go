package releases_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// anyText stands in a recorded reply for a string whose content is no promise.
const anyText = "…"

// decode keeps each number as it was written.
func decode(t *testing.T, text string) (value any) {
	t.Helper()
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	require.NoError(t, decoder.Decode(&value), text)
	return value
}

func encode(t *testing.T, value any) string {
	t.Helper()
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	require.NoError(t, encoder.Encode(value))
	return strings.TrimSpace(text.String())
}

// blank puts anyText for the prose of details, and for the time of each event after since.
// An earlier event is stored data, and is kept whole.
func blank(value any, since time.Time) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			blank(item, since)
		}
	case map[string]any:
		if at, err := time.Parse(time.RFC3339, fmt.Sprint(value["time"])); err == nil && at.Before(since) {
			return
		}
		_, isError := value["code"] // AuthZEN has an error's detail in "message".
		for key, field := range value {
			if key == "time" || key == "detail" || key == "message" && isError {
				value[key] = anyText
			}
			blank(field, since)
		}
	}
}

// lost describes each part of a recorded value that today's lacks or has changed. An
// object may gain fields, except for a cursor on what was the last page.
func lost(path string, was, now any) (losses []string) {
	switch was := was.(type) {
	case map[string]any:
		now, isObject := now.(map[string]any)
		if !isObject {
			break
		}
		if was["next_cursor"] == nil && now["next_cursor"] != nil {
			losses = append(losses, path+" was the last page")
		}
		for _, key := range slices.Sorted(maps.Keys(was)) {
			if field, kept := now[key]; kept {
				losses = append(losses, lost(path+"."+key, was[key], field)...)
			} else {
				losses = append(losses, path+"."+key+" is gone")
			}
		}
		return losses
	case []any:
		now, isList := now.([]any)
		if !isList {
			break
		}
		if len(now) != len(was) {
			path += fmt.Sprintf(" (%d items, now %d)", len(was), len(now))
			break
		}
		for i := range was {
			losses = append(losses, lost(fmt.Sprintf("%s[%d]", path, i), was[i], now[i])...)
		}
		return losses
	default:
		if _, isText := now.(string); was == now || was == anyText && isText {
			return nil
		}
	}
	wasJSON, _ := json.Marshal(was)
	nowJSON, _ := json.Marshal(now)
	return []string{fmt.Sprintf("%s was %.1000s and is %.1000s", path, wasJSON, nowJSON)}
}
