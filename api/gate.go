package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"time"
)

// User is an end user whom a service has signed in itself.
type User struct {
	// ID is always taken as an id, even if it looks like an email or a group.
	ID string
	// Email must be a verified one.
	Email  string
	Groups []string
}

// Gate lets a request through only if Remit says so. It refuses with 401 when it does
// not know who is asking, with 403 on a deny, and with 503 when it gets no answer.
type Gate struct {
	Client *Client
	// User names the end user of a request, on whose behalf the gate then asks with the
	// client's token, which must be a checker's. If User is nil, the gate asks with the
	// request's own bearer token, and never with the client's.
	User func(*http.Request) User
	// Project, if set, gives the X-Project-ID of a request. An empty one is refused.
	Project func(*http.Request) string
	// Timeout bounds one decision, with its retries. The default is 5 seconds.
	Timeout time.Duration
	// Logger gets the cause of a 503 as an error, and that of a 401 or of a malformed
	// check at debug level. The default is slog.Default().
	Logger *slog.Logger
}

const defaultGateTimeout = 5 * time.Second

// AdmitAll returns nil if the end user of a request passes every check, and otherwise
// the refusal to send them. The gate alone says who that is: a check's OnBehalf is ignored.
func (g Gate) AdmitAll(r *http.Request, checks ...CheckRequest) *Problem {
	return g.admit(r, checks, func(results []BatchResult) bool {
		return !slices.ContainsFunc(results, func(result BatchResult) bool { return !*result.Allowed })
	})
}

// AdmitAny is AdmitAll for which one allow is enough, provided that no check is in error.
func (g Gate) AdmitAny(r *http.Request, checks ...CheckRequest) *Problem {
	return g.admit(r, checks, func(results []BatchResult) bool {
		return slices.ContainsFunc(results, func(result BatchResult) bool { return *result.Allowed })
	})
}

func (g Gate) admit(r *http.Request, checks []CheckRequest, enough func([]BatchResult) bool) *Problem {
	results, err := g.ask(r, checks)
	if err == nil && enough(results) {
		return nil
	}
	refusal := g.refusal(err)
	if err != nil {
		level := slog.LevelDebug
		if refusal.Code == CodeUnavailable && r.Context().Err() == nil {
			level = slog.LevelError
		}
		cmp.Or(g.Logger, slog.Default()).Log(r.Context(), level, "request refused", "status", refusal.Status, "cause", err.Error())
	}
	return refusal
}

// refusal tells an end user nothing of the cause, which is nil for a deny.
func (g Gate) refusal(cause error) *Problem {
	switch {
	// Ids come from the end user, and one that is malformed names nothing that they hold.
	case cause == nil, errors.Is(cause, CodeInvalid), errors.Is(cause, CodeTooLarge):
		return CodeDenied.Problemf("You may not do this.")
	case errors.Is(cause, errNobody), g.User == nil && errors.Is(cause, CodeUnauthenticated):
		return CodeUnauthenticated.Problemf("Sign in, and send the request again.")
	}
	return CodeUnavailable.Problemf("Your permissions could not be checked. Send the request again.")
}

var errNobody = errors.New("the request has no user")

// ask returns a verdict for each of one or more checks, or an error.
func (g Gate) ask(r *http.Request, checks []CheckRequest) ([]BatchResult, error) {
	if g.Client == nil || len(checks) == 0 {
		return nil, errors.New("a gate needs a Client and at least one permission")
	}
	client, behalf, err := g.asker(r)
	if err != nil {
		return nil, err
	}
	batch := BatchCheckRequest{Checks: slices.Clone(checks), OnBehalf: behalf}
	for i, check := range batch.Checks {
		if check.ID == "" {
			return nil, CodeInvalid.Problemf("The check of %q names no object.", check.Action)
		}
		batch.Checks[i].OnBehalf = OnBehalf{}
	}
	ctx := WithRequestID(r.Context(), cmp.Or(requestID(r.Context()), r.Header.Get(headerRequestID)))
	ctx, cancel := context.WithTimeout(ctx, cmp.Or(g.Timeout, defaultGateTimeout))
	defer cancel()
	response, err := client.BatchCheck(ctx, batch)
	if err != nil {
		return nil, err
	}
	for i, result := range response.Results {
		if result.Error != nil {
			return nil, fmt.Errorf("check %q: %w", checks[i].Action, result.Error)
		}
		if result.Allowed == nil {
			return nil, fmt.Errorf("check %q got no verdict", checks[i].Action)
		}
	}
	return response.Results, nil
}

// asker returns the client that asks for the end user of a request, and on whose behalf.
func (g Gate) asker(r *http.Request) (client *Client, behalf OnBehalf, err error) {
	if g.User != nil {
		user := g.User(r)
		if user.ID == "" {
			return nil, behalf, errNobody
		}
		// This is UserID, in the form that every server takes.
		client, behalf = g.Client, OnBehalf{User: "user:" + user.ID, Email: user.Email, Groups: user.Groups}
	} else {
		scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		if len(r.Header.Values("Authorization")) != 1 || !strings.EqualFold(scheme, "Bearer") {
			return nil, behalf, errNobody
		}
		client = g.Client.WithToken(StaticToken(token))
	}
	if g.Project != nil {
		if client = client.InProject(g.Project(r)); client.project == "" {
			return nil, behalf, CodeInvalid.Problemf("The request names no project.")
		}
	}
	return client, behalf, nil
}
