package database

import (
	"syscall"

	"golang.org/x/sys/unix"
)

// limitUnacknowledged covers data in flight, during which no keep-alive probe is sent.
func limitUnacknowledged(_, _ string, conn syscall.RawConn) error {
	return conn.Control(func(fd uintptr) {
		// A Unix socket has no such option, and needs none.
		_ = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, int(silenceLimit.Milliseconds()))
	})
}
