package config

import "github.com/spf13/pflag"

// Client says which server a command calls, and as whom.
type Client struct{}

func defaultClient() Client { return Client{} }

// Calling is the Section of the commands that call a server.
func Calling(*Config, *pflag.FlagSet) {}
