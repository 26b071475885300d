package auth_test

import (
	"context"
	"fmt"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/auth"
)

// counted counts the tokens that reach a verifier.
type counted struct {
	auth.Verifier
	calls int
}

func (c *counted) Verify(ctx context.Context, token string) (*auth.Caller, error) {
	c.calls++
	return c.Verifier.Verify(ctx, token)
}

func mint(t *testing.T, key *auth.LocalKey, id string, ttl time.Duration) string {
	t.Helper()
	token, err := key.Mint(auth.Caller{ID: id}, ttl)
	require.NoError(t, err)
	return token
}

func TestCacheVerifiesOncePerLifetime(t *testing.T) {
	key, _ := openKey(t)
	for _, test := range []struct {
		bytes    int64
		lifetime time.Duration
		calls    int
	}{
		{1 << 20, time.Hour, 2},
		{1 << 20, time.Nanosecond, 6},
		{100, time.Hour, 6},
		{0, time.Hour, 6},
	} {
		next := &counted{Verifier: key}
		cache := auth.Cached(next, test.bytes, test.lifetime)
		tokens := map[string]string{"alice": mint(t, key, "alice", time.Hour), "bob": mint(t, key, "bob", time.Hour)}
		for range 3 {
			for id, token := range tokens {
				caller, err := cache.Verify(t.Context(), token)
				require.NoError(t, err)
				assert.Equal(t, id, caller.ID)
			}
		}
		assert.Equal(t, test.calls, next.calls, test)
		_, err := cache.Verify(t.Context(), tokens["alice"]+"A")
		require.Error(t, err)
	}
}

func TestCacheEndsAtExpiry(t *testing.T) {
	t.Parallel()
	key, private := openKey(t)
	cache, expiry := auth.Cached(key, 1<<20, time.Hour), time.Now().Add(3*time.Second).Truncate(time.Second)
	token := sign(t, jwt.SigningMethodEdDSA, private, jwt.MapClaims{"exp": expiry.Unix()})
	_, err := cache.Verify(t.Context(), token)
	require.NoError(t, err)
	time.Sleep(time.Until(expiry) + time.Millisecond)
	_, err = cache.Verify(t.Context(), token)
	require.ErrorContains(t, err, "expired")
}

func BenchmarkVerify(b *testing.B) {
	realm, key := newRealm(b, httptest.NewServer), rsaKey(b, "rsa", 2048)
	realm.publish(key.public())
	verifier, err := newOIDC(b, realm.issuer())
	require.NoError(b, err)
	var groups []string
	for i := range 20 {
		groups = append(groups, fmt.Sprintf("/engineering/team-%d", i))
	}
	token := realm.tokenBy(key, jwt.MapClaims{"groups": groups})
	for name, bytes := range map[string]int64{"cached": 1 << 20, "uncached": 0} {
		b.Run(name, func(b *testing.B) {
			cache := auth.Cached(verifier, bytes, time.Minute)
			for b.Loop() {
				if _, err := cache.Verify(b.Context(), token); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(len(token)), "token-bytes")
		})
	}
}
