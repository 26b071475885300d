package console_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/server/console"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// signInAt presses the provider's button, and signs in on its page.
func (b *browser) signInAt(p *provider, login string) {
	b.t.Helper()
	b.choose("button", "Sign in with "+strings.TrimPrefix(p.url, "http://"))
	b.typeInto("login", login+kb.Enter)
}

func TestSigningInAtAProvider(t *testing.T) {
	p := startProvider(t)
	server := startDemo(t, trusting(p.issuer()))
	p.register(server.URL, "/")
	b := newBrowser(t)
	page := server.URL + "/#/matrix/" + billing + "?role=approver"
	b.do(chromedp.Navigate(page))
	b.signInAt(p, "alice")
	b.see(".viewer", "alice")
	b.see(".matrix", "Invoice Approver")
	require.Equal(t, page, evaluate[string](b, "location.href"))
	require.Equal(t, "openid profile email", p.lastAsked("scope"))
	require.Empty(t, p.lastAsked("prompt")+p.lastAsked("audience"))
	require.Equal(t, []string{"remit.token"}, evaluate[[]string](b, "Object.keys(sessionStorage)"))
	history, err := chromedp.Run(b.ctx, chromedp.NavigationEntries())
	require.NoError(t, err)
	for _, entry := range history.Entries {
		require.NotContains(t, entry.URL, "code=")
	}

	// A link with somebody else's code neither signs in nor out.
	b.do(chromedp.Navigate(server.URL + "/?code=theirs&state=" + p.lastAsked("state")))
	b.see(".viewer", "alice")

	firstChallenge := p.lastAsked("code_challenge")
	b.click("button", "Sign out")
	b.signInAt(p, "bob")
	b.see(".viewer", "bob")
	require.Equal(t, "login", p.lastAsked("prompt"))
	require.NotEqual(t, firstChallenge, p.lastAsked("code_challenge"))
}

func TestASignInThatFailsSaysWhy(t *testing.T) {
	p := startProvider(t)
	server := startDemo(t, trusting(p.issuer()))
	p.register(server.URL, "/")
	// Remit must have the keys before the outage, or it answers 503 until its next fetch.
	remittest.Client{T: t, URL: server.URL, Token: p.token("alice", nil)}.Do(http.MethodGet, "/api/governance/me", nil).OK()
	p.behave(quirks{down: true})
	b := startBrowser(t, func(message string) {
		if !strings.Contains(message, p.url) { // Chromium logs each call that the provider fails.
			t.Errorf("browser console: %s", message)
		}
	})
	b.do(chromedp.Navigate(server.URL + "/#/roles/" + billing))
	b.click(".provider")
	b.see("[role=alert]", "cannot be reached")

	elsewhere := p.listen()
	p.behave(quirks{tokenOrigin: elsewhere})
	b.click(".provider")
	b.see("[role=alert]", "--console-token-origin "+elsewhere)

	for _, failure := range []struct {
		quirks
		message string
	}{
		{quirks{answer: map[string]string{"error": "access_denied", "error_description": "<b>No</b>"}}, "<b>No</b> (access_denied)"},
		{quirks{answer: map[string]string{"state": "another"}}, "not begun in this tab"},
		{quirks{answer: map[string]string{"iss": elsewhere}}, "not from the provider that you chose"},
		{quirks{answer: map[string]string{"code": "stale"}}, "Code not valid (invalid_grant)"},
		{quirks{answer: map[string]string{"iss": ""}}, "not from the provider that you chose"},
		{quirks{claims: jwt.MapClaims{"aud": "another"}}, `Remit refused the token. The bearer token needs "remit" in its aud claim`},
		{quirks{claims: jwt.MapClaims{"exp": 1}}, "Your sign-in has expired"},
	} {
		p.behave(failure.quirks)
		b.signInAt(p, "alice")
		b.see(".sign-in [role=alert]", failure.message)
		require.Zero(t, evaluate[int](b, "sessionStorage.length + location.search.length"))
	}

	p.behave(quirks{})
	b.signInAt(p, "alice")
	b.see(".roles", "Invoice Approver")
}

func TestEachIssuerWithAClientHasAButton(t *testing.T) {
	staff, partners, machines := startProvider(t), startProvider(t), startProvider(t)
	issuers := []auth.Issuer{staff.issuer(), partners.issuer(), machines.issuer()}
	issuers[0].Prefix, issuers[1].Prefix, issuers[2].Prefix = "staff:", "partners:", "machines:"
	tokenOrigin := partners.listen()
	partners.behave(quirks{tokenOrigin: tokenOrigin})
	issuers[1].Console = auth.Console{
		ClientID: consoleClient, Scopes: []string{"openid", "api://remit/use"}, Audience: "remit", TokenOrigins: []string{tokenOrigin},
	}
	issuers[2].Console = auth.Console{}
	server := remittest.Start(t, trusting(issuers...))
	partners.register(server.URL, console.RedirectPath(partners.url, 2))

	b := newBrowser(t)
	b.do(chromedp.Navigate(server.URL))
	b.count(2, ".provider")
	b.fits("providers")
	b.signInAt(partners, "pat")
	b.see(".viewer", "partners:pat")
	require.Equal(t, "openid api://remit/use", partners.lastAsked("scope"))
	require.Equal(t, "remit", partners.lastAsked("audience"))

	policy, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](
		"fetch('/').then((reply) => reply.headers.get('Content-Security-Policy').match(/connect-src[^;]*/)[0])", chromedp.EvalAwaitPromise))
	require.NoError(t, err)
	require.Equal(t, []string{"connect-src", "'self'", staff.url, partners.url, tokenOrigin}, strings.Fields(policy))
}

// Neither provider sends iss, and the console is under a proxy's prefix.
func TestAnAnswerAtAnotherIssuersRedirectURIIsRefused(t *testing.T) {
	staff, partners := startProvider(t), startProvider(t)
	issuers := []auth.Issuer{staff.issuer(), partners.issuer()}
	issuers[0].Prefix, issuers[1].Prefix = "staff:", "partners:"
	proxy := httptest.NewServer(http.StripPrefix("/remit", remittest.Start(t, trusting(issuers...)).App.Handler()))
	t.Cleanup(proxy.Close)
	staff.behave(quirks{nameless: true})
	partners.behave(quirks{nameless: true, passTo: staff})
	partners.register(proxy.URL, "/remit"+console.RedirectPath(partners.url, 2))
	b := newBrowser(t)
	page := proxy.URL + "/remit/#/contents"
	b.do(chromedp.Navigate(page))

	// The first is what an operator may have left from the time of a single issuer.
	for _, path := range []string{"/", console.RedirectPath(staff.url, 2)} {
		staff.register(proxy.URL, "/remit"+path)
		b.signInAt(partners, "sam")
		b.see("[role=alert]", "not from the provider that you chose")
		require.Equal(t, page, evaluate[string](b, "location.href"))
	}

	b.signInAt(staff, "sam")
	b.see(".viewer", "staff:sam")
	require.Equal(t, page, evaluate[string](b, "location.href"))

	b.do(chromedp.Navigate(staff.redirectURI()))
	b.see(".viewer", "staff:sam")
	require.Equal(t, "/remit/", evaluate[string](b, "location.pathname"))
}

func TestRedirectPathsStayAsOperatorsRegisteredThem(t *testing.T) {
	const issuer = "https://sso.example.com/realms/acme"
	require.Equal(t, "/", console.RedirectPath(issuer, 1))
	for _, providers := range []int{2, 3} {
		require.Equal(t, "/console/from/8913891040c74419c94bbb284d25262c", console.RedirectPath(issuer, providers))
	}
}

func TestSettingsWithWhichNobodyCouldSignInAreRefused(t *testing.T) {
	server, p := remittest.Start(t), startProvider(t)
	server.Stop()
	for message, spoil := range map[string]func(*auth.Issuer){
		"need console-client-id": func(i *auth.Issuer) { i.Console = auth.Console{Audience: "remit"} },
		"with --oidc-client":     func(i *auth.Issuer) { i.Clients = []string{"portal"} },
	} {
		issuer := p.issuer()
		spoil(&issuer)
		_, err := server.Another(trusting(issuer))
		require.ErrorContains(t, err, message)
	}
}
