package console_test

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/server/console"
)

func TestHandlerServesOnlyItsFilesUnderThePolicy(t *testing.T) {
	for path, contentType := range map[string]string{
		"/":                         "text/html; charset=utf-8",
		"/console/main.js":          "text/javascript; charset=utf-8",
		"/console/styles/base.css":  "text/css; charset=utf-8",
		"/console/logo.svg":         "image/svg+xml",
		"/console/":                 "",
		"/console/lib":              "",
		"/console/missing.js":       "",
		"/console/../../console.go": "",
	} {
		reply := httptest.NewRecorder()
		console.Handler().ServeHTTP(reply, httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil))
		if contentType == "" {
			require.Equal(t, http.StatusNotFound, reply.Code, path)
			continue
		}
		require.Equal(t, http.StatusOK, reply.Code, path)
		require.Equal(t, contentType, reply.Header().Get("Content-Type"), path)
		policy := reply.Header().Get("Content-Security-Policy")
		require.Contains(t, policy, "default-src 'none'")
		require.Contains(t, policy, "frame-ancestors 'none'")
		require.NotContains(t, policy, "unsafe")
	}
}

func TestLinkKeepsTheTokenInTheFragment(t *testing.T) {
	require.Equal(t, "http://127.0.0.1:8080/#token=a.b%2Bc", console.Link("http://127.0.0.1:8080/", "a.b+c"))
}

// This also shows that the other tests would notice a violation.
func TestBrowserEnforcesThePolicy(t *testing.T) {
	server := httptest.NewServer(console.Handler())
	defer server.Close()
	complaints := make(chan string, 16)
	b := startBrowser(t, func(message string) { complaints <- message })
	b.do(chromedp.Navigate(server.URL))
	b.see("h1", "Sign in")
	require.Empty(t, complaints)

	require.Equal(t, "TypeError", evaluate[string](b, `try { document.body.innerHTML = '<b>markup</b>' } catch (e) { e.name }`))
	require.Equal(t, "block", evaluate[string](b, `document.body.setAttribute('style', 'display: none'); getComputedStyle(document.body).display`))
	require.Eventually(t, func() bool { return len(complaints) >= 2 }, patience, patience/1000)
}
