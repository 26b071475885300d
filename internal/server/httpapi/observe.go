package httpapi

import (
	"net/http"

	"github.com/labstack/echo/v4"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"
)

// observed wraps a route in whichever of metrics and traces are on. They know it by
// its pattern, never by the path that was asked for.
func (h *handler) observed(r route, serve echo.HandlerFunc) echo.HandlerFunc {
	name := r.method + " " + r.path
	answer := func(c echo.Context) error {
		defer h.recoverPanic(c)
		if err := serve(c); err != nil {
			c.Error(err)
		}
		return nil
	}
	if h.Tracer != nil {
		answer = h.traced(name, r, answer)
	}
	if h.Metrics == nil {
		return answer
	}
	return func(c echo.Context) error {
		began := h.Metrics.Begin()
		err := answer(c)
		h.Metrics.End(name, c.Response().Status, began)
		return err
	}
}

func (h *handler) traced(name string, r route, answer echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		request := c.Request()
		ctx := propagation.TraceContext{}.Extract(request.Context(), propagation.HeaderCarrier(request.Header))
		ctx, span := h.Tracer.Start(ctx, name, trace.WithSpanKind(trace.SpanKindServer))
		defer span.End()
		c.SetRequest(request.WithContext(ctx))
		err := answer(c)

		status := c.Response().Status
		span.SetAttributes(
			attribute.String("http.request.method", r.method), attribute.String("http.route", r.path),
			attribute.Int("http.response.status_code", status), attribute.String("remit.request_id", requestIDOf(c)),
		)
		if status >= http.StatusInternalServerError {
			span.SetStatus(codes.Error, http.StatusText(status))
		}
		return err
	}
}
