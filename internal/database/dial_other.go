//go:build !linux

package database

import "syscall"

// limitUnacknowledged is left to the system.
var limitUnacknowledged func(network, address string, conn syscall.RawConn) error
