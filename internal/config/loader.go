package config

import (
	"errors"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/remit-authz/remit/model"
)

// fileSetting names the config file, and so cannot be a key of it.
const fileSetting = "config"

// Loader gathers the settings of one run of the program.
type Loader struct {
	config Config
	file   string
	flags  *pflag.FlagSet // of every command
}

// given is a value for a setting from the environment or the file.
type given struct {
	flag *pflag.Flag
	// origin says where it was found, for an error message.
	origin string
	// values has one element, unless the setting repeats.
	values []string
}

// NewLoader returns a Loader that starts from Default.
func NewLoader() *Loader {
	l := &Loader{config: Default()}
	l.flags = bind(&l.config, sections...)
	l.flags.Var(path{value: &l.file, optional: true}, fileSetting, "YAML, JSON or TOML `file` of settings")
	return l
}

// AddFlags gives a command the flags of some sections, and --config.
func (l *Loader) AddFlags(command *pflag.FlagSet, sections ...Section) {
	command.AddFlag(l.flags.Lookup(fileSetting))
	bind(new(Config), sections...).VisitAll(func(flag *pflag.Flag) {
		command.AddFlag(l.flags.Lookup(flag.Name))
	})
}

// Load returns the settings once the flags are parsed. environ is as os.Environ
// gives it. The error lists every fault of the first source that has one.
func (l *Loader) Load(environ []string) (Config, error) {
	if err := l.apply(l.readEnvironment(environ)); err != nil {
		return Config{}, err
	}
	if l.file != "" {
		if err := l.apply(l.readFile()); err != nil {
			return Config{}, err
		}
	}
	return l.config, nil
}

// apply sets what no earlier source has set, and adds its own faults to the source's.
func (l *Loader) apply(settings []given, faults error) error {
	for _, setting := range settings {
		if setting.flag.Changed {
			continue
		}
		setting.flag.Changed = true
		for _, value := range setting.values {
			err := setting.flag.Value.Set(value)
			if err != nil && setting.flag.Value.Type() == "bool" {
				err = errors.New("use true or false")
			}
			if err != nil {
				faults = errors.Join(faults, fmt.Errorf("%s cannot be %q: %w", setting.origin, value, err))
			}
		}
	}
	return faults
}

// suggest gives the remedy for an unknown name. spell writes a flag's name as the
// source does.
func (l *Loader) suggest(name string, spell func(string) string) string {
	var names []string
	l.flags.VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	if nearest := model.Suggest(name, names); nearest != "" {
		return fmt.Sprintf("did you mean %s?", spell(nearest))
	}
	return "the settings are the flags that each command's --help lists"
}

func repeats(flag *pflag.Flag) bool {
	_, isList := flag.Value.(pflag.SliceValue)
	return isList
}
