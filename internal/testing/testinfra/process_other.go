//go:build !linux

package testinfra

import "syscall"

func dieWithParent() *syscall.SysProcAttr { return nil }

func withoutRoot() *syscall.SysProcAttr { return nil }
