package httpapi

import (
	"context"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/governance"
)

const statusOK = `{"status":"ok"}` + "\n"

func serveHealth(_ context.Context, c echo.Context, _ governance.Call) error {
	return c.JSONBlob(http.StatusOK, []byte(statusOK))
}

func (h *handler) serveReadiness(ctx context.Context, c echo.Context, call governance.Call) error {
	if err := h.service.Ready(ctx); err != nil {
		return err
	}
	return serveHealth(ctx, c, call)
}

func serveDescription(_ context.Context, c echo.Context, _ governance.Call) error {
	return c.Blob(http.StatusOK, "application/yaml", []byte(api.OpenAPI))
}
