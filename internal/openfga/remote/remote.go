// Package remote talks to a running OpenFGA server through its Go SDK. That server cannot
// share a change's transaction, so the tuples reach it through an outbox.
//
// It may import openfga, its protocol, database and model.
package remote

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	sdk "github.com/openfga/go-sdk"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/openfga/protocol"
)

const (
	connectTimeout     = 5 * time.Second
	idleTimeout        = 30 * time.Second
	maxIdleConnections = 128

	readRetries       = 2
	retryMilliseconds = 20
)

// Server is a remote OpenFGA.
type Server struct {
	*protocol.Server
	service   *service
	transport *http.Transport

	// sending admits one sender of the outbox. It guards stepsPerWrite, which falls to what the
	// server is found to take.
	sending       chan struct{}
	stepsPerWrite int
}

var _ openfga.Server = (*Server)(nil)

// Open returns a client of the server. It does not connect until it is used.
func Open(config Config) (*Server, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	transport, err := newTransport(config.CAFile)
	if err != nil {
		return nil, err
	}
	client := &http.Client{
		Transport: transport,
		// A redirect would take the credentials elsewhere, or turn a write into a GET.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	s := &service{credentials: newCredentials(config, client), timeout: cmp.Or(config.Timeout, DefaultTimeout)}
	if s.reads, err = newExecutor(config.URL, client, readRetries); err != nil {
		return nil, err
	}
	// A write whose answer was lost may have landed. Only its caller can find out.
	if s.writes, err = newExecutor(config.URL, client, 0); err != nil {
		return nil, err
	}
	return &Server{Server: protocol.NewServer(s), service: s, transport: transport, sending: make(chan struct{}, 1), stepsPerWrite: maxSteps}, nil
}

// Close implements openfga.Server.
func (s *Server) Close() error {
	s.transport.CloseIdleConnections()
	return nil
}

func newExecutor(root string, client *http.Client, retries int) (sdk.APIExecutor, error) {
	// The SDK takes a URL only in its normal spelling.
	parsed, err := url.Parse(strings.TrimRight(root, "/"))
	if err != nil {
		return nil, err
	}
	configuration, err := sdk.NewConfiguration(sdk.Configuration{
		ApiUrl:      parsed.String(),
		HTTPClient:  client,
		RetryParams: &sdk.RetryParams{MaxRetry: retries, MinWaitInMs: retryMilliseconds},
	})
	if err != nil {
		return nil, fmt.Errorf("configure the OpenFGA client: %w", err)
	}
	return sdk.NewAPIClient(configuration).GetAPIExecutor(), nil
}

func newTransport(caFile string) (*http.Transport, error) {
	transport := &http.Transport{
		Proxy:               http.ProxyFromEnvironment,
		DialContext:         (&net.Dialer{Timeout: connectTimeout}).DialContext,
		TLSClientConfig:     &tls.Config{MinVersion: tls.VersionTLS12},
		TLSHandshakeTimeout: connectTimeout,
		IdleConnTimeout:     idleTimeout,
		MaxIdleConnsPerHost: maxIdleConnections,
	}
	if caFile == "" {
		return transport, nil
	}
	certificates, err := os.ReadFile(caFile) //nolint:gosec // The operator names the file.
	if err != nil {
		return nil, fmt.Errorf("read the OpenFGA CA file: %w", err)
	}
	roots, err := x509.SystemCertPool()
	if err != nil {
		roots = x509.NewCertPool()
	}
	if !roots.AppendCertsFromPEM(certificates) {
		return nil, fmt.Errorf("the OpenFGA CA file %s holds no PEM certificate", caFile)
	}
	transport.TLSClientConfig.RootCAs = roots
	return transport, nil
}
