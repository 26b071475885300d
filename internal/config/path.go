package config

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// path is the name of a file or a directory. No shell has seen one that comes from a
// config file, a variable or --flag=value, so a leading "~" is expanded here.
type path struct {
	value    *string
	optional bool
}

func (path) Type() string     { return "string" }
func (p path) String() string { return *p.value }

func (p path) Set(text string) (err error) {
	if text == "" && !p.optional {
		return errEmpty
	}
	*p.value, err = expandHome(text)
	return err
}

// shellWord matches a path up to the end of a part that only a shell can expand.
var shellWord = regexp.MustCompile(`^(?:(\s+~[^/\\]*|~[^/\\]+)|.*?((?:\B\$\w|\$[A-Z{(]|%[A-Za-z_]{3,}%)[^/\\]*))`)

func expandHome(text string) (string, error) {
	if word := shellWord.FindStringSubmatch(text); word != nil && !exists(word[0]) {
		return "", fmt.Errorf("%s is not expanded here; write the whole path, or start it with ~/", word[1]+word[2])
	}
	rest, hasTilde := strings.CutPrefix(text, "~")
	if !hasTilde || rest != "" && !os.IsPathSeparator(rest[0]) {
		return text, nil
	}
	if exists(text) {
		// An earlier version made such a folder. Going elsewhere would lose its data without a word.
		return "", fmt.Errorf("~ stands for the home folder, but a folder named ~ here has that path too; move it home, or write ./%s", text)
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return "", errors.New("~ stands for the home folder, and none is set; write the whole path")
	}
	return filepath.Join(home, rest), nil
}

func exists(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}
