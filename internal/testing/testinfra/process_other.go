//go:build !linux

package testinfra

import "syscall"

func dieWithParent() *syscall.SysProcAttr { return nil }
