package auth

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/remit-authz/remit/internal/text/textfile"
)

// rereadInterval is how old the files' contents may be at a handshake.
const rereadInterval = time.Second

// TLSFiles names the PEM files of a server.
type TLSFiles struct {
	Certificate, Key string
	// ClientCA, if set, holds the authorities of which every client needs a certificate.
	ClientCA string
}

// ServerTLS returns settings that follow the files as they are renewed. While the
// files cannot be used, as between the writes of a certificate and of its key, the
// last good ones serve.
func ServerTLS(files TLSFiles, minVersion uint16, logger *slog.Logger) (*tls.Config, error) {
	current, err := files.load(minVersion)
	if err != nil {
		return nil, err
	}
	var (
		mutex   sync.Mutex
		readAt  = time.Now()
		failing bool
	)
	outer := current.Clone()
	outer.GetConfigForClient = func(*tls.ClientHelloInfo) (*tls.Config, error) {
		mutex.Lock()
		defer mutex.Unlock()
		if time.Since(readAt) < rereadInterval {
			return current, nil
		}
		next, err := files.load(minVersion)
		if err == nil {
			current = next
		} else if !failing {
			logger.Warn("keeping the last good TLS files", "cause", err)
		}
		readAt, failing = time.Now(), err != nil
		return current, nil
	}
	return outer, nil
}

func (f TLSFiles) load(minVersion uint16) (*tls.Config, error) {
	chain, err := readPEM(f.Certificate)
	if err != nil {
		return nil, err
	}
	key, err := readPEM(f.Key)
	if err != nil {
		return nil, err
	}
	pair, err := tls.X509KeyPair(chain, key)
	if err != nil {
		return nil, fmt.Errorf("use the certificate %s with the key %s: %w", f.Certificate, f.Key, err)
	}
	config := &tls.Config{
		Certificates: []tls.Certificate{pair},
		MinVersion:   max(minVersion, tls.VersionTLS12),
		NextProtos:   []string{"h2", "http/1.1"},
	}
	if f.ClientCA == "" {
		return config, nil
	}
	config.ClientAuth, config.ClientCAs = tls.RequireAndVerifyClientCert, x509.NewCertPool()
	return config, addAuthorities(config.ClientCAs, f.ClientCA)
}

func addAuthorities(pool *x509.CertPool, path string) error {
	certificates, err := readPEM(path)
	if err == nil && !pool.AppendCertsFromPEM(certificates) {
		return fmt.Errorf("the CA file %s holds no PEM certificate", path)
	}
	return err
}

func readPEM(path string) ([]byte, error) {
	raw, err := os.ReadFile(filepath.Clean(path))
	if err != nil {
		return nil, fmt.Errorf("read a PEM file: %w", err)
	}
	text, err := textfile.Decode(raw)
	if err != nil {
		return nil, fmt.Errorf("%s is not PEM text; convert it if it is DER or PKCS #12", path)
	}
	return text, nil
}
