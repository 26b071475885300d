package auth

import (
	"context"
	"runtime"
	"strings"
	"time"

	"github.com/Yiling-J/theine-go"
)

// An entry weighs its token, the Caller decoded from it, and the cache's own share.
const weightPerTokenByte, entryOverhead = 3, 512

type tokenCache struct {
	next     Verifier
	lifetime time.Duration
	// byToken is keyed by the whole token, so no other text can match.
	byToken *theine.Cache[string, verified]
}

type verified struct {
	caller *Caller
	until  time.Time
}

// Cached remembers the tokens that next accepts, each for lifetime or until it
// expires, in about so many bytes. With no bytes it returns next.
func Cached(next Verifier, bytes int64, lifetime time.Duration) Verifier {
	byToken, err := theine.NewBuilder[string, verified](bytes).Build()
	if err != nil { // The builder refuses only a size that is not positive.
		return next
	}
	c := &tokenCache{next: next, lifetime: lifetime, byToken: byToken}
	runtime.AddCleanup(c, (*theine.Cache[string, verified]).Close, byToken)
	return c
}

// Verify implements Verifier.
func (c *tokenCache) Verify(ctx context.Context, token string) (*Caller, error) {
	now := time.Now()
	// The cache's own expiry goes by a coarse clock, and only frees memory.
	if known, found := c.byToken.Get(token); found && now.Before(known.until) {
		return known.caller, nil
	}
	caller, err := c.next.Verify(ctx, token)
	if err != nil {
		return nil, err
	}
	claims, _ := unverifiedClaims(token) // A token that has no exp is not kept.
	if ttl := min(c.lifetime, expiry(claims).Sub(now)); ttl > 0 {
		weight := int64(weightPerTokenByte*len(token) + entryOverhead)
		c.byToken.SetWithTTL(strings.Clone(token), verified{caller, now.Add(ttl)}, weight, ttl)
	}
	return caller, nil
}
