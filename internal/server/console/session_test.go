package console_test

import (
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/auth"
)

func TestSigningInAndOut(t *testing.T) {
	server := startDemo(t)
	alice := server.User("alice")
	b := signedIn(t, alice)

	history, err := chromedp.Run(b.ctx, chromedp.NavigationEntries())
	require.NoError(t, err)
	for _, entry := range history.Entries {
		require.NotContains(t, entry.URL, alice.Token)
	}
	require.NotContains(t, evaluate[string](b, "location.href + document.cookie + JSON.stringify(localStorage)"), alice.Token)
	b.do(chromedp.Reload())
	b.see(".viewer", "alice")

	b.open("roles/" + billing)
	b.click("button", "Sign out")
	b.see("h1", "Sign in")
	require.Zero(t, evaluate[int](b, "sessionStorage.length"))

	for token, message := range map[string]string{"née <b>": "That is not a token", "a.b.c": "bearer token"} {
		b.fill("token", token)
		b.press(kb.Enter)
		b.see(".sign-in [role=alert]", message)
	}

	// The route outlives a sign-in, so that a link can be sent to someone else.
	b.fill("token", "Bearer "+server.User("bob").Token+" ")
	b.press(kb.Enter)
	b.see(".viewer", "bob")
	b.see("tr", "Invoice Approver")

	key, err := auth.OpenLocalKey(server.Config.DataDir)
	require.NoError(t, err)
	expired, err := key.Mint(auth.Caller{ID: "bob"}, -time.Hour)
	require.NoError(t, err)
	evaluate[string](b, b.call("(token) => sessionStorage['remit.token'] = token", expired))
	b.open("access/" + billing)
	b.see(".sign-in [role=alert]", "expired")
	require.Zero(t, evaluate[int](b, "sessionStorage.length"))
}

func TestViewerGetsNoMoreThanTheirToken(t *testing.T) {
	server := startDemo(t)
	b := signedIn(t, server.User("frank"))
	b.see("h1", "search")
	b.count(0, ".tree .row", "billing")
	b.see(".state", "You may not see this")
	b.see(".own", "developer")

	b.click("button", "Grant access")
	b.fill("subject", "frank")
	b.fill("relation", "admin")
	b.refused("admin")
	require.False(t, server.User("frank").Can("delete", "project:search"))

	b.open("audit/" + search)
	b.see(".state", "You may not see this")

	// A link also signs in a tab that is already open.
	evaluate[string](b, b.call("(token) => location.hash = 'token=' + token", server.User("stranger").Token))
	b.see(".state", "Nothing to show yet")

	server.Stop()
	b.open("access/" + search)
	b.see(".state", "The server cannot be reached", "Try again")
}
