package config

import (
	"errors"
	"net/url"
	"strings"
)

// origin is a URL with a scheme and a host, and nothing more. It may be empty.
type origin struct{ value *string }

func (origin) Type() string     { return "URL" }
func (o origin) String() string { return *o.value }

func (o origin) Set(text string) error {
	text = strings.TrimSuffix(text, "/")
	if text != "" {
		u, err := url.Parse(text)
		if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Hostname() == "" || !strings.EqualFold(text, u.Scheme+"://"+u.Host) {
			return errors.New("use a scheme and a host with no path, such as https://remit.example.com")
		}
	}
	*o.value = text
	return nil
}
