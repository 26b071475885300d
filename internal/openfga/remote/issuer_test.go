package remote_test

import (
	"crypto/rand"
	"crypto/rsa"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/openfga/remote"
)

const (
	clientID     = "remit"
	clientSecret = "client-secret"
	audience     = "openfga"
)

// issuer is an OIDC provider with one client.
type issuer struct {
	*httptest.Server
	key    *rsa.PrivateKey
	issued atomic.Int32
	// stale makes it sign tokens that have expired, while it says that they last.
	stale atomic.Bool
	// expiresIn is the lifetime that it states, in seconds.
	expiresIn atomic.Int32
}

func startIssuer(t *testing.T) *issuer {
	t.Helper()
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	require.NoError(t, err)
	i := &issuer{key: key}
	i.expiresIn.Store(3600)
	i.Server = serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		switch r.URL.Path {
		case "/.well-known/openid-configuration":
			fmt.Fprintf(w, `{"issuer":%q,"jwks_uri":%q}`, "http://"+r.Host, "http://"+r.Host+"/keys")
		case "/keys":
			modulus := base64.RawURLEncoding.EncodeToString(key.N.Bytes())
			fmt.Fprintf(w, `{"keys":[{"kty":"RSA","kid":"k","alg":"RS256","e":"AQAB","n":%q}]}`, modulus)
		case "/token":
			i.token(t, w, r)
		}
	})
	return i
}

func (i *issuer) token(t *testing.T, w http.ResponseWriter, r *http.Request) {
	assert.Equal(t, "client_credentials", r.PostFormValue("grant_type"))
	assert.Equal(t, "read write", r.PostFormValue("scope"))
	if id, secret, _ := r.BasicAuth(); id != clientID || secret != clientSecret {
		w.WriteHeader(http.StatusUnauthorized)
		fmt.Fprintf(w, `{"error":"invalid_client","error_description":%q}`, secret+r.PostForm.Encode())
		return
	}
	expiry := time.Now().Add(time.Hour)
	if i.stale.Load() {
		expiry = time.Now().Add(-time.Hour)
	}
	token := jwt.NewWithClaims(jwt.SigningMethodRS256, jwt.RegisteredClaims{
		Issuer:    i.URL,
		Subject:   clientID,
		Audience:  jwt.ClaimStrings{r.PostFormValue("audience")},
		ExpiresAt: jwt.NewNumericDate(expiry),
	})
	token.Header["kid"] = "k"
	signed, err := token.SignedString(i.key)
	assert.NoError(t, err)
	i.issued.Add(1)
	fmt.Fprintf(w, `{"access_token":%q,"token_type":"Bearer","expires_in":%d}`, signed, i.expiresIn.Load())
}

func (i *issuer) config(openFGA string) remote.Config {
	return remote.Config{
		URL: openFGA, TokenURL: i.URL + "/token",
		ClientID: clientID, ClientSecret: clientSecret, Audience: audience, Scopes: []string{"read", "write"},
	}
}
