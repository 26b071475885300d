package httpapi

import (
	"context"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/governance"
)

const statusOK = `{"status":"ok"}` + "\n"

func (h *handler) serveHealth(_ context.Context, c echo.Context, _ governance.Call) error {
	return serveStatus(c, h.service.Healthy())
}

func (h *handler) serveReadiness(ctx context.Context, c echo.Context, _ governance.Call) error {
	return serveStatus(c, h.service.Ready(ctx))
}

func serveStatus(c echo.Context, fault error) error {
	if fault != nil {
		return fault
	}
	return c.JSONBlob(http.StatusOK, []byte(statusOK))
}

func serveDescription(_ context.Context, c echo.Context, _ governance.Call) error {
	return c.Blob(http.StatusOK, "application/yaml", []byte(api.OpenAPI))
}
