package config

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

const variablePrefix = "REMIT_"

// notSettings matches the variables of the tests, and those that Kubernetes sets
// for a Service whose name starts with "remit".
var notSettings = regexp.MustCompile(
	`^REMIT_(TEST_.*|(.+_)?(SERVICE_HOST|SERVICE_PORT(_.+)?|PORT(_\d+_(TCP|UDP|SCTP)(_.+)?)?))$`)

// neverEmpty are the settings without which a command acts as a platform admin. A script
// that failed to get its token must not be promoted.
var neverEmpty = []string{"token", "token-file", "as"}

// variable returns the environment variable of a flag.
func variable(flag string) string {
	return variablePrefix + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// readEnvironment reads the REMIT_* variables. An empty one counts as unset.
func (l *Loader) readEnvironment(environ []string) (settings []given, faults error) {
	for _, entry := range environ {
		name, value, _ := strings.Cut(entry, "=")
		suffix, ours := strings.CutPrefix(name, variablePrefix)
		if !ours {
			continue
		}
		flag := l.flags.Lookup(flagName(suffix))
		if flag == nil || variable(flag.Name) != name {
			if !notSettings.MatchString(name) {
				faults = errors.Join(faults, fmt.Errorf("%s is not a setting; %s", name, l.suggest(flagName(suffix), variable)))
			}
			continue
		}
		if value == "" {
			if slices.Contains(neverEmpty, flag.Name) {
				faults = errors.Join(faults, fmt.Errorf("%s is set but empty; give it a value, or unset it", name))
			}
			continue
		}
		// A list is JSON because commas and spaces both occur in group names.
		values := []string{value}
		if repeats(flag) && strings.HasPrefix(value, "[") && json.Unmarshal([]byte(value), &values) != nil {
			faults = errors.Join(faults, fmt.Errorf(`%s must be one value, or a JSON list such as ["a","b"]`, name))
			continue
		}
		settings = append(settings, given{flag: flag, origin: name, values: values})
	}
	return settings, faults
}
