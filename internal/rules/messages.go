package rules

import (
	"fmt"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/text/textfile"
	"github.com/remit-authz/remit/model"
)

// The most names that a message lists: of the valid ones, and of those at fault.
const (
	maxListedNames = 60
	maxFaultsNamed = 25
)

// UnknownName says that a field's value is none of the valid ones, and lists them.
func UnknownName(field, value, what string, valid []string) *api.Problem {
	advice := "there is none"
	if len(valid) > 0 {
		advice = "use one of: " + strings.Join(valid[:min(len(valid), maxListedNames)], ", ")
	}
	if len(valid) > maxListedNames {
		advice += ", …"
	}
	if nearest := model.Suggest(value, valid); nearest != "" {
		advice = "did you mean '" + nearest + "'? Otherwise " + advice
	}
	return api.CodeUnknownName.Problemf("%s: '%s' is not %s; %s", field, textfile.Visible(value), what, advice)
}

// SomeOf joins names, and counts those that would make a message too long.
func SomeOf(names []string) string {
	if len(names) <= maxFaultsNamed {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:maxFaultsNamed], ", "), len(names)-maxFaultsNamed)
}

// Map returns what a function makes of each item.
func Map[From, To any](items []From, convert func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// KindNames returns the names of kinds.
func KindNames(kinds []*model.Kind) []string {
	return Map(kinds, func(k *model.Kind) string { return k.Name })
}

// RoleNames returns the names of roles.
func RoleNames(roles []*model.Role) []string {
	return Map(roles, func(r *model.Role) string { return r.Name })
}
