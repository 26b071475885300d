//go:build unix

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/testing/testinfra"
)

const guideAddress = "127.0.0.1:8080"

// guideBlock matches a fenced block: its language, the name of its file, and its text.
var guideBlock = regexp.MustCompile("(?ms)^```(\\w*)(?: title=\"(\\S+)\")?\n(.*?)^```$")

// TestGuide follows docs/guide.md in one shell. A block with a title is a file, an sh
// block is run, and it must print the text block after it, or else nothing.
func TestGuide(t *testing.T) {
	for _, tool := range []string{"bash", "curl"} {
		if _, err := exec.LookPath(tool); err != nil {
			testinfra.Missing(t, tool)
		}
	}
	page, err := os.ReadFile("../../docs/guide.md")
	require.NoError(t, err)
	require.Contains(t, string(page), "--listen "+guideAddress)

	outputs := t.TempDir()
	var script strings.Builder
	var commands, shown []string
	for _, block := range guideBlock.FindAllStringSubmatch(strings.ReplaceAll(string(page), guideAddress, testinfra.FreeAddress(t)), -1) {
		switch language, file, text := block[1], block[2], block[3]; {
		case file != "":
			fmt.Fprintf(&script, "cat >%s <<'END_OF_FILE'\n%sEND_OF_FILE\n", file, text)
		case language == "sh":
			fmt.Fprintf(&script, "{\n%s} >\"$OUTPUTS/%d\" 2>&1\n", text, len(commands))
			commands, shown = append(commands, text), append(shown, "")
		case language == "text":
			shown[len(shown)-1] += text
		default:
			t.Fatalf("nothing tests this block:\n%s", block[0])
		}
	}
	require.NotEmpty(t, commands)

	runInBash(t, script.String(), "OUTPUTS="+outputs)
	for i, command := range commands {
		printed, err := os.ReadFile(filepath.Join(outputs, strconv.Itoa(i)))
		require.NoError(t, err)
		assert.Equal(t, shown[i], string(printed), command)
	}
}

// runInBash runs a script in an empty directory, with this program on its PATH as
// remit. The script must wait for what it starts, or the deadline ends them both.
func runInBash(t *testing.T, script string, environ ...string) {
	t.Helper()
	self, err := os.Executable()
	require.NoError(t, err)
	bin := t.TempDir()
	require.NoError(t, os.Symlink(self, filepath.Join(bin, "remit")))

	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	shell := exec.CommandContext(ctx, "bash", "-c", script+"wait")
	shell.Dir = t.TempDir()
	shell.Env = append([]string{asProgram + "=1", "HOME=" + shell.Dir, "PATH=" + bin + ":" + os.Getenv("PATH")}, environ...)
	shell.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	shell.Cancel = func() error { return syscall.Kill(-shell.Process.Pid, syscall.SIGKILL) }
	output, err := shell.CombinedOutput()
	require.NoError(t, err, "%s", output)
	require.Empty(t, string(output))
}
