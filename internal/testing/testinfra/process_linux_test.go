package testinfra_test

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/testing/testinfra"
)

func TestOpenFGADoesNotOutliveATestThatCrashes(t *testing.T) {
	const crash = "REMIT_TEST_CRASH"
	if os.Getenv(crash) != "" {
		address := strings.TrimPrefix(testinfra.OpenFGA(t), "http://")
		require.True(t, listens(t, address))
		fmt.Print(address)
		// As on a timeout, the panic is not the test's own, so no cleanup runs.
		go panic("crash")
		select {}
	}
	test := exec.CommandContext(t.Context(), os.Args[0], "-test.run", t.Name())
	test.Env = append(os.Environ(), crash+"=1", "TMPDIR="+t.TempDir())
	address, err := test.Output()
	var exit *exec.ExitError
	require.ErrorAs(t, err, &exit)
	require.Contains(t, string(exit.Stderr), "panic: crash", "%s", address)
	require.Regexp(t, `^127\.0\.0\.1:\d+$`, string(address))
	require.Eventually(t, func() bool { return !listens(t, string(address)) }, time.Minute, 10*time.Millisecond)
}

func listens(t *testing.T, address string) bool {
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", address)
	return err == nil && conn.Close() == nil
}
