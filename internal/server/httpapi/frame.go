package httpapi

import (
	"crypto/rand"
	"log/slog"
	"net/http"
	"runtime/debug"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/remit-authz/remit/api"
)

const maxRequestIDBytes = 128

var errInternal = api.CodeInternal.Problemf("The server failed. Its log has the cause, under the X-Request-ID of this reply.")

// frame does what every request needs, routed or not: the common headers and the
// debug log.
func (h *handler) frame(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		header := c.Response().Header()
		values := []string{chooseRequestID(c.Request().Header), "no-store", "nosniff"}
		header[headerRequestID], header[echo.HeaderCacheControl], header[echo.HeaderXContentTypeOptions] = values[:1:1], values[1:2:2], values[2:]

		if h.Logger.Enabled(c.Request().Context(), slog.LevelDebug) {
			defer h.logRequest(c, time.Now())
		}
		if err := next(c); err != nil {
			c.Error(err)
		}
		return nil
	}
}

func (h *handler) recoverPanic(c echo.Context) {
	if cause := recover(); cause != nil {
		h.log(c, slog.LevelError, "request panicked", slog.Any("cause", cause), slog.String("stack", string(debug.Stack())))
		c.Error(errInternal)
	}
}

func (h *handler) logRequest(c echo.Context, start time.Time) {
	h.log(c, slog.LevelDebug, "request", slog.Int("status", c.Response().Status), slog.Duration("took", time.Since(start)))
}

// log writes a line about a request. It leaves out the query, which names people.
func (h *handler) log(c echo.Context, level slog.Level, message string, attrs ...slog.Attr) {
	request := c.Request()
	h.Logger.LogAttrs(request.Context(), level, message, append([]slog.Attr{
		slog.String("request_id", requestIDOf(c)),
		slog.String("method", request.Method),
		slog.String("path", request.URL.EscapedPath()),
	}, attrs...)...)
}

func requestIDOf(c echo.Context) string { return c.Response().Header().Get(headerRequestID) }

// chooseRequestID keeps the caller's id if it is harmless in a log, an audit event
// and a spreadsheet, and otherwise makes one.
func chooseRequestID(header http.Header) string {
	id := header.Get(headerRequestID)
	if id == "" || len(id) > maxRequestIDBytes {
		return rand.Text()
	}
	for i, r := range id {
		alphanumeric := 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9'
		if !alphanumeric && (i == 0 || !strings.ContainsRune("-_.:/+=", r)) {
			return rand.Text()
		}
	}
	return id
}
