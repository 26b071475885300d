package config_test

import (
	"bytes"
	"log/slog"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/config"
)

func loadIdentity(args []string, environ ...string) (config.Config, error) {
	loader, flags := config.NewLoader(), pflag.NewFlagSet("test", pflag.ContinueOnError)
	loader.AddFlags(flags, config.Identifying)
	if err := flags.Parse(args); err != nil {
		return config.Config{}, err
	}
	return loader.Load(environ)
}

func TestOneIssuerFromFlags(t *testing.T) {
	cfg, err := loadIdentity(
		[]string{"--oidc-issuer=https://a.example", "--oidc-algorithm=PS512", "--oidc-admin=root", "--oidc-admin=group:cn=a,ou=b"},
		"REMIT_OIDC_AUDIENCE=remit", "REMIT_CONFIG="+file(t, "remit.yaml", "oidc: {email-claim: ''}\ntls: {min-version: 1.3}"))
	require.NoError(t, err)
	want := auth.DefaultIssuer()
	want.URL, want.Audience, want.EmailClaim = "https://a.example", "remit", ""
	want.Algorithms, want.Admins = []string{"PS512"}, []string{"root", "group:cn=a,ou=b"}
	issuers, err := cfg.Identity.AllIssuers()
	require.NoError(t, err)
	assert.Equal(t, []auth.Issuer{want}, issuers)
	assert.Equal(t, "1.3", cfg.TLS.MinVersion)
}

func TestIssuerListFromEverySource(t *testing.T) {
	const (
		asJSON = "[\n\t" + `{"issuer":"https://a.example","prefix":"a:","email_domain":["a.example"]},{"issuer":"https://b.example","admin":"root"}]`
		asYAML = "oidc:\n  issuers:\n  - issuer: https://a.example\n    Prefix: 'a:'\n    email-domain: a.example\n  - {issuer: 'https://b.example', admin: [root]}\n"
		asTOML = "[[oidc.issuers]]\nissuer='https://a.example'\nprefix='a:'\nemail-domain=['a.example']\n[[oidc.issuers]]\nissuer='https://b.example'\nadmin='root'\n"
	)
	a, b := auth.DefaultIssuer(), auth.DefaultIssuer()
	a.URL, a.Prefix, a.EmailDomains = "https://a.example", "a:", []string{"a.example"}
	b.URL, b.Admins = "https://b.example", []string{"root"}
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(asYAML, "\n", "\r\n"))
	require.NoError(t, err)

	check := func(cfg config.Config, err error) {
		t.Helper()
		require.NoError(t, err)
		assert.Equal(t, []auth.Issuer{a, b}, cfg.Identity.Issuers)
	}
	check(loadIdentity([]string{"--oidc-issuers", asJSON}, `REMIT_OIDC_ISSUERS=[{"issuer":"https://c.example"}]`))
	check(loadIdentity(nil, "REMIT_OIDC_ISSUERS="+asJSON))
	for name, text := range map[string]string{
		"a.yaml": asYAML, "wide.yaml": wide, "a.toml": asTOML, "a.json": `{"oidc-issuers":` + asJSON + "}",
	} {
		check(loadIdentity(nil, "REMIT_CONFIG="+file(t, name, text)))
	}
}

func TestBadIssuerLists(t *testing.T) {
	for list, want := range map[string]string{
		`[{},{"audiance":"a"}]`:            `entry 2: key "audiance" is not a setting; did you mean audience?`,
		`[{"prefix":"a","Prefix":"b"}]`:    "repeats key",
		`[{"prefix":"a","prefix":"b"}]`:    "already defined",
		`[{"admin":[7]}]`:                  "must be text",
		`[{"audience":["remit","other"]}]`: "takes one value",
		`["https://a.example"]`:            "use a list such as",
	} {
		_, err := loadIdentity([]string{"--oidc-issuers", list})
		assert.ErrorContains(t, err, want)
		_, err = loadIdentity(nil, "REMIT_CONFIG="+file(t, "remit.yaml", "oidc-issuers: "+list))
		assert.ErrorContains(t, err, want)
	}
}

func TestIssuersAreLoggedWithoutPasswords(t *testing.T) {
	cfg, err := loadIdentity([]string{"--oidc-issuer=https://u:hunter2@a.example", `--oidc-issuers=[{"issuer":"https://u:hunter2@b.example"}]`})
	require.NoError(t, err)
	var log bytes.Buffer
	slog.New(slog.NewTextHandler(&log, nil)).Info("starting", "config", cfg)
	assert.Contains(t, log.String(), "oidc-issuers=https://b.example")
	assert.NotContains(t, log.String(), "hunter2")
}
