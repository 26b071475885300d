//go:build unix

package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/internal/config"
)

func TestTheManualsCommandsFindARunningServer(t *testing.T) {
	server := startServe(t, t.TempDir())
	defer server.stop(t)
	announcement := filepath.Join(server.dataDir, config.URLFile)
	await(t, announcement, regexp.QuoteMeta(server.address))

	page, err := os.ReadFile("../../docs/cli.md")
	require.NoError(t, err)
	lines := strings.Split(string(regexp.MustCompile("(?s)```sh\n(.*?)\n```").FindSubmatch(page)[1]), "\n")
	sh := shell{t, []string{"REMIT_DATA_DIR=" + server.dataDir}}
	for _, line := range lines[:len(lines)-1] {
		sh.exits(0, strings.TrimPrefix(line, "remit "))
	}
	assert.Contains(t, sh.exits(1, strings.TrimPrefix(lines[len(lines)-1], "remit ")), "would do")
}
