package releases_test

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/testing/testinfra"
)

// patience ends a wait for something that will never happen.
const patience = 2 * time.Minute

// program is the name or the path of an executable.
type program string

// build makes the remit command of a source tree, in dir.
func build(source, dir string) (program, error) {
	path := filepath.Join(dir, "remit")
	cmd := program("go").command(context.Background(), source, "build", "-buildvcs=false", "-ldflags=-s", "-o", path, "./cmd/remit")
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, output)
	}
	return program(path), nil
}

// command runs in dir, with none of the developer's own settings.
func (p program) command(ctx context.Context, dir string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, string(p), args...)
	cmd.Dir = dir
	cmd.Env = slices.DeleteFunc(cmd.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "REMIT_") || strings.HasPrefix(variable, "OPENFGA_")
	})
	return cmd
}

// run returns the output of a command that must succeed.
func (p program) run(t *testing.T, dir string, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd := p.command(t.Context(), dir, args...)
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	require.NoError(t, err, "%s\n%s", cmd, &stderr)
	return strings.TrimSpace(string(output))
}

// start runs a server and returns once it is ready. The end of the test kills it, unless
// stop has shut it down in good order.
func (p program) start(t *testing.T, dir string, ready func() bool, args ...string) (stop func()) {
	t.Helper()
	var log bytes.Buffer
	cmd := p.command(t.Context(), dir, args...)
	cmd.Stdout, cmd.Stderr = &log, &log
	require.NoError(t, cmd.Start())
	wait := sync.OnceValue(cmd.Wait)
	running, ended := context.WithTimeout(t.Context(), patience)
	go func() { _ = wait(); ended() }()
	t.Cleanup(func() {
		if err := wait(); t.Failed() {
			t.Logf("%s: %v\n%s", cmd, err, &log)
		}
	})
	for !ready() {
		require.NoError(t, running.Err(), "the server did not start")
		time.Sleep(10 * time.Millisecond)
	}
	return func() {
		require.NoError(t, cmd.Process.Signal(os.Interrupt))
		require.NoError(t, wait())
	}
}

// startOpenFGA runs a stock OpenFGA on the file openfga.db in dir, upgraded as its
// operator would. The server of testinfra cannot be given a store with recorded ids.
func startOpenFGA(t *testing.T, dir string) (url string, stop func()) {
	t.Helper()
	openfga := program(program("go").run(t, moduleRoot, "tool", "-n", "openfga"))
	const engine, file = "--datastore-engine=sqlite", "--datastore-uri=file:openfga.db"
	openfga.run(t, dir, "migrate", engine, file)
	address := testinfra.FreeAddress(t)
	url = "http://" + address
	return url, openfga.start(t, dir, func() bool { return answers(t, url+"/healthz") },
		"run", engine, file, "--http-addr", address, "--grpc-addr", testinfra.FreeAddress(t),
		"--playground-enabled=false", "--metrics-enabled=false", "--log-level=warn")
}

func answers(t *testing.T, url string) bool {
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
	require.NoError(t, err)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return false
	}
	defer response.Body.Close()
	return response.StatusCode == http.StatusOK
}
