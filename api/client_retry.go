package api

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/http"
	"time"
)

const (
	firstPause = 100 * time.Millisecond
	// longestPause also bounds Retry-After: a call that is told to wait longer fails at once.
	longestPause = 30 * time.Second
)

// mayHaveApplied reports whether the server could have acted on an attempt that failed.
func mayHaveApplied(err error) bool {
	if reply, ok := errors.AsType[*ReplyError](err); ok {
		refused := reply.Problem != nil && reply.Status < http.StatusInternalServerError
		return !refused && reply.Status != http.StatusTooManyRequests
	}
	if network, ok := errors.AsType[*net.OpError](err); ok && (network.Op == "dial" || network.Op == "proxyconnect") {
		return false
	}
	return !isTLSMismatch(err)
}

// mayPass reports whether another attempt could fare better.
func mayPass(err error) bool {
	reply, ok := errors.AsType[*ReplyError](err)
	if !ok {
		return !isTLSMismatch(err)
	}
	switch reply.Status {
	case http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return true
	}
	return false
}

func isTLSMismatch(err error) bool {
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	return untrusted || errors.Is(err, http.ErrSchemeMismatch)
}

// pause waits before the next attempt. If none is worth waiting for, it returns the
// call's error.
func pause(ctx context.Context, attempts int, cause error) error {
	backoff := firstPause << min(attempts-1, 6)
	wait := backoff/2 + rand.N(backoff/2) //nolint:gosec // jitter is no secret
	if reply, ok := errors.AsType[*ReplyError](cause); ok {
		if reply.RetryAfter > longestPause {
			return cause
		}
		wait += reply.RetryAfter
	}
	if deadline, ok := ctx.Deadline(); ok && time.Until(deadline) < wait {
		return cause
	}
	select {
	case <-time.After(wait):
		return nil
	case <-ctx.Done():
		if errors.Is(cause, ctx.Err()) {
			return cause
		}
		return fmt.Errorf("%w, after: %w", ctx.Err(), cause)
	}
}
