//go:build cluster

package clustertest

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
)

const probeTimeout = 5 * time.Second

var httpClient = &http.Client{Timeout: patience, Transport: &http.Transport{MaxIdleConnsPerHost: 64, IdleConnTimeout: 10 * time.Second}}

// errDown reports a call that got no reply because the test had stopped the replica.
var errDown = errors.New("the replica is down")

// caller calls the routes under /api/governance/permissions/. Unlike the client of
// remittest it returns failures, as these tests expect some.
type caller struct{ token string }

// refusal is a reply other than 200.
type refusal struct {
	status int
	body   string
}

func (r *refusal) Error() string { return fmt.Sprintf("status %d: %s", r.status, r.body) }

// statusOf returns the status behind a call's error, or 0 if there was no reply.
func statusOf(err error) int {
	if r, ok := errors.AsType[*refusal](err); ok {
		return r.status
	}
	if err == nil {
		return http.StatusOK
	}
	return 0
}

// call posts the body or, if it is nil, gets the route.
func call[Reply any](who caller, replica *node, route string, body any) (reply Reply, err error) {
	address := replica.address.Load()
	if address == nil {
		return reply, errDown
	}
	method, payload := http.MethodGet, []byte(nil)
	if body != nil {
		method = http.MethodPost
		if payload, err = json.Marshal(body); err != nil {
			return reply, err
		}
	}
	request, err := http.NewRequestWithContext(context.Background(), method,
		"http://"+*address+"/api/governance/permissions/"+route, bytes.NewReader(payload))
	if err != nil {
		return reply, err
	}
	request.Header.Set("Authorization", "Bearer "+who.token)
	request.Header.Set("Content-Type", "application/json")
	text, err := exchange(request)
	switch {
	case statusOf(err) == 0 && replica.address.Load() != address:
		return reply, errDown
	case err != nil:
		return reply, fmt.Errorf("%s on %s: %w", route, replica.name, err)
	}
	err = json.Unmarshal(text, &reply)
	return reply, err
}

func exchange(request *http.Request) ([]byte, error) {
	response, err := httpClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = &refusal{status: response.StatusCode, body: string(text)}
	}
	return text, err
}

// serves returns a probe of whether a path answers 200.
func serves(path string) func(address string) bool {
	return func(address string) bool {
		ctx, cancel := context.WithTimeout(context.Background(), probeTimeout)
		defer cancel()
		request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+address+path, nil)
		if err == nil {
			_, err = exchange(request)
		}
		return err == nil
	}
}

// insist repeats a call while it gets 503, as a client would, and requires success.
func insist[Reply any](t *testing.T, who caller, replica *node, route string, body any) (reply Reply) {
	t.Helper()
	var err error
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(retryPause) {
		if reply, err = call[Reply](who, replica, route, body); statusOf(err) != http.StatusServiceUnavailable {
			break
		}
	}
	require.NoError(t, err)
	return reply
}

// object splits "type:id".
func object(name string) api.Object {
	kind, id, _ := strings.Cut(name, ":")
	return api.Object{Type: kind, ID: id}
}

// about returns a GET route with the parameters that name an object.
func about(route, name string) string {
	o := object(name)
	return route + "?" + url.Values{"resource_type": {o.Type}, "resource_id": {o.ID}}.Encode()
}

func assignment(subject, relation, on string) api.GrantRequest {
	return api.GrantRequest{Subject: subject, Relation: relation, Object: object(on)}
}

func link(child, parent string) api.SetParentRequest {
	p := object(parent)
	return api.SetParentRequest{Object: object(child), ParentType: p.Type, ParentID: p.ID}
}

func question(user, action, on string) api.CheckRequest {
	return api.CheckRequest{Action: action, Object: object(on), OnBehalf: api.OnBehalf{User: user}}
}

// change makes a change as the platform admin.
func (c *cluster) change(t *testing.T, route string, body any) {
	t.Helper()
	insist[api.ChangeResponse](t, c.admin, c.replicas[0], route, body)
}

// addTenant makes an organization, a project and an agent of one name, which is also its owner's.
func (c *cluster) addTenant(t *testing.T, name string) {
	t.Helper()
	c.change(t, "grant", assignment(name, "owner", "organization:"+name))
	c.change(t, "set-parent", link("project:"+name, "organization:"+name))
	c.change(t, "set-parent", link("agent:"+name, "project:"+name))
}

func (c *cluster) allows(t *testing.T, replica *node, q api.CheckRequest) bool {
	t.Helper()
	return insist[api.CheckResponse](t, c.admin, replica, "check", q).Allowed
}

// applied returns the audit events of the changes that were made in a scope.
func (c *cluster) applied(t *testing.T, replica *node, scope string) (events []api.Event) {
	t.Helper()
	for _, event := range insist[api.AuditResponse](t, c.admin, replica, about("audit", scope), nil).Events {
		if event.Outcome == api.OutcomeApplied {
			events = append(events, event)
		}
	}
	return events
}
