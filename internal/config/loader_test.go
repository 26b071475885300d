package config_test

import (
	"bytes"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/openfga/remote"
)

func newLoader() (*config.Loader, *pflag.FlagSet) {
	loader, flags := config.NewLoader(), pflag.NewFlagSet("test", pflag.ContinueOnError)
	loader.AddFlags(flags,
		config.DataDir, config.Catalog, config.Storage, config.Serving, config.Logging, config.Minting, config.Compiling)
	return loader, flags
}

func load(t *testing.T, args []string, environ ...string) (config.Config, error) {
	t.Helper()
	loader, flags := newLoader()
	require.NoError(t, flags.Parse(args))
	return loader.Load(environ)
}

func file(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestFlagBeatsVariableBeatsFile(t *testing.T) {
	path := file(t, "remit.yaml", "listen: ':1'\ncatalog: file\ndata-dir: file\ngroup: [file]\nopenfga-scope: [file]\ndemo: true\nprune:\n")
	got, err := load(t, []string{"--listen=:3", "--group=cn=a,ou=b", "--group=c", "--demo=false"},
		"REMIT_CONFIG="+path, "REMIT_LISTEN=:2", "REMIT_CATALOG=variable", "REMIT_DATA_DIR=",
		"REMIT_GROUP=variable", `REMIT_OPENFGA_SCOPE=["a","b"]`)
	require.NoError(t, err)

	want := config.Default()
	want.Listen, want.Catalog, want.DataDir = ":3", "variable", "file"
	want.Token.Groups, want.OpenFGA.Scopes = []string{"cn=a,ou=b", "c"}, []string{"a", "b"}
	assert.Equal(t, want, got)
}

func TestFileInAnyFormGivesTheSameSettings(t *testing.T) {
	const clean = "data-dir: Zoë\nlog-level: debug\naudit-retention: 90d\ncache-size: 1048576\n"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	require.NoError(t, err)
	want := config.Default()
	want.DataDir, want.Log.Level, want.AuditRetention, want.CacheBytes = "Zoë", slog.LevelDebug, 90*24*time.Hour, 1<<20

	for name, text := range map[string]string{
		"clean.yaml":   clean,
		"windows.yml":  "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"wide":         wide,
		"spelled.yaml": "Data_Dir: Zoë\nlog: {level: DEBUG}\naudit_retention: 2160h\nCACHE-SIZE: 1 MiB\n",
		"remit.JSON":   "\ufeff" + `{"data-dir":"Zoë","log-level":"debug","audit-retention":"90d","cache-size":1048576}`,
		"remit.toml":   "data-dir = 'Zoë'\naudit-retention = '90d'\ncache-size = 1048576\n[log]\nlevel = 'debug'\n",
	} {
		got, err := load(t, []string{"--config", file(t, name, text)})
		assert.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}
}

func TestBadFileNamesTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"data-dri: x":                `key "data-dri" is not a setting; did you mean data-dir?`,
		"data-dri:":                  `key "data-dri" is not a setting`,
		"zebra: x\ndemo: maybe":      "--help lists\n",
		"demo: maybe":                `key "demo" cannot be "maybe": use true or false`,
		"data-dir: a\ndata_dir: b":   `key "data_dir" repeats key "data-dir"`,
		"data-dir: a\nData-Dir: b":   `repeats key`,
		"data-dir: a\ndata-dir: b":   "already defined",
		"data-dir: ''":               "cannot be empty",
		"catalog: [a, b]":            "takes one value",
		"sub: 007":                   "put it in quotes",
		"config: other.yaml":         "cannot name another",
		"listen: 8080":               "use a host and port",
		"audit-retention: 90":        "use a duration with its unit",
		"audit-retention: -1h":       "cannot be negative",
		"audit-retention: 99999999d": "use a duration",
		"cache-size: 1,5GiB":         "use a size",
		"log-format: xml":            "use text or json",
		"log-level: loud":            "use debug, info, warn or error",
		"demo: true\n\tprune: true":  "line 2",
		"demo: true\nsub: Zo\xeb":    "line 2",
	} {
		path := file(t, "remit.yaml", text)
		_, err := load(t, []string{"--config", path})
		assert.ErrorContains(t, err, want, text)
		assert.ErrorContains(t, err, path, text)
	}
	_, err := load(t, []string{"--config", filepath.Join(t.TempDir(), "absent.yaml")})
	assert.ErrorIs(t, err, os.ErrNotExist)
}

func TestBadVariableNamesTheCause(t *testing.T) {
	for entry, want := range map[string]string{
		"REMIT_DATABSE_URL=x": "REMIT_DATABSE_URL is not a setting; did you mean REMIT_DATABASE_URL?",
		"REMIT_data_dir=x":    "did you mean REMIT_DATA_DIR?",
		"REMIT_TOKEN=":        "REMIT_TOKEN is set but empty",
		"REMIT_TTL=soon":      `REMIT_TTL cannot be "soon"`,
		"REMIT_GROUP=[a,b]":   "JSON list",
	} {
		_, err := load(t, nil, entry)
		assert.ErrorContains(t, err, want)
	}
}

func TestOthersVariablesAreIgnored(t *testing.T) {
	got, err := load(t, nil, "LISTEN=x", "REMIT_TEST_DATABASE_URL=x", "REMIT_PORT=x", "REMIT_SERVICE_HOST=x",
		"REMIT_SERVICE_PORT_HTTP=x", "REMIT_PORT_8080_TCP_ADDR=x", "REMIT_POSTGRES_PORT_5432_TCP=x", "REMIT_POSTGRES_SERVICE_PORT=x")
	require.NoError(t, err)
	assert.Equal(t, config.Default(), got)
}

func TestLogHoldsNoSecret(t *testing.T) {
	for databaseURL, want := range map[string]string{
		"postgres://remit:hush@db:5432/remit":      "postgres://db:5432/remit",
		"postgres://db/remit?password=hush":        "postgres://db/remit",
		"postgres://remit:1/hush@db/remit":         "[redacted]",
		"postgres://remit:%hush@db/remit":          "[redacted]",
		"host=db user=remit password=hush port=54": "[redacted]",
	} {
		cfg := config.Default()
		cfg.DatabaseURL, cfg.Log.Format = databaseURL, "json"
		cfg.OpenFGA = remote.Config{URL: "https://hush@fga", TokenURL: "https://idp/t?key=hush", APIToken: "hush", ClientSecret: "hush"}
		var log bytes.Buffer
		cfg.Log.Logger(&log).Info("starting", "config", cfg)
		assert.NotContains(t, log.String(), "hush")
		assert.Contains(t, log.String(), `"database-url":"`+want+`"`)
	}
}

func TestEverySettingIsDocumented(t *testing.T) {
	var pages []byte
	names, err := fs.Glob(os.DirFS("../../docs"), "*.md")
	require.NoError(t, err)
	for _, name := range names {
		page, err := fs.ReadFile(os.DirFS("../../docs"), name)
		require.NoError(t, err)
		pages = append(pages, page...)
	}
	_, flags := newLoader()
	flags.VisitAll(func(flag *pflag.Flag) {
		assert.True(t, bytes.Contains(pages, []byte("`--"+flag.Name+"`")), flag.Name)
	})
}
