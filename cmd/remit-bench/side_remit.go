package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/remit-authz/remit/api"
)

const permissions = "/api/governance/permissions/"

// remitSide runs with its defaults, and is called with a service's token.
func remitSide(name, binary, token string, storage []string) side {
	return side{
		name: name, stores: true,
		command: func(address string) []string {
			return slices.Concat([]string{binary, "serve", "--listen", address, "--log-level", "warn"}, storage)
		},
		connect: connectToRemit(token),
	}
}

// bareSide gets Remit's requests, and does nothing with them.
func bareSide(self, token string) side {
	return side{
		name:    bareEcho,
		command: func(address string) []string { return []string{self, "--serve-bare", address} },
		connect: connectToRemit(token),
	}
}

func serveBare(address string) error {
	router, reply := echo.New(), []byte(`{"allowed":true}`)
	router.POST(permissions+"check", func(c echo.Context) error { return c.JSONBlob(http.StatusOK, reply) })
	router.GET("/healthz", func(c echo.Context) error { return c.NoContent(http.StatusOK) })
	return (&http.Server{Addr: address, Handler: router, ReadHeaderTimeout: time.Minute}).ListenAndServe()
}

type remitClient struct{ *connection }

func connectToRemit(token string) func(string) (client, error) {
	return func(address string) (client, error) {
		conn, err := dial(address, token)
		return remitClient{conn}, err
	}
}

func appendCheck(body []byte, q question) []byte {
	body = fmt.Appendf(body, `{"user":"%s","action":"%s","resource_type":"%s","resource_id":"%s"`, q.user, q.action, q.object.Type, q.object.ID)
	if q.group != "" {
		body = fmt.Appendf(body, `,"groups":["%s"]`, q.group)
	}
	return append(body, '}')
}

func (c remitClient) check(questions []question) ([]bool, error) {
	if len(questions) == 1 {
		return allowed(c.call(http.MethodPost, permissions+"check", appendCheck(nil, questions[0])))
	}
	body := []byte(`{"checks":[`)
	for _, q := range questions {
		body = append(appendCheck(body, q), ',')
	}
	reply, err := c.call(http.MethodPost, permissions+"batch-check", append(body[:len(body)-1], "]}"...))
	if err != nil {
		return nil, err
	}
	var batch api.BatchCheckResponse
	if err := json.Unmarshal(reply, &batch); err != nil {
		return nil, err
	}
	var answers []bool
	for _, result := range batch.Results {
		if result.Error != nil {
			return nil, result.Error
		}
		answers = append(answers, *result.Allowed)
	}
	return answers, nil
}

func (c remitClient) change(grant fact, revoke bool) error {
	route := "grant"
	if revoke {
		route = "revoke"
	}
	reply, err := c.call(http.MethodPost, permissions+route, fmt.Appendf(nil, `{"user_or_group":"%s","relation":"%s",%s}`, grant.subject, grant.role, objectFields(grant.object)))
	if err == nil && !bytes.Contains(reply, []byte(`"changed":true`)) {
		return fmt.Errorf("a %s changed nothing: %s", route, reply)
	}
	return err
}

func (c remitClient) list(q question, limit int) ([]string, error) {
	path := fmt.Sprintf("%saccessible-objects?resource_type=%s&action=%s&user=%s", permissions, q.object.Type, q.action, q.user)
	if limit > 0 {
		path += "&limit=" + strconv.Itoa(limit)
	}
	reply, err := c.call(http.MethodGet, path, nil)
	if err != nil {
		return nil, err
	}
	var page api.ObjectsResponse
	err = json.Unmarshal(reply, &page)
	return page.ObjectIDs, err
}
