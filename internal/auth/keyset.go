package auth

import (
	"context"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"
)

const (
	// fetchPause is the least time between two fetches, however many tokens ask.
	fetchPause = time.Second
	// fetchRetry is the most time after a fetch that failed.
	fetchRetry = 5 * time.Second
	// maxKeyWaiters keeps tokens with made-up key ids from filling the server.
	maxKeyWaiters = 128
)

var errTooManyWaiters = errors.New("too many tokens are waiting for a key that is not known")

// keySet keeps an issuer's keys current. It stands in for oidc.RemoteKeySet, which
// fetches for every bad signature and keeps a removed key until it meets one.
type keySet struct {
	source          *keySource
	refresh, maxAge time.Duration
	logger          *slog.Logger

	state atomic.Pointer[keyState]
	// wanted asks for an early fetch.
	wanted chan struct{}
	// waiters holds an element for each request that waits, for any issuer.
	waiters chan struct{}
}

// keyState is what is known after a fetch. It never changes.
type keyState struct {
	keys []jose.JSONWebKey
	// asOf is when the fetch that gave the keys began.
	asOf time.Time
	// err is the fault of the latest fetch.
	err error
	// replaced is closed once there is a newer state.
	replaced chan struct{}
}

func newKeySet(source *keySource, waiters chan struct{}, options OIDCOptions) *keySet {
	s := &keySet{
		source:  source,
		refresh: options.KeyRefresh,
		maxAge:  options.KeyMaxAge,
		logger:  options.Logger.With("issuer", source.issuer),
		wanted:  make(chan struct{}, 1),
		waiters: waiters,
	}
	s.state.Store(&keyState{replaced: make(chan struct{})})
	return s
}

// find returns the keys that may have signed a token. It returns none only on the
// word of a fetch that began after the call, so a new key works on its first use.
// An error means that the keys are not known.
func (s *keySet) find(ctx context.Context, id, algorithm string) ([]jwt.VerificationKey, error) {
	asked := time.Now()
	for {
		state := s.state.Load()
		keys := state.matching(id, algorithm)
		if state.asOf.After(asked) || len(keys) > 0 && asked.Sub(state.asOf) < s.maxAge {
			return keys, nil
		}
		select {
		case s.wanted <- struct{}{}:
		default:
		}
		if state.err != nil {
			return nil, state.err
		}
		if err := s.outwait(ctx, state); err != nil {
			return nil, err
		}
	}
}

func (s *keySet) outwait(ctx context.Context, state *keyState) error {
	select {
	case s.waiters <- struct{}{}:
		defer func() { <-s.waiters }()
	default:
		return errTooManyWaiters
	}
	select {
	case <-state.replaced:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (k *keyState) matching(id, algorithm string) (keys []jwt.VerificationKey) {
	for _, key := range k.keys {
		if (id == "" || key.KeyID == id) && (key.Algorithm == "" || key.Algorithm == algorithm) {
			keys = append(keys, key.Key)
		}
	}
	return keys
}

// maintain fetches the keys, on time and on demand, until ctx ends.
func (s *keySet) maintain(ctx context.Context) {
	pause := min(fetchPause, s.refresh)
	for ctx.Err() == nil {
		interval := s.refresh
		if !s.update(ctx) {
			interval = min(interval, fetchRetry)
		}
		sleep(ctx, pause, nil)
		sleep(ctx, interval-pause, s.wanted)
	}
	last := s.state.Load()
	s.publish(keyState{keys: last.keys, asOf: last.asOf, err: ctx.Err()})
}

// update fetches once, and reports whether that worked. Of an outage it logs the
// start and the end.
func (s *keySet) update(ctx context.Context) bool {
	last, began := s.state.Load(), time.Now()
	keys, err := s.source.fetch(ctx)
	if err != nil {
		if last.err == nil && ctx.Err() == nil {
			s.logger.Warn("cannot fetch the identity provider's keys", "cause", err)
		}
		s.publish(keyState{keys: last.keys, asOf: last.asOf, err: err})
		return false
	}
	if last.err != nil || last.asOf.IsZero() {
		s.logger.Info("fetched the identity provider's keys", "keys", len(keys))
	}
	s.publish(keyState{keys: keys, asOf: began})
	return true
}

func (s *keySet) publish(next keyState) {
	next.replaced = make(chan struct{})
	close(s.state.Swap(&next).replaced)
}

func sleep(ctx context.Context, duration time.Duration, wake <-chan struct{}) {
	select {
	case <-time.After(duration):
	case <-wake:
	case <-ctx.Done():
	}
}
