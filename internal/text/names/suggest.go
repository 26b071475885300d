package names

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

const (
	maxSuggestionEdits = 3
	maxListedNames     = 24
)

// SpelledAs returns the valid name that a text is a spelling of, or "".
func SpelledAs(text string, valid []string) string {
	if i := slices.IndexFunc(valid, func(name string) bool { return Fold(name) == Fold(text) }); i >= 0 {
		return valid[i]
	}
	return ""
}

// Suggest returns the valid name that is nearest to a misspelled one, or "" if none
// is near. Letter case and separators do not count. Of two as near, the first wins.
func Suggest(name string, valid []string) string {
	typed := FoldAction(name)
	best, bestEdits := "", min((len(typed)+2)/3, maxSuggestionEdits)+1
	for _, candidate := range valid {
		folded := FoldAction(candidate)
		if max(len(typed)-len(folded), len(folded)-len(typed)) >= bestEdits {
			continue
		}
		if edits := levenshtein.ComputeDistance(typed, folded); edits < bestEdits && edits < len(folded) {
			best, bestEdits = candidate, edits
		}
	}
	return best
}

// SuggestOrList words the remedy for an unknown name.
func SuggestOrList(name string, valid []string) string {
	valid = slices.Compact(slices.Sorted(slices.Values(valid)))
	if near := Suggest(name, valid); near != "" {
		return fmt.Sprintf("did you mean %q?", near)
	}
	switch {
	case len(valid) == 0:
		return "there are none, so define it first"
	case len(valid) > maxListedNames:
		valid = append(valid[:maxListedNames], "…")
	}
	return "use one of: " + strings.Join(valid, ", ")
}
