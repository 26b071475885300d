package auth_test

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
)

func openKey(t *testing.T) (*auth.LocalKey, ed25519.PrivateKey) {
	t.Helper()
	dir := t.TempDir()
	key, err := auth.OpenLocalKey(dir)
	require.NoError(t, err)
	file, err := os.ReadFile(filepath.Join(dir, auth.KeyFile))
	require.NoError(t, err)
	block, _ := pem.Decode(file)
	private, err := x509.ParsePKCS8PrivateKey(block.Bytes)
	require.NoError(t, err)
	return key, private.(ed25519.PrivateKey)
}

// sign makes a token of good claims with some changed, or removed by a nil.
func sign(t *testing.T, method jwt.SigningMethod, key any, changes jwt.MapClaims) string {
	t.Helper()
	claims := jwt.MapClaims{"iss": "remit", "sub": "alice", "exp": time.Now().Add(time.Hour).Unix()}
	maps.Copy(claims, changes)
	maps.DeleteFunc(claims, func(_ string, value any) bool { return value == nil })
	token, err := jwt.NewWithClaims(method, claims).SignedString(key)
	require.NoError(t, err)
	return token
}

func TestTokenCarriesItsCaller(t *testing.T) {
	key, _ := openKey(t)
	for _, caller := range []auth.Caller{
		{ID: "auth0|Zoë Q", Email: "Zoe@Example.com", Groups: []string{"/eng", "cn=a,ou=b"}},
		{ID: "a", Metadata: api.Attributes{"limit": json.Number("9007199254740993"), "team": api.Attributes{"name": "x"}}},
		{ID: "a", Admin: true},
		{ID: "a", Checker: true},
		{ID: "a", Registrar: true},
		{ID: strings.Repeat("a", api.MaxIDBytes), Groups: slices.Repeat([]string{"g"}, api.MaxGroups)},
	} {
		token, err := key.Mint(caller, time.Minute)
		require.NoError(t, err)
		verified, err := key.Verify(t.Context(), token)
		require.NoError(t, err)
		assert.Equal(t, caller, *verified)
	}
}

func TestUnverifiedEmailIsDropped(t *testing.T) {
	key, private := openKey(t)
	caller, err := key.Verify(t.Context(), sign(t, jwt.SigningMethodEdDSA, private, jwt.MapClaims{"email": "a@example.com"}))
	require.NoError(t, err)
	assert.Equal(t, auth.Caller{ID: "alice"}, *caller)
}

func TestBadTokensAreRefused(t *testing.T) {
	key, private := openKey(t)
	_, stranger := openKey(t)
	with := func(changes jwt.MapClaims) string { return sign(t, jwt.SigningMethodEdDSA, private, changes) }
	good, admin := strings.Split(with(nil), "."), strings.Split(with(jwt.MapClaims{"remit_admin": true}), ".")
	expired, err := key.Mint(auth.Caller{ID: "alice"}, -time.Second)
	require.NoError(t, err)
	long := strings.Repeat("a", api.MaxIDBytes+1)

	for name, test := range map[string]struct{ token, detail string }{
		"not a JWT":       {"hello", "well-formed"},
		"expired":         {expired, "has expired"},
		"not valid yet":   {with(jwt.MapClaims{"nbf": time.Now().Add(time.Minute).Unix()}), "not valid yet"},
		"no exp":          {with(jwt.MapClaims{"exp": nil}), "exp claim"},
		"other issuer":    {with(jwt.MapClaims{"iss": "other"}), "iss claim"},
		"unsigned":        {sign(t, jwt.SigningMethodNone, jwt.UnsafeAllowNoneSignatureType, nil), "not signed"},
		"other key":       {sign(t, jwt.SigningMethodEdDSA, stranger, nil), "not signed"},
		"other algorithm": {sign(t, jwt.SigningMethodHS256, []byte(private.Public().(ed25519.PublicKey)), nil), "not signed"},
		"edited claims":   {good[0] + "." + admin[1] + "." + good[2], "not signed"},
		"no sub":          {with(jwt.MapClaims{"sub": nil}), "sub is missing"},
		"control in sub":  {with(jwt.MapClaims{"sub": "a\nb"}), "control character"},
		"long sub":        {with(jwt.MapClaims{"sub": long}), "sub is 1025 bytes"},
		"long email":      {with(jwt.MapClaims{"email": long, "email_verified": true}), "email is 1025 bytes"},
		"long group":      {with(jwt.MapClaims{"groups": []string{long}}), "groups is 1025 bytes"},
		"many groups":     {with(jwt.MapClaims{"groups": make([]string, api.MaxGroups+1)}), "2001 entries"},
	} {
		t.Run(name, func(t *testing.T) {
			caller, err := key.Verify(t.Context(), test.token)
			assert.Nil(t, caller)
			require.ErrorIs(t, err, api.CodeUnauthenticated)
			assert.ErrorContains(t, err, test.detail)
		})
	}
}

func TestMintRefusesANameThatJSONWouldAlter(t *testing.T) {
	key, _ := openKey(t)
	_, err := key.Mint(auth.Caller{ID: "Zo\xeb"}, time.Hour)
	assert.EqualError(t, err, "sub is not valid UTF-8")
}

func TestRacersShareOnePrivateKey(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "data")
	keys := make([]*auth.LocalKey, 16)
	var racers sync.WaitGroup
	for i := range keys {
		racers.Go(func() {
			var err error
			keys[i], err = auth.OpenLocalKey(dir)
			assert.NoError(t, err)
		})
	}
	racers.Wait()
	require.False(t, t.Failed())

	token, err := keys[0].Mint(auth.Caller{ID: "alice"}, time.Hour)
	require.NoError(t, err)
	for _, key := range keys {
		_, err := key.Verify(t.Context(), token)
		assert.NoError(t, err)
	}
	for path, mode := range map[string]os.FileMode{dir: 0o700, filepath.Join(dir, auth.KeyFile): 0o600} {
		info, err := os.Stat(path)
		require.NoError(t, err)
		assert.Equal(t, mode, info.Mode().Perm(), path)
	}
	files, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Len(t, files, 1, "no draft is left")
}

func TestDamagedKeyIsReportedAndKept(t *testing.T) {
	path := filepath.Join(t.TempDir(), auth.KeyFile)
	require.NoError(t, os.WriteFile(path, []byte("oops"), 0o600))
	_, err := auth.OpenLocalKey(filepath.Dir(path))
	require.ErrorContains(t, err, path+" is not an Ed25519 key")
	kept, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, "oops", string(kept))
}
