// Package dial opens connections that fail soon after their peer goes silent. With the
// system's defaults, a query that no context can cancel would wait for many minutes.
package database

import (
	"context"
	"net"
	"time"
)

// silenceLimit is how long a peer's host may leave packets unacknowledged.
const silenceLimit = 10 * time.Second

// Watchful connects as a net.Dialer does.
func Watchful(ctx context.Context, network, address string) (net.Conn, error) {
	const probes = 4
	dialer := net.Dialer{
		KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: silenceLimit / (probes + 1), Interval: silenceLimit / (probes + 1), Count: probes},
		Control:         limitUnacknowledged,
	}
	return dialer.DialContext(ctx, network, address)
}
