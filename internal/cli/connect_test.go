package cli

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/config"
)

// These tests work out addresses, and call none of them.

func TestWhereTheServerIs(t *testing.T) {
	cfg := config.Default()
	cfg.DataDir = t.TempDir()
	finds := func(want string) {
		t.Helper()
		got, err := serverURL(cfg)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	finds("http://" + cfg.Listen)
	cfg.Listen, cfg.TLS.CertFile = "[::]:7", "cert.pem"
	finds("https://127.0.0.1:7")
	require.NoError(t, os.WriteFile(filepath.Join(cfg.DataDir, config.URLFile), []byte("http://127.0.0.1:9\n"), 0o600))
	finds("http://127.0.0.1:9")
	cfg.Client.Server = "https://remit.invalid"
	finds("https://remit.invalid")
}

func TestATokenIsMintedOnlyForLoopback(t *testing.T) {
	cfg := config.Default()
	cfg.DataDir = t.TempDir()
	_, err := auth.OpenLocalKey(cfg.DataDir)
	require.NoError(t, err)
	for server, minted := range map[string]bool{
		"http://127.0.0.1:9": true, "https://localhost": true, "http://[::1]:9": true,
		"https://remit.invalid": false, "http://192.0.2.1": false, "http://localhost.invalid": false, "http://127.0.0.1.invalid": false,
	} {
		_, err := tokenSource(cfg, server)
		assert.Equal(t, minted, err == nil, server)
	}
}
