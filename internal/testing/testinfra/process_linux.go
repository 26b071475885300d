package testinfra

import "syscall"

// dieWithParent covers a test process that ends without its cleanups, as on a timeout.
func dieWithParent() *syscall.SysProcAttr { return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }

func withoutRoot() *syscall.SysProcAttr {
	attributes := dieWithParent()
	if syscall.Geteuid() == 0 {
		attributes.Credential = &syscall.Credential{Uid: nobody, Gid: nobody}
	}
	return attributes
}
