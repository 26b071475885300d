package console_test

import (
	"cmp"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

const consoleClient = "remit-console"

// provider is an OpenID provider with one public client. Its page signs in whoever types a name.
// It gives a token once for each code, and only for the right verifier and redirect_uri.
type provider struct {
	t      *testing.T
	url    string
	routes *http.ServeMux
	key    ed25519.PrivateKey

	mu sync.Mutex
	// console and path make up the client's one redirect_uri.
	console, path string
	quirks        quirks
	// asked is the latest authorization request, and codes has those that may be redeemed.
	asked url.Values
	codes map[string]url.Values
}

// quirks are the ways in which a provider departs from the usual.
type quirks struct {
	down        bool
	tokenOrigin string
	// nameless sends no iss, and does not promise one.
	nameless bool
	// passTo gets each sign-in, as if the console had asked there.
	passTo *provider
	// answer and claims replace those of the same name.
	answer map[string]string
	claims jwt.MapClaims
}

func startProvider(t *testing.T) *provider {
	t.Helper()
	_, key, err := ed25519.GenerateKey(nil)
	require.NoError(t, err)
	p := &provider{t: t, key: key, routes: http.NewServeMux(), codes: map[string]url.Values{}}
	p.routes.HandleFunc("GET /.well-known/openid-configuration", p.describe)
	p.routes.HandleFunc("GET /keys", func(w http.ResponseWriter, _ *http.Request) {
		p.reply(w, http.StatusOK, jose.JSONWebKeySet{Keys: []jose.JSONWebKey{{Key: key.Public(), KeyID: "1"}}})
	})
	p.routes.HandleFunc("GET /authorize", p.askWho)
	p.routes.HandleFunc("POST /authorize", p.authorize)
	p.routes.HandleFunc("POST /token", p.redeem)
	p.url = p.listen()
	return p
}

// listen serves the provider at one more origin.
func (p *provider) listen() string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		p.mu.Lock()
		defer p.mu.Unlock()
		if p.quirks.down {
			http.Error(w, "down", http.StatusBadGateway)
			return
		}
		w.Header().Set("Access-Control-Allow-Origin", p.console)
		p.routes.ServeHTTP(w, r)
	}))
	p.t.Cleanup(server.Close)
	return server.URL
}

// issuer returns Remit's settings for the provider. The user root is a platform admin.
func (p *provider) issuer() auth.Issuer {
	issuer := auth.DefaultIssuer()
	issuer.URL, issuer.Audiences, issuer.Admins, issuer.Console.ClientID = p.url, []string{"remit"}, []string{"root"}, consoleClient
	return issuer
}

func trusting(issuers ...auth.Issuer) remittest.Option {
	return func(_ testing.TB, c *config.Config) { c.Identity.Issuers, c.Identity.LocalKey = issuers, true }
}

func (p *provider) register(origin, path string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.console, p.path = origin, path
}

func (p *provider) redirectURI() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.console + p.path
}

func (p *provider) behave(q quirks) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.quirks = q
}

func (p *provider) lastAsked(parameter string) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.asked.Get(parameter)
}

func (p *provider) reply(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	assert.NoError(p.t, json.NewEncoder(w).Encode(body))
}

func (p *provider) describe(w http.ResponseWriter, _ *http.Request) {
	p.reply(w, http.StatusOK, map[string]any{
		"issuer": p.url, "jwks_uri": p.url + "/keys", "authorization_endpoint": p.url + "/authorize",
		"token_endpoint": cmp.Or(p.quirks.tokenOrigin, p.url) + "/token", "authorization_response_iss_parameter_supported": !p.quirks.nameless,
	})
}

func (p *provider) askWho(w http.ResponseWriter, r *http.Request) {
	if other := p.quirks.passTo; other != nil {
		query := r.URL.Query()
		query.Set("redirect_uri", other.redirectURI())
		http.Redirect(w, r, other.url+"/authorize?"+query.Encode(), http.StatusSeeOther)
		return
	}
	fmt.Fprint(w, `<!doctype html><link rel=icon href="data:,"><form method=post><input name=login></form>`)
}

func (p *provider) authorize(w http.ResponseWriter, r *http.Request) {
	p.asked = r.URL.Query()
	for name, want := range map[string]string{
		"client_id": consoleClient, "redirect_uri": p.console + p.path, "response_type": "code", "code_challenge_method": "S256",
	} {
		if p.asked.Get(name) != want {
			http.Error(w, "wrong "+name, http.StatusBadRequest)
			return
		}
	}
	code := rand.Text()
	p.asked.Set("login", r.PostFormValue("login"))
	p.codes[code] = p.asked
	answer := url.Values{"code": {code}, "state": {p.asked.Get("state")}, "iss": {p.url}}
	if p.quirks.nameless {
		answer.Del("iss")
	}
	for name, value := range p.quirks.answer {
		answer.Set(name, value)
	}
	http.Redirect(w, r, p.console+p.path+"?"+answer.Encode(), http.StatusSeeOther)
}

func (p *provider) redeem(w http.ResponseWriter, r *http.Request) {
	asked := p.codes[r.PostFormValue("code")]
	delete(p.codes, r.PostFormValue("code"))
	verifier := r.PostFormValue("code_verifier")
	digest := sha256.Sum256([]byte(verifier))
	if len(verifier) < 43 || base64.RawURLEncoding.EncodeToString(digest[:]) != asked.Get("code_challenge") ||
		r.PostFormValue("redirect_uri") != asked.Get("redirect_uri") || r.PostFormValue("client_id") != consoleClient ||
		r.PostFormValue("grant_type") != "authorization_code" {
		p.reply(w, http.StatusBadRequest, map[string]string{"error": "invalid_grant", "error_description": "Code not valid"})
		return
	}
	p.reply(w, http.StatusOK, map[string]string{
		"access_token": p.token(asked.Get("login"), p.quirks.claims), "id_token": "not.for.remit", "token_type": "Bearer",
	})
}

// token signs an access token, in which these claims replace the usual ones.
func (p *provider) token(login string, replaced jwt.MapClaims) string {
	claims := jwt.MapClaims{"iss": p.url, "aud": "remit", "sub": login, "exp": time.Now().Add(time.Hour).Unix()}
	maps.Copy(claims, replaced)
	token := jwt.NewWithClaims(jwt.SigningMethodEdDSA, claims)
	token.Header["kid"] = "1"
	signed, err := token.SignedString(p.key)
	assert.NoError(p.t, err)
	return signed
}
