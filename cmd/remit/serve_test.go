//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const ownerOfAcme = `{"user_or_group":"zoe","relation":"owner","resource_type":"organization","resource_id":"acme"}`

// process is "remit serve" as a process of its own.
type process struct {
	*exec.Cmd
	dataDir, address string
	// stdout and log are the files that it writes to.
	stdout, log string
}

func startServe(t *testing.T, dataDir string, flags ...string) *process {
	t.Helper()
	self, err := os.Executable()
	require.NoError(t, err)
	create := func() *os.File {
		file, err := os.Create(filepath.Join(t.TempDir(), "output"))
		require.NoError(t, err)
		t.Cleanup(func() { _ = file.Close() })
		return file
	}
	stdout, log := create(), create()
	command := exec.CommandContext(t.Context(), self, append([]string{"serve", "--listen", "127.0.0.1:0"}, flags...)...)
	command.Env = []string{asProgram + "=1", "REMIT_DATA_DIR=" + dataDir}
	command.Stdout, command.Stderr = stdout, log
	require.NoError(t, command.Start())
	t.Cleanup(func() { _ = command.Wait() }) // the end of the test's context kills it

	p := &process{Cmd: command, dataDir: dataDir, stdout: stdout.Name(), log: log.Name()}
	p.address = await(t, p.log, `msg=listening address=(\S+)`)[1]
	return p
}

// await waits until a file matches pattern, and returns the submatches.
func await(t *testing.T, path, pattern string) (match []string) {
	t.Helper()
	require.EventuallyWithT(t, func(c *assert.CollectT) {
		text, err := os.ReadFile(path)
		require.NoError(c, err)
		match = regexp.MustCompile(pattern).FindStringSubmatch(string(text))
		require.NotNil(c, match, "no %s in:\n%s", pattern, text)
	}, time.Minute, 20*time.Millisecond)
	return match
}

func (p *process) stop(t *testing.T) {
	t.Helper()
	require.NoError(t, p.Process.Signal(os.Interrupt))
	require.NoError(t, p.Wait())
}

func (p *process) adminToken(t *testing.T) string {
	t.Helper()
	return strings.TrimSpace(succeed(t, "token", "--data-dir", p.dataDir, "--sub", "root", "--admin"))
}

// call posts body, or without one makes a GET, and returns the body of a 200.
func call(t *testing.T, token, url, body string) string {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, url, strings.NewReader(body))
	require.NoError(t, err)
	if body == "" {
		request.Method = http.MethodGet
	}
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	require.Equal(t, http.StatusOK, response.StatusCode, string(text))
	return string(text)
}

func (p *process) asAdmin(t *testing.T, route, body string) string {
	t.Helper()
	return call(t, p.adminToken(t), "http://"+p.address+"/api/governance/permissions/"+route, body)
}

func TestSecondProcessIsRefused(t *testing.T) {
	first := startServe(t, t.TempDir())
	assert.Contains(t, fail(t, "serve", "--data-dir", first.dataDir, "--listen", "127.0.0.1:0"), "another")
	assert.Contains(t, fail(t, "serve", "--data-dir", t.TempDir(), "--listen", first.address), "choose another address with --listen")
	assert.Contains(t, first.asAdmin(t, "grant", ownerOfAcme), `"changed":true`)
}

func TestShutdownFinishesTheRequestInFlight(t *testing.T) {
	p := startServe(t, t.TempDir())
	connection, err := new(net.Dialer).DialContext(t.Context(), "tcp", p.address)
	require.NoError(t, err)
	defer connection.Close()
	replies := bufio.NewReader(connection)
	send := func(text string) int {
		_, err := io.WriteString(connection, text)
		require.NoError(t, err)
		response, err := http.ReadResponse(replies, nil)
		require.NoError(t, err)
		defer response.Body.Close()
		return response.StatusCode
	}

	// "100 Continue" shows that the handler is waiting for the body.
	require.Equal(t, http.StatusContinue, send(fmt.Sprintf(
		"POST /governance/permissions/grant HTTP/1.1\r\nHost: remit\r\nAuthorization: Bearer %s\r\n"+
			"Expect: 100-continue\r\nContent-Length: %d\r\n\r\n", p.adminToken(t), len(ownerOfAcme))))
	require.NoError(t, p.Process.Signal(syscall.SIGTERM))
	await(t, p.log, "shutting down")
	assert.Equal(t, http.StatusOK, send(ownerOfAcme))
	require.NoError(t, p.Wait())

	assert.Contains(t, startServe(t, p.dataDir).asAdmin(t, "grant", ownerOfAcme), `"changed":false`)
}

func TestDemoCallsWorkAsPrinted(t *testing.T) {
	const denied, changed = `"allowed":false`, `"changed":true`
	for flag, wants := range map[string][]string{
		"--demo":                   {`"agent:indexer"`, denied, changed, `"allowed":true`, changed},
		"--catalog=platform-teams": {`"team:backend"`, denied, changed, "member of team backend → member of team engineering", changed},
		"--catalog=collaboration":  {`"document:budget"`, "member of team design → editor on folder plans", denied, changed, "erin → anyone", changed},
	} {
		t.Run(flag, func(t *testing.T) {
			p := startServe(t, t.TempDir(), "--demo", flag, "--log-level", "debug")
			tour := await(t, p.stdout, `(?s)TOKEN=(\S+)\nAPI=(\S+)\n(.*revoke.*)\n\n`)
			token, base := tour[1], tour[2]
			calls := regexp.MustCompile(`"\$API(\S+)"(?: \\\n  -d '(.*)')?`).FindAllStringSubmatch(tour[3], -1)
			require.Len(t, calls, len(wants))
			for i, printed := range calls {
				assert.Contains(t, call(t, token, base+printed[1], printed[2]), wants[i])
			}
			p.stop(t)
			assert.NotContains(t, await(t, p.log, `(?s).*msg=request.*`)[0], token)
		})
	}
}

func TestDemoAddsTeamsToAnEarlierOne(t *testing.T) {
	const (
		bobAsAdmin   = `{"user_or_group":"bob","relation":"admin","resource_type":"organization","resource_id":"acme"}`
		ivanRunsFlow = `{"user_id":"ivan","action":"execute","resource_type":"workflow","resource_id":"monthly-invoices"}`
	)
	p := startServe(t, t.TempDir(), "--demo")
	assert.Contains(t, p.asAdmin(t, "check", ivanRunsFlow), `"allowed":false`)
	assert.Contains(t, p.asAdmin(t, "revoke", bobAsAdmin), `"changed":true`)
	p.stop(t)

	p = startServe(t, p.dataDir, "--demo", "--catalog", "platform-teams")
	assert.Contains(t, p.asAdmin(t, "check", ivanRunsFlow), `"allowed":true`)
	assert.Contains(t, p.asAdmin(t, "revoke", bobAsAdmin), `"changed":false`)
	p.stop(t)

	await(t, startServe(t, p.dataDir, "--demo").stdout, "The team engineering")
}

func TestDemoReplacesNoOtherCatalogue(t *testing.T) {
	dataDir := t.TempDir()
	succeed(t, "bootstrap", "--catalog", "saas", "--data-dir", dataDir)
	for _, flag := range []string{"--catalog=platform-teams", "--catalog=collaboration", "--demo"} {
		assert.Contains(t, fail(t, "serve", "--demo", flag, "--data-dir", dataDir, "--listen", "127.0.0.1:0"), `"saas"`)
	}
}

func TestDemoSeedsOnce(t *testing.T) {
	const bobAsAdmin = `{"user_or_group":"bob","relation":"admin","resource_type":"organization","resource_id":"acme"}`
	p := startServe(t, t.TempDir(), "--demo")
	assert.Contains(t, p.asAdmin(t, "revoke", bobAsAdmin), `"changed":true`)
	p.stop(t)
	assert.Contains(t, startServe(t, p.dataDir, "--demo").asAdmin(t, "revoke", bobAsAdmin), `"changed":false`)
}

func TestDemoLeavesARealTenantAlone(t *testing.T) {
	p := startServe(t, t.TempDir())
	p.asAdmin(t, "grant", ownerOfAcme)
	p.stop(t)
	assert.Contains(t, fail(t, "serve", "--demo", "--data-dir", p.dataDir, "--listen", "127.0.0.1:0"), `already has organization "acme"`)
}
