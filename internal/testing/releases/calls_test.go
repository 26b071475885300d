package releases_test

import (
	"io"
	"net/http"
	"net/http/httptrace"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCallsGetTheirReplies(t *testing.T) {
	eachRelease(t, func(t *testing.T, recording string) {
		replayCalls(t, today(t), recording, corrections[filepath.Base(recording)])
	})
}

func replayCalls(t *testing.T, remit program, recording string, corrected []correction) {
	for name, prefix := range map[string]string{"with the prefix": "/api", "without it": ""} {
		t.Run(name, func(t *testing.T) {
			s := remit.serve(t, t.TempDir())
			s.url += prefix
			s.replay(t, readFile(t, recording, "calls.txt"), corrected)
		})
	}
	t.Run("faults", func(t *testing.T) {
		serveInTrouble(t, remit).replay(t, readFile(t, recording, "faults.txt"), corrected)
	})
}

// serveInTrouble starts a server that has lost its OpenFGA, and whose one place for lists
// and changes is taken by a request with a body that never comes.
func serveInTrouble(t *testing.T, remit program) *server {
	dir := t.TempDir()
	url, stopOpenFGA := startOpenFGA(t, dir)
	s := remit.serve(t, dir, "--openfga-url", url, "--max-in-flight", "4")
	require.Equal(t, http.StatusOK, s.send(t, grantToOlivia, "set-up").Status)
	stopOpenFGA()

	body, sender := io.Pipe()
	t.Cleanup(func() { sender.Close() })
	admitted, failed := make(chan struct{}), make(chan error, 1)
	trace := &httptrace.ClientTrace{Got100Continue: func() { close(admitted) }}
	stuck := s.request(t, "olivia POST grant Expect:100-continue").WithContext(httptrace.WithClientTrace(t.Context(), trace))
	stuck.Body, stuck.ContentLength = body, 1
	go func() {
		response, err := http.DefaultClient.Do(stuck)
		if err == nil {
			response.Body.Close()
		}
		failed <- err
	}()
	select {
	case <-admitted:
	case err := <-failed:
		t.Fatalf("the server did not wait for the body: %v", err)
	}
	return s
}

const grantToOlivia = `root,admin POST grant {"user_or_group":"olivia","relation":"owner","resource_type":"organization","resource_id":"acme"}`

// recordCalls requires a success of each operation in the release's description, and a
// reply with each of its error codes but "internal", which only a bug gives.
func recordCalls(t *testing.T, remit program, source, recording string) {
	calls := remit.serve(t, t.TempDir()).transcribe(t, "calls.txt", time.Time{})
	faults := serveInTrouble(t, remit).transcribe(t, "faults.txt", time.Time{})
	writeFile(t, recording, "calls.txt", calls)
	writeFile(t, recording, "faults.txt", faults)

	var succeeded []string
	for _, e := range exchanges(t, calls) {
		if parts := callSyntax.FindStringSubmatch(e.call); regexp.MustCompile(`"status":2\d\d}$`).MatchString(e.reply) {
			succeeded = append(succeeded, parts[2]+" "+fullTarget(parts[3]))
		}
	}
	spec, err := openapi3.NewLoader().LoadFromFile(filepath.Join(source, "api", "openapi.yaml"))
	require.NoError(t, err)
	for path, item := range spec.Paths.Map() {
		pattern := regexp.MustCompile(`{\w+}`).ReplaceAllString(strings.TrimPrefix(path, "/api"), `[^/?]+`)
		for method := range item.Operations() {
			operation := regexp.MustCompile("^" + method + " " + pattern + `(\?|$)`)
			assert.True(t, slices.ContainsFunc(succeeded, operation.MatchString), "no call of %s %s succeeds", method, path)
		}
	}
	for _, code := range spec.Components.Schemas["Problem"].Value.Properties["code"].Value.Enum {
		assert.True(t, code == "internal" || strings.Contains(calls+faults, `"code":`+encode(t, code)), "no call gets %s", code)
	}
}
