package server

import (
	"net"
	"net/url"
	"os"
	"path/filepath"

	"github.com/remit-authz/remit/internal/config"
)

// baseURL returns where a program on this machine reaches the server.
func (a *App) baseURL(address net.Addr) string {
	if tcp, ok := address.(*net.TCPAddr); ok && tcp.IP.IsUnspecified() {
		address = &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: tcp.Port}
	}
	base := url.URL{Scheme: "http", Host: address.String()}
	if a.tls != nil {
		base.Scheme = "https"
	}
	return base.String()
}

// announce writes config.URLFile, if commands can sign in with the local key and the directory
// can be written to, and returns the function that removes it.
func (a *App) announce(baseURL string) (withdraw func()) {
	path := filepath.Join(a.config.DataDir, config.URLFile)
	if a.key == nil || os.WriteFile(path, []byte(baseURL+"\n"), 0o600) != nil {
		return func() {}
	}
	return func() { _ = os.Remove(path) }
}
