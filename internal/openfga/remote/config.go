package remote

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"
)

// DefaultTimeout bounds a request when Config.Timeout is zero.
const DefaultTimeout = 10 * time.Second

// Config says where an OpenFGA server is and how to sign in to it: not at all, with
// a preshared key, or with OAuth client credentials.
type Config struct {
	// URL is the root of the server's HTTP API.
	URL string
	// APIToken is a preshared key.
	APIToken string
	// ClientID, ClientSecret and TokenURL go together. Audience and Scopes are optional.
	ClientID     string
	ClientSecret string
	TokenURL     string
	Audience     string
	Scopes       []string
	// CAFile holds PEM certificates to trust, beside the system's.
	CAFile string
	// Timeout bounds each request, with its retries and the fetching of its token.
	Timeout time.Duration
}

// Validate reports every fault of the configuration, and quotes none of its values.
// It does no I/O.
func (c Config) Validate() error {
	faults := []error{validateURL("the OpenFGA URL", c.URL)}
	if strings.Contains(c.URL, "?") {
		faults = append(faults, errors.New("the OpenFGA URL must have no query"))
	}
	if strings.ContainsFunc(c.APIToken, func(r rune) bool { return r < ' ' || r == 0x7f }) {
		faults = append(faults, errors.New("the OpenFGA API token has a line break or another control character"))
	}
	if c.usesClientCredentials() {
		if c.APIToken != "" {
			faults = append(faults, errors.New("give OpenFGA an API token or client credentials, not both"))
		}
		if c.ClientID == "" || c.ClientSecret == "" || c.TokenURL == "" {
			faults = append(faults, errors.New("client credentials for OpenFGA need a client id, a client secret and a token URL"))
		}
		if c.TokenURL != "" {
			faults = append(faults, validateURL("the OpenFGA token URL", c.TokenURL))
		}
	}
	if c.Timeout < 0 {
		faults = append(faults, errors.New("the OpenFGA timeout must not be negative"))
	}
	return errors.Join(faults...)
}

func (c Config) usesClientCredentials() bool {
	return c.ClientID != "" || c.ClientSecret != "" || c.TokenURL != "" || c.Audience != "" || len(c.Scopes) > 0
}

func validateURL(name, text string) error {
	parsed, err := url.Parse(text)
	switch {
	case err != nil || parsed.Hostname() == "" || parsed.Scheme != "http" && parsed.Scheme != "https":
		return fmt.Errorf("%s is not valid: write http://HOST:PORT or https://HOST:PORT", name)
	case parsed.User != nil:
		return fmt.Errorf("%s must have no user name or password", name)
	case strings.Contains(text, "#"):
		return fmt.Errorf("%s must have no fragment", name)
	}
	return nil
}
