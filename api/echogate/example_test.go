package echogate_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/labstack/echo/v4"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/api/echogate"
)

func ExampleGate() {
	// The client needs no token of its own: the gate asks with each request's.
	client, err := api.NewClient("https://remit.example.com", api.ClientOptions{})
	if err != nil {
		log.Panic(err)
	}
	gate := echogate.Gate{Client: client}

	router := echo.New()
	show := func(c echo.Context) error { return c.String(http.StatusOK, c.Param("id")) }
	router.GET("/agents/:id", show, gate.Require(echogate.OnParam("read", "agent", "id")))

	// A request with no token is refused before anything is asked.
	reply := httptest.NewRecorder()
	router.ServeHTTP(reply, httptest.NewRequestWithContext(context.Background(), http.MethodGet, "/agents/a1", nil))
	fmt.Println(reply.Code)
	// Output: 401
}
