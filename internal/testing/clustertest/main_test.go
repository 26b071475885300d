//go:build cluster

package clustertest

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// patience bounds every wait. It tells "never" from "slowly", and measures nothing.
const patience = 3 * time.Minute

// runID names this run's images, and labels all that it creates in Docker.
var runID = strings.ToLower(rand.Text()[:10])

const runLabel = "remit.clustertest"

func TestMain(m *testing.M) {
	interrupted := make(chan os.Signal, 1)
	signal.Notify(interrupted, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-interrupted
		exit(1, nil)
	}()
	if err := prepareImages(); err != nil {
		exit(1, fmt.Errorf("prepare the images: %w", err))
	}
	exit(m.Run(), nil)
}

func exit(status int, err error) {
	if err = errors.Join(err, sweep()); err != nil {
		fmt.Fprintln(os.Stderr, err)
		status = 1
	}
	os.Exit(status)
}

// sweep removes this run's images, and whatever an interrupted test has left.
func sweep() (err error) {
	ours, composed := runLabel+"="+runID, "com.docker.compose.project="+composeProject
	for _, label := range []string{ours, composed} {
		err = errors.Join(err,
			removeLabelled(label, "container ls --all", "container rm --force --volumes"),
			removeLabelled(label, "network ls", "network rm"),
			removeLabelled(label, "volume ls", "volume rm"))
	}
	return errors.Join(err, removeLabelled(ours, "image ls", "image rm --force"))
}

func removeLabelled(label, list, remove string) error {
	ids, err := output(command("docker", strings.Fields(list+" --quiet --filter label="+label)...))
	if err == nil && ids != "" {
		_, err = output(command("docker", strings.Fields(remove+" "+ids)...))
	}
	return err
}

func command(name string, args ...string) *exec.Cmd {
	return exec.CommandContext(context.Background(), name, args...)
}

// output runs a command and returns what it printed. An error quotes its standard error.
func output(cmd *exec.Cmd) (string, error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s%s", cmd, err, stdout, &stderr)
	}
	return strings.TrimSpace(string(stdout)), nil
}

// waitFor returns once the condition holds. It gives up if the test fails meanwhile.
func waitFor(t *testing.T, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !condition(); time.Sleep(50 * time.Millisecond) {
		require.False(t, t.Failed(), "failed while waiting for %s", what)
		require.True(t, time.Now().Before(deadline), "waited %s for %s", patience, what)
	}
}
