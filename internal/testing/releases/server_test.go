package releases_test

import (
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// callSyntax is CALLER METHOD TARGET, any Name:value headers, and the body.
var callSyntax = regexp.MustCompile(`^(\S+) +([A-Z]+) +(\S+)((?: +[\w-]+:\S+)*) *(.*)$`)

// keptHeaders are those of a reply that callers rely on.
var keptHeaders = []string{"Allow", "Cache-Control", "Content-Type", "Retry-After", "WWW-Authenticate", "X-Remit-User"}

// server is a running remit serve.
type server struct {
	remit program
	dir   string
	// url is put before each call's path.
	url string
	// tokens are by caller. One that is missing is minted.
	tokens map[string]string
	stop   func()
}

// serve starts a server on the default data directory below dir.
func (p program) serve(t *testing.T, dir string, flags ...string) *server {
	t.Helper()
	s := &server{remit: p, dir: dir, tokens: map[string]string{}}
	s.stop = p.start(t, dir, func() bool {
		announced, _ := os.ReadFile(filepath.Join(dir, "remit-data", "server.url"))
		s.url = strings.TrimSpace(string(announced))
		return s.url != "" && answers(t, s.url+"/healthz")
	}, append([]string{"serve", "--listen", "127.0.0.1:0"}, flags...)...)
	return s
}

// token is that of a caller such as "eve,email=eve@example.com": an id, and flags of remit token.
func (s *server) token(t *testing.T, caller string) string {
	if s.tokens[caller] == "" {
		flags := strings.Fields("token --ttl 100000d --sub " + strings.ReplaceAll(caller, ",", " --"))
		s.tokens[caller] = s.remit.run(t, s.dir, flags...)
	}
	return s.tokens[caller]
}

func (s *server) request(t *testing.T, call string) *http.Request {
	t.Helper()
	parts := callSyntax.FindStringSubmatch(call)
	require.NotNil(t, parts, "not a call: %s", call)
	caller, method, target, headers, body := parts[1], parts[2], parts[3], parts[4], parts[5]
	request, err := http.NewRequestWithContext(t.Context(), method, s.url+fullTarget(target), strings.NewReader(body))
	require.NoError(t, err)
	request.Host = "remit.example.com" // The AuthZEN metadata repeats it.
	request.Header.Set("Content-Type", "application/json")
	if caller != "-" {
		request.Header.Set("Authorization", "Bearer "+s.token(t, caller))
	}
	for header := range strings.FieldsSeq(headers) {
		name, value, _ := strings.Cut(header, ":")
		request.Header.Set(name, value)
	}
	return request
}

func fullTarget(target string) string {
	if strings.HasPrefix(target, "/") {
		return target
	}
	return "/governance/permissions/" + target
}

// send makes a call under a request id, which the audit trail keeps.
func (s *server) send(t *testing.T, call, id string) reply {
	t.Helper()
	request := s.request(t, call)
	request.Header.Set("X-Request-ID", id)
	response, err := (&http.Client{Timeout: patience}).Do(request)
	require.NoError(t, err, call)
	defer response.Body.Close()
	require.Equal(t, id, response.Header.Get("X-Request-ID"), call)
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err, call)

	got := reply{Status: response.StatusCode, Headers: map[string]string{}}
	for _, name := range keptHeaders {
		if value := response.Header.Get(name); value != "" {
			got.Headers[name] = value
		}
	}
	if strings.Contains(got.Headers["Content-Type"], "json") {
		got.Body = body
	}
	return got
}

// reply has a Body only if that is JSON. The others are prose, or the OpenAPI description.
type reply struct {
	Status  int               `json:"status"`
	Headers map[string]string `json:"headers"`
	Body    json.RawMessage   `json:"body,omitempty"`
}
