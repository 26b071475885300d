package httpapi

import (
	"context"
	"net/http"
	"net/url"

	"github.com/labstack/echo/v4"

	"github.com/remit-authz/remit/internal/authzen"
	"github.com/remit-authz/remit/internal/governance"
)

type publicURLKey struct{}

// PublishedAt tells a handler from New the URL by which clients know it, if there is one.
func PublishedAt(publicURL string, next http.Handler) http.Handler {
	if publicURL == "" {
		return next
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), publicURLKey{}, publicURL)))
	})
}

// serveAuthzenMetadata lets the reply be cached only if it owes nothing to the request.
// Without a public URL it names the host that was asked for, under frame's no-store. It
// never reads a forwarding header.
func serveAuthzenMetadata(ctx context.Context, c echo.Context, _ governance.Call) error {
	base, configured := ctx.Value(publicURLKey{}).(string)
	if configured {
		c.Response().Header().Set(echo.HeaderCacheControl, "max-age=3600")
	} else {
		asked := url.URL{Scheme: "http", Host: c.Request().Host}
		if c.IsTLS() {
			asked.Scheme = "https"
		}
		base = asked.String()
	}
	return reply(c, http.StatusOK, echo.MIMEApplicationJSON, authzen.MetadataAt(base))
}
