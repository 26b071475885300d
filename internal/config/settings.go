package config

import (
	"github.com/spf13/pflag"

	"github.com/remit-authz/remit/internal/database"
)

// Section is a set of settings that a command takes together.
type Section func(*Config, *pflag.FlagSet)

var sections = []Section{
	DataDir, Catalog, Storage, Pruning, Serving, Deciding, Verifying, Identifying, Observing, Logging, Minting, Compiling, Printing, Exporting, Rehearsing,
	Calling, Granting, Sharing, Registering, Creating, Deleting, Offboarding, Describing, Checking, Listing, Reaching, Inheriting, Auditing, Watching,
}

// The help of the flags that are a setting of some commands, and in the Args of others.
const (
	dryRunUsage = "say what would be done, and change nothing"
	limitUsage  = "print at most this many (default: all)"
	outputUsage = "`file` to write, in place of standard output"
)

// DataDir is the Section that locates the data directory.
func DataDir(c *Config, flags *pflag.FlagSet) {
	flags.Var(path{value: &c.DataDir}, "data-dir", "`directory` of the token key and the SQLite database")
}

// Catalog is the Section that selects the catalogue.
func Catalog(c *Config, flags *pflag.FlagSet) {
	flags.Var(path{value: &c.Catalog}, "catalog", "`name` of a shipped catalogue, or the path of a file (default: the deployed one, or else "+DefaultCatalog+")")
}

// Storage is the Section that locates the database and the OpenFGA store.
func Storage(c *Config, flags *pflag.FlagSet) {
	fga := &c.OpenFGA
	flags.StringVar(&c.DatabaseURL, "database-url", c.DatabaseURL, "`URL` of a PostgreSQL database, in place of SQLite")
	flags.Var(count{&c.MaxConnections, database.MinConnections}, "database-max-connections", "most connections to the database; at that many, requests wait")
	flags.StringVar(&fga.URL, "openfga-url", fga.URL, "`URL` of a remote OpenFGA, in place of the embedded one")
	flags.Var(required{&c.StoreName}, "openfga-store-name", "`name` of the store to find or create")
	flags.StringVar(&c.StoreID, "openfga-store-id", c.StoreID, "`id` of an existing store, in place of its name")
	flags.StringVar(&fga.APIToken, "openfga-api-token", fga.APIToken, "preshared `key` of the remote OpenFGA")
	flags.StringVar(&fga.ClientID, "openfga-client-id", fga.ClientID, "OAuth client `id` for the remote OpenFGA")
	flags.StringVar(&fga.ClientSecret, "openfga-client-secret", fga.ClientSecret, "OAuth client `secret`")
	flags.StringVar(&fga.TokenURL, "openfga-token-url", fga.TokenURL, "`URL` of the OAuth token endpoint")
	flags.StringVar(&fga.Audience, "openfga-audience", fga.Audience, "OAuth `audience` to ask for")
	flags.StringArrayVar(&fga.Scopes, "openfga-scope", fga.Scopes, "OAuth `scope` to ask for (repeats)")
	flags.Var(path{value: &fga.CAFile, optional: true}, "openfga-ca-file", "PEM `file` of the authorities to trust for the remote OpenFGA")
	flags.BoolVar(&c.OnlyWriter, "openfga-only-writer", c.OnlyWriter, "promise that only Remit writes to the remote store")
	flags.Var(duration{value: &fga.Timeout}, "openfga-timeout", "limit on one call to the remote OpenFGA")
}

// Pruning is the Section of the commands that deploy a catalogue.
func Pruning(c *Config, flags *pflag.FlagSet) {
	flags.BoolVar(&c.Prune, "prune", c.Prune, "delete the assignments and definitions that a new catalogue would strand")
}

// Serving is the Section of the HTTP server.
func Serving(c *Config, flags *pflag.FlagSet) {
	flags.Var(address{&c.Listen}, "listen", "host and port to serve on; port 0 picks a free one")
	flags.BoolVar(&c.Demo, "demo", c.Demo, "seed a small tenant, and print a token and calls to try")
	flags.Var(size{&c.CacheBytes}, "cache-size", "memory for caches; 0 turns them off")
	flags.BoolVar(&c.NoLease, "no-lease", c.NoLease, "confirm each answer with the database, for a machine whose clock may stand still")
	flags.Var(duration{value: &c.AuditRetention}, "audit-retention", "how long to keep audit events, such as 90d; 0 is for ever")
	flags.StringArrayVar(&c.SelfService, "self-service", c.SelfService, "`type` of tenant that any caller may create, and then owns (repeats)")
	flags.Var(count{&c.SelfServiceLimit, 1}, "self-service-limit", "most tenants that one caller may have created, deleted ones included")
	flags.Var(duration{value: &c.ShutdownTimeout}, "shutdown-timeout", "how long requests in flight get to finish at shutdown")
}

// Verifying is the Section of "verify".
func Verifying(c *Config, flags *pflag.FlagSet) {
	flags.BoolVar(&c.Repair, "repair", c.Repair, "write and delete tuples until they are what the tables call for")
	flags.BoolVar(&c.KeepUnknown, "keep-unknown", c.KeepUnknown, "repair a store that is out of step though its unknown tuples will then count")
}

// Logging is the Section of the log.
func Logging(c *Config, flags *pflag.FlagSet) {
	flags.Var(level{&c.Log.Level}, "log-level", "debug, info, warn or error; debug logs each request")
	flags.Var(choice{&c.Log.Format, []string{"text", "json"}}, "log-format", "text or json")
}

// Minting is the Section that describes a token.
func Minting(c *Config, flags *pflag.FlagSet) {
	token := &c.Token
	flags.StringVar(&token.Subject, "sub", token.Subject, "`id` of the bearer (required)")
	flags.StringVar(&token.Email, "email", token.Email, "verified email `address` of the bearer")
	flags.StringArrayVar(&token.Groups, "group", token.Groups, "`name` of a group of the bearer (repeats)")
	flags.StringArrayVar(&token.Metadata, "metadata", token.Metadata, "`key=value` for conditions to read; a dotted key nests (repeats)")
	flags.BoolVar(&token.Admin, "admin", token.Admin, "may make any change and ask any question")
	flags.BoolVar(&token.Checker, "checker", token.Checker, "may ask on behalf of others and read who holds what")
	flags.BoolVar(&token.Registrar, "registrar", token.Registrar, "may register and delete objects that are not scopes")
	flags.BoolVar(&token.Provisioner, "provisioner", token.Provisioner, "may create tenants, and make a change as any user")
	flags.Var(duration{value: &token.TTL, signed: true}, "ttl", "how long the token lasts; a negative one has expired")
}

// Compiling is the Section of "model compile".
func Compiling(c *Config, flags *pflag.FlagSet) {
	flags.Var(choice{&c.ModelFormat, []string{"dsl", "json"}}, "format", "dsl or json")
}

// Printing is the Section of the commands whose result a script may read.
func Printing(c *Config, flags *pflag.FlagSet) {
	flags.BoolVar(&c.JSON, "json", c.JSON, "print JSON, for scripts")
}

// Exporting is the Section of "export".
func Exporting(c *Config, flags *pflag.FlagSet) {
	flags.StringVar(&c.Transfer.Tenant, "tenant", c.Transfer.Tenant, "export only this scope, as `type:id`, with what is below it and what it inherits")
	flags.VarP(path{value: &c.Transfer.Output, optional: true}, "output", "o", outputUsage)
}

// Rehearsing is the Section of "import" and "changes".
func Rehearsing(c *Config, flags *pflag.FlagSet) {
	flags.BoolVar(&c.Transfer.DryRun, "dry-run", c.Transfer.DryRun, dryRunUsage)
}

// bind returns the flags of some sections, each tied to its field of c.
func bind(c *Config, sections ...Section) *pflag.FlagSet {
	flags := pflag.NewFlagSet("remit", pflag.ContinueOnError)
	for _, section := range sections {
		section(c, flags)
	}
	return flags
}
