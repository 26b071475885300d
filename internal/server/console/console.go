// Package console serves Remit's web console. It is static files only: the page calls
// the public API with the viewer's own token, so it can do nothing that they cannot.
//
// It imports nothing else of Remit's.
package console

import (
	"embed"
	"net/http"
	"net/url"
	"path"
	"strings"
)

//go:embed assets
var assets embed.FS

// policy lets the page load its own files and call its own server, and nothing else.
// With no trusted type allowed, the browser refuses to make markup of any string.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// contentTypes stands in for package mime, whose answers depend on the host.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

// Handler serves the page at / and its files under /console/. It needs no token.
func Handler() http.Handler { return http.HandlerFunc(serve) }

func serve(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", policy)
	header.Set("Cross-Origin-Opener-Policy", "same-origin")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("X-Content-Type-Options", "nosniff")

	name := "assets" + r.URL.Path
	if r.URL.Path == "/" {
		name = "assets/index.html"
	}
	content, err := assets.ReadFile(name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	header.Set("Content-Type", contentTypes[path.Ext(name)])
	_, _ = w.Write(content) //nolint:gosec // the request only picks among embedded files
}

// Link returns a URL that opens the console signed in. The token is in the fragment,
// which a browser does not send to any server.
func Link(baseURL, token string) string {
	return strings.TrimRight(baseURL, "/") + "/#" + url.Values{"token": {token}}.Encode()
}
