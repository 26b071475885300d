// Package config gathers Remit's settings from flags, REMIT_* variables and a
// file, in that order of precedence.
//
// It may import auth, database and openfga/remote, whose settings it holds, and text, model and api.
package config

import (
	"cmp"
	"errors"
	"log/slog"
	"os"
	"time"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga/remote"
	"github.com/remit-authz/remit/model"
)

// Config holds the settings of every command. Start from Default.
type Config struct {
	// Listen is the host and port to serve on.
	Listen string
	// DataDir holds the token key and, without a DatabaseURL, the database.
	DataDir string
	// Catalog is the name of a shipped catalogue, or the path of a file. Empty keeps
	// the deployed one.
	Catalog string
	// DatabaseURL selects PostgreSQL in place of SQLite.
	DatabaseURL string
	// MaxConnections bounds all of the process's connections to the database.
	MaxConnections int
	// OpenFGA, if it has a URL, is a remote server in place of the embedded one.
	OpenFGA remote.Config
	// StoreName names the store to find or create, unless StoreID names one.
	StoreName, StoreID string
	// OnlyWriter promises that nothing but Remit writes to the remote store.
	OnlyWriter bool
	// Prune lets a bootstrap delete what a new catalogue would strand.
	Prune bool
	// Repair lets "verify" mend what it finds, and KeepUnknown also beside tuples by unknown writers.
	Repair, KeepUnknown bool
	// Demo seeds a small tenant and prints calls to try.
	Demo bool
	// CacheBytes bounds the caches; 0 turns them off.
	CacheBytes int64
	// NoLease has every answer wait for a query that confirms that it is current.
	NoLease bool
	// AuditRetention is how long events are kept; 0 is for ever.
	AuditRetention time.Duration
	// SelfService are the types of tenant that any caller may create, up to SelfServiceLimit of them.
	SelfService      []string
	SelfServiceLimit int
	// ShutdownTimeout is how long requests in flight get to finish.
	ShutdownTimeout time.Duration
	Log             Log
	Token           Token
	// ModelFormat is what "model compile" prints: "dsl" or "json".
	ModelFormat string
	// JSON prints a command's result for scripts.
	JSON     bool
	Transfer Transfer
	Identity Identity
	TLS      TLS
	AuthZEN  AuthZEN
	Observe  Observe
	Client   Client
	Args     Args
}

// Transfer holds the settings of export and import.
type Transfer struct {
	// Tenant is the "type:id" of the one scope to export.
	Tenant string
	// Output is the file to export to, in place of standard output.
	Output string
	DryRun bool
}

// Log says what is logged and how.
type Log struct {
	Level slog.Level
	// Format is "text" or "json".
	Format string
}

// Token describes the token that "remit token" mints.
type Token struct {
	Subject string
	Email   string
	Groups  []string
	// Metadata holds key=value pairs.
	Metadata                               []string
	Admin, Checker, Registrar, Provisioner bool
	TTL                                    time.Duration
}

// URLFile is where, in the data directory, a running server tells commands its address.
const URLFile = "server.url"

// DefaultCatalog is for an empty store, and for commands that have no store.
const DefaultCatalog = "platform"

// LoadCatalog compiles the catalogue that is named, or else DefaultCatalog.
func (c Config) LoadCatalog() (*model.Catalog, error) {
	return model.Load(cmp.Or(c.Catalog, DefaultCatalog), os.ReadFile)
}

// IsStoreShared reports whether others may write to the OpenFGA store.
func (c Config) IsStoreShared() bool { return c.OpenFGA.URL != "" && !c.OnlyWriter }

// TempDir makes a temporary directory. Where the system has no place for one, as in a read-only
// container, it is in the data directory.
func (c Config) TempDir() (string, error) {
	dir, err := os.MkdirTemp("", "remit-")
	if err == nil {
		return dir, nil
	}
	dir, fallback := os.MkdirTemp(c.DataDir, "tmp-")
	if fallback != nil {
		return "", errors.Join(err, fallback)
	}
	return dir, nil
}

// Default returns the settings that hold where none is given.
func Default() Config {
	return Config{
		Listen:           "127.0.0.1:8080",
		DataDir:          "./remit-data",
		MaxConnections:   database.DefaultConnections,
		OpenFGA:          remote.Config{Timeout: remote.DefaultTimeout},
		StoreName:        "remit",
		CacheBytes:       256 << 20,
		ShutdownTimeout:  25 * time.Second,
		SelfServiceLimit: 20,
		Log:              Log{Level: slog.LevelInfo, Format: "text"},
		Token:            Token{TTL: time.Hour},
		ModelFormat:      "dsl",
		Identity:         defaultIdentity(),
		Observe:          defaultObserve(),
	}
}
