// Package console serves Remit's web console: static files that call the public API with the viewer's own token.
package console

import (
	"net/http"
	"net/url"
	"strings"
)

// Handler serves the console.
func Handler() http.Handler { return http.NotFoundHandler() }

// Link returns a URL that opens the console signed in.
func Link(baseURL, token string) string {
	return strings.TrimRight(baseURL, "/") + "/#" + url.Values{"token": {token}}.Encode()
}
