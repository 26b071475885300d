package remittest

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/url"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
)

var httpClient = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 64}}

// Client makes calls as one caller. It is a value: change a copy's fields freely.
type Client struct {
	T          TB
	URL, Token string
	// ProjectID is sent as X-Project-ID.
	ProjectID string

	unchecked bool
}

// Unchecked returns a client that skips the specification, for a benchmark.
func (c Client) Unchecked() Client {
	c.unchecked = true
	return c
}

// In returns the client with an X-Project-ID.
func (c Client) In(projectID string) Client {
	c.ProjectID = projectID
	return c
}

// Reply is a response that has been read.
type Reply struct {
	Status int
	Header http.Header
	Body   []byte

	t TB
}

// Get calls a route under /api/governance/permissions/.
func (c Client) Get(route string, query url.Values) Reply {
	c.T.Helper()
	return c.Do(http.MethodGet, "/api/governance/permissions/"+route+"?"+query.Encode(), nil)
}

// Post calls a route under /api/governance/permissions/.
func (c Client) Post(route string, body any) Reply {
	c.T.Helper()
	return c.Do(http.MethodPost, "/api/governance/permissions/"+route, body)
}

// Do sends a string as it is, nil as no body, and anything else as JSON.
func (c Client) Do(method, path string, body any) Reply {
	c.T.Helper()
	var payload []byte
	switch body := body.(type) {
	case nil:
	case string:
		payload = []byte(body)
	default:
		var err error
		payload, err = json.Marshal(body)
		require.NoError(c.T, err)
	}
	request, err := http.NewRequestWithContext(context.Background(), method, c.URL+path, bytes.NewReader(payload))
	require.NoError(c.T, err)
	request.Header.Set("Content-Type", "application/json")
	if c.Token != "" {
		request.Header.Set("Authorization", "Bearer "+c.Token)
	}
	if c.ProjectID != "" {
		request.Header.Set("X-Project-ID", c.ProjectID)
	}
	response, err := httpClient.Do(request)
	require.NoError(c.T, err)
	defer response.Body.Close()
	reply := Reply{Status: response.StatusCode, Header: response.Header, t: c.T}
	reply.Body, err = io.ReadAll(response.Body)
	require.NoError(c.T, err)
	if !c.unchecked {
		require.NoError(c.T, conforms(request, payload, reply), "%s %s gave %d %s", method, path, reply.Status, reply.Body)
	}
	return reply
}

// OK requires a status of 200 or 201.
func (r Reply) OK() Reply {
	r.t.Helper()
	require.Contains(r.t, []int{http.StatusOK, http.StatusCreated}, r.Status, "%s", r.Body)
	return r
}

// Fails requires a problem with the code, and returns its detail.
func (r Reply) Fails(code api.Code) string {
	r.t.Helper()
	var problem api.Problem
	require.Equal(r.t, code.Problemf("").Status, r.Status, "%s", r.Body)
	require.NoError(r.t, json.Unmarshal(r.Body, &problem))
	require.Equal(r.t, code, problem.Code, "%s", r.Body)
	return problem.Detail
}

// Decode requires success, and returns the body.
func Decode[T any](r Reply) (body T) {
	r.t.Helper()
	require.NoError(r.t, json.Unmarshal(r.OK().Body, &body))
	return body
}
