package auth

import (
	"context"
	"crypto/rsa"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"
)

const (
	fetchTimeout     = 5 * time.Second
	maxDocumentBytes = 1 << 20
	minRSABits       = 2048
)

// keySource fetches the keys that an issuer publishes.
type keySource struct {
	issuer string
	client *http.Client
}

func newKeySource(issuer Issuer) (*keySource, error) {
	address, err := url.Parse(issuer.URL)
	if err != nil {
		return nil, err
	}
	trust := &tls.Config{MinVersion: tls.VersionTLS12}
	if issuer.CAFile != "" {
		if trust.RootCAs, err = x509.SystemCertPool(); err != nil {
			trust.RootCAs = x509.NewCertPool()
		}
		if err := addAuthorities(trust.RootCAs, issuer.CAFile); err != nil {
			return nil, err
		}
	}
	return &keySource{issuer: issuer.URL, client: &http.Client{Transport: guardedTransport{
		next:     &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: trust, DisableKeepAlives: true},
		loopback: isLoopbackHTTP(address),
	}}}, nil
}

// fetch does the discovery each time, so that the keys may move.
func (s *keySource) fetch(ctx context.Context) ([]jose.JSONWebKey, error) {
	ctx, cancel := context.WithTimeout(ctx, fetchTimeout)
	defer cancel()
	discovered, err := oidc.NewProvider(oidc.ClientContext(ctx, s.client), s.issuer)
	if err != nil {
		return nil, fmt.Errorf("discovery: %.400s", err.Error()) // it may quote a whole page
	}
	var metadata struct {
		KeysURL string `json:"jwks_uri"`
	}
	if discovered.Claims(&metadata) != nil || metadata.KeysURL == "" {
		return nil, errors.New("discovery: the document has no jwks_uri")
	}

	request, err := http.NewRequestWithContext(ctx, http.MethodGet, metadata.KeysURL, nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Cache-Control", "no-cache")
	response, err := s.client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s answered %s", metadata.KeysURL, response.Status)
	}
	var set struct {
		Keys []json.RawMessage `json:"keys"`
	}
	if err := json.NewDecoder(response.Body).Decode(&set); err != nil {
		return nil, fmt.Errorf("read %s: %w", metadata.KeysURL, err)
	}
	if set.Keys == nil {
		return nil, fmt.Errorf("%s is not a JSON Web Key Set", metadata.KeysURL)
	}
	return signingKeys(set.Keys), nil
}

// signingKeys keeps the public keys that are fit to verify a signature. As RFC 7517
// asks, one that cannot be read does not spoil the rest.
func signingKeys(published []json.RawMessage) (keys []jose.JSONWebKey) {
	for _, entry := range published {
		var key jose.JSONWebKey
		if key.UnmarshalJSON(entry) != nil || !key.IsPublic() || (key.Use != "" && key.Use != "sig") {
			continue
		}
		if public, isRSA := key.Key.(*rsa.PublicKey); !isRSA || public.N.BitLen() >= minRSABits {
			keys = append(keys, key)
		}
	}
	return keys
}

// guardedTransport holds every request, a redirect too, to https, and every reply
// to maxDocumentBytes.
type guardedTransport struct {
	next http.RoundTripper
	// loopback allows plain HTTP within this machine.
	loopback bool
}

func (t guardedTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	if allowed := request.URL.Scheme == "https" || t.loopback && isLoopbackHTTP(request.URL); !allowed {
		return nil, errors.New("the address is not https")
	}
	response, err := t.next.RoundTrip(request)
	if err == nil {
		response.Body = http.MaxBytesReader(nil, response.Body, maxDocumentBytes)
	}
	return response, err
}
