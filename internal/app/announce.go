package app

import (
	"net"
	"net/url"
	"os"
	"path/filepath"
)

// URLFile is where, in the data directory, a running server tells commands its address.
const URLFile = "server.url"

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

// announce writes URLFile, if commands can sign in with the local key and the directory
// can be written to, and returns the function that removes it.
func (a *App) announce(baseURL string) (withdraw func()) {
	path := filepath.Join(a.config.DataDir, URLFile)
	if a.key == nil || os.WriteFile(path, []byte(baseURL+"\n"), 0o600) != nil {
		return func() {}
	}
	return func() { _ = os.Remove(path) }
}
