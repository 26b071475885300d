package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/remit-authz/remit/internal/config"
)

// version is set for a release, with -ldflags "-X main.version=v1.2.3".
var version string

// build says what this binary was made from.
type build struct {
	Version  string `json:"version"`
	Commit   string `json:"commit,omitempty"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
}

func thisBuild() build {
	b := build{Version: version, Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH}
	if info, ok := debug.ReadBuildInfo(); ok {
		b.Version = cmp.Or(b.Version, info.Main.Version)
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				b.Commit = setting.Value
			}
		}
	}
	b.Version = cmp.Or(b.Version, "(devel)")
	return b
}

func (b build) String() string {
	text := fmt.Sprintf("remit %s %s %s", b.Version, b.Go, b.Platform)
	if b.Commit != "" {
		text += fmt.Sprintf(" commit %.12s", b.Commit)
	}
	return text
}

func versionCommand(s settings) *cobra.Command {
	return s.command("version", "Print the version of this binary", printVersion, config.Printing)
}

func printVersion(command *cobra.Command, cfg config.Config) error {
	if cfg.JSON {
		return json.NewEncoder(command.OutOrStdout()).Encode(thisBuild())
	}
	_, err := fmt.Fprintln(command.OutOrStdout(), thisBuild())
	return err
}
