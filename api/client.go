package api

import (
	"cmp"
	"context"
	"errors"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// TokenSource gives the bearer token of a request. It is called for every attempt,
// from any goroutine, so it should keep a token that is costly to get.
type TokenSource func(context.Context) (string, error)

// StaticToken returns a source that always gives the same token.
func StaticToken(token string) TokenSource {
	return func(context.Context) (string, error) { return token, nil }
}

// ClientOptions adjust a Client. Each field has a default.
type ClientOptions struct {
	// Token may be nil in a client that is used only through WithToken, or by a Gate
	// that asks with its end users' tokens.
	Token TokenSource
	// Transport carries the requests. Set it for TLS settings or tracing.
	Transport http.RoundTripper
	// Attempts bounds how often one call is sent: 4 by default, and 1 turns retries off.
	Attempts int
	// QuestionTimeout bounds one attempt at a question (15 seconds), and LongTimeout
	// one at a list or a change (6 minutes). Both defaults outlast the server's own
	// limits. A context's deadline bounds the whole call.
	QuestionTimeout, LongTimeout time.Duration
}

// Client calls a Remit server. It is safe for concurrent use.
//
// A refusal matches its [Code] under errors.Is, and holds a [*Problem] and a
// [*ReplyError] under errors.As. A question is sent again after a passing fault. A
// change is sent again only if it certainly was not applied; see [ErrOutcomeUnknown].
type Client struct {
	base    string
	options ClientOptions
	http    *http.Client
	project string
}

// NewClient returns a client of the server at a URL such as https://remit.example.com.
func NewClient(serverURL string, options ClientOptions) (*Client, error) {
	// The errors leave the URL out, since it may hold a password.
	parsed, err := url.Parse(serverURL)
	switch {
	case err != nil || parsed.Scheme != "http" && parsed.Scheme != "https" || parsed.Hostname() == "":
		return nil, errors.New("the server's URL needs a scheme and a host, as in https://remit.example.com")
	case parsed.User != nil || strings.ContainsAny(serverURL, "?#"):
		return nil, errors.New("the server's URL cannot have a user, a query or a fragment")
	case options.Attempts < 0 || options.QuestionTimeout < 0 || options.LongTimeout < 0:
		return nil, errors.New("a client's attempts and timeouts cannot be negative")
	}
	options.Attempts = cmp.Or(options.Attempts, 4)
	options.QuestionTimeout = cmp.Or(options.QuestionTimeout, 15*time.Second)
	options.LongTimeout = cmp.Or(options.LongTimeout, 6*time.Minute)
	if options.Transport == nil {
		options.Transport = NewTransport()
	}
	return &Client{
		base:    strings.TrimSuffix(strings.TrimRight(parsed.String(), "/"), "/api"),
		options: options,
		http: &http.Client{
			Transport: options.Transport,
			// A redirect would carry the token to a place that the caller did not name.
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
	}, nil
}

// NewTransport returns the transport that a Client has by default. Unlike that of
// net/http, it keeps enough connections for a busy service.
func NewTransport() *http.Transport {
	return &http.Transport{
		Proxy:               http.ProxyFromEnvironment,
		DialContext:         (&net.Dialer{Timeout: 5 * time.Second}).DialContext,
		TLSHandshakeTimeout: 5 * time.Second,
		ForceAttemptHTTP2:   true,
		MaxIdleConnsPerHost: 128,
		IdleConnTimeout:     90 * time.Second, // the server hangs up after two minutes
	}
}

// WithToken returns a client that calls as somebody else, over the same connections.
func (c Client) WithToken(token TokenSource) *Client {
	c.options.Token = token
	return &c
}

// InProject returns a client that sends id as X-Project-ID, or none if id is empty.
func (c Client) InProject(id string) *Client {
	c.project = id
	return &c
}

type requestIDKey struct{}

// WithRequestID makes the calls under a context carry id as X-Request-ID, by which the
// server's log and the audit trail know them. Without it each call gets a random one.
func WithRequestID(ctx context.Context, id string) context.Context {
	return context.WithValue(ctx, requestIDKey{}, id)
}

func requestID(ctx context.Context) string {
	id, _ := ctx.Value(requestIDKey{}).(string)
	return id
}
