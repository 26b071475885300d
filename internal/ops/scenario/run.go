package scenario

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/text/textfile"
)

const (
	permissionRoutes = "/api/governance/permissions/"
	scopeRoutes      = "/api/governance/scopes/"
)

// Server is an empty Remit, on any back end, whose clock stands still until Advance.
type Server interface {
	// Do sends a request with a token for its caller.
	Do(ctx context.Context, request Request) (Reply, error)
	Now() time.Time
	Advance(by time.Duration)
}

// Request is one call to the HTTP API.
type Request struct {
	Caller auth.Caller
	// ProjectID is sent as X-Project-ID, unless it is empty.
	ProjectID string
	// Path is escaped, and includes the query.
	Method, Path string
	Body         []byte
}

// Reply is a response that has been read.
type Reply struct {
	Status int
	Body   []byte
}

// Result is what came of a scenario.
type Result struct {
	// Met counts the steps' expectations that held.
	Met    int
	Misses []Miss
}

// Miss is an expectation that did not hold.
type Miss struct {
	File                string
	Line                int
	What, Expected, Got string
}

// String returns the miss as one line, with any hidden character escaped.
func (m Miss) String() string {
	line := fmt.Sprintf("%s: expected %s, got %s", m.What, m.Expected, m.Got)
	if strings.ContainsFunc(line, textfile.IsHidden) {
		line = strconv.Quote(line)
	}
	return fmt.Sprintf("%s:%d: %s", m.File, m.Line, line)
}

// call is one request with the reply that it should get, or else a move of the clock.
type call struct {
	line    int
	advance time.Duration

	what                    string
	caller                  auth.Caller
	projectID, method, path string
	body                    func(now time.Time) ([]byte, error)

	// want is the code of a refusal, whose detail contains saying, or else what read
	// makes of a successful reply.
	want, saying string
	read         func(Reply) (string, error)
}

// Run plays the scenario. A miss in the set-up ends it, and one in a step does not.
// The error says that the server could not be asked.
func (s *Scenario) Run(ctx context.Context, server Server) (Result, error) {
	var result Result
	play := func(c call) (met bool, err error) {
		got, met, err := c.send(ctx, server)
		if err != nil {
			return false, fmt.Errorf("%s:%d: %w", s.File, c.line, err)
		}
		if !met {
			expected := c.want + either(c.saying != "", " saying "+strconv.Quote(c.saying), "")
			result.Misses = append(result.Misses, Miss{s.File, c.line, c.what, expected, got})
		}
		return met, nil
	}
	for _, c := range s.setup {
		c.what = "in the set-up, " + c.what
		if met, err := play(c); !met {
			return result, err
		}
	}
	for _, c := range s.steps {
		if c.advance > 0 {
			server.Advance(c.advance)
		} else if met, err := play(c); err != nil {
			return result, err
		} else if met {
			result.Met++
		}
	}
	return result, nil
}

func (c call) send(ctx context.Context, server Server) (got string, met bool, err error) {
	request := Request{Caller: c.caller, ProjectID: c.projectID, Method: c.method, Path: c.path}
	if c.body != nil {
		if request.Body, err = c.body(server.Now()); err != nil {
			return "", false, err
		}
	}
	reply, err := server.Do(ctx, request)
	if err != nil {
		return "", false, err
	}
	if reply.Status < http.StatusBadRequest {
		got, err = c.read(reply)
		return got, got == c.want, err
	}
	var problem api.Problem
	if err := json.Unmarshal(reply.Body, &problem); err != nil {
		return "", false, fmt.Errorf("a reply with status %d is not a problem document: %w", reply.Status, err)
	}
	met = string(problem.Code) == c.want && strings.Contains(problem.Detail, c.saying)
	return fmt.Sprintf("%s (%s)", problem.Code, problem.Detail), met, nil
}

func readSuccess(Reply) (string, error) { return succeeded, nil }

func readAs[Response any](describe func(Response) string) func(Reply) (string, error) {
	return func(reply Reply) (string, error) {
		var response Response
		err := json.Unmarshal(reply.Body, &response)
		return describe(response), err
	}
}
