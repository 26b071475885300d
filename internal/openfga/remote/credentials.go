package remote

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"
)

// credentials supplies the bearer token. The SDK's own would fetch one without the
// request's deadline, and go on sending it after the server has refused it.
type credentials struct {
	preshared string
	oauth     *clientcredentials.Config // nil without client credentials
	client    *http.Client
	fetching  chan struct{}
	current   atomic.Pointer[oauth2.Token]
}

func newCredentials(config Config, client *http.Client) *credentials {
	c := &credentials{preshared: config.APIToken, client: client, fetching: make(chan struct{}, 1)}
	if config.usesClientCredentials() {
		c.oauth = &clientcredentials.Config{
			ClientID:     config.ClientID,
			ClientSecret: config.ClientSecret,
			TokenURL:     config.TokenURL,
			Scopes:       config.Scopes,
		}
		if config.Audience != "" {
			c.oauth.EndpointParams = url.Values{"audience": {config.Audience}}
		}
	}
	return c
}

// bearer returns the token to send, or "" for none.
func (c *credentials) bearer(ctx context.Context) (string, error) {
	if c.oauth == nil {
		return c.preshared, nil
	}
	select {
	case c.fetching <- struct{}{}:
		defer func() { <-c.fetching }()
	case <-ctx.Done():
		return "", ctx.Err()
	}
	if token := c.current.Load(); token.Valid() {
		return token.AccessToken, nil
	}
	token, err := c.oauth.Token(context.WithValue(ctx, oauth2.HTTPClient, c.client))
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		// The rest of the body may echo the request.
		code := redact(refusal.ErrorCode, c.oauth.ClientSecret)
		return "", fmt.Errorf("the token endpoint answered %d %.100q", refusal.Response.StatusCode, code)
	}
	if err != nil {
		return "", fmt.Errorf("fetch a token: %w", err)
	}
	c.current.Store(token)
	return token.AccessToken, nil
}

// refused makes the next request fetch another token.
func (c *credentials) refused(bearer string) {
	if token := c.current.Load(); token != nil && token.AccessToken == bearer {
		c.current.CompareAndSwap(token, nil)
	}
}

func redact(text, secret string) string {
	if secret == "" {
		return text
	}
	return strings.ReplaceAll(text, secret, "[redacted]")
}
