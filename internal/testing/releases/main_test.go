package releases_test

import (
	"archive/zip"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

const (
	moduleRoot  = "../../.."
	releasesDir = moduleRoot + "/testdata/releases"
)

// buildToday builds the working tree, once.
var buildToday func() (program, error)

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "remit-releases")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	defer os.RemoveAll(dir)
	buildToday = sync.OnceValues(func() (program, error) {
		if err := watchSources(); err != nil {
			return "", err
		}
		return build(moduleRoot, dir)
	})
	m.Run()
}

// watchSources lists the module's directories. The go command keeps a test's result until
// something that the test read has changed, and does not see what a child process reads.
func watchSources() error {
	return fs.WalkDir(os.DirFS(moduleRoot), ".", func(path string, entry fs.DirEntry, err error) error {
		if path == ".git" && entry.IsDir() {
			return fs.SkipDir
		}
		return err
	})
}

func today(t *testing.T) program {
	t.Helper()
	remit, err := buildToday()
	require.NoError(t, err)
	return remit
}

// eachRelease runs a parallel subtest on the directory of each recording.
func eachRelease(t *testing.T, test func(t *testing.T, recording string)) {
	t.Parallel()
	entries, err := os.ReadDir(releasesDir)
	require.NoError(t, err)
	require.NotEmpty(t, entries, "no release is recorded")
	for _, entry := range entries {
		t.Run(entry.Name(), func(t *testing.T) {
			t.Parallel()
			test(t, filepath.Join(releasesDir, entry.Name()))
		})
	}
}

func readFile(t *testing.T, dir, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, name))
	require.NoError(t, err)
	return string(content)
}

func writeFile(t *testing.T, dir, name, content string) {
	t.Helper()
	require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
}

// glob returns the names in dir that match, and fails if there is none.
func glob(t *testing.T, dir, pattern string) []string {
	t.Helper()
	names, err := fs.Glob(os.DirFS(dir), pattern)
	require.NoError(t, err)
	require.NotEmpty(t, names, "%s has no %s", dir, pattern)
	return names
}

// pack zips the files of a directory into a recording.
func pack(t *testing.T, recording, name, dir string) {
	t.Helper()
	var content strings.Builder
	archive := zip.NewWriter(&content)
	require.NoError(t, archive.AddFS(os.DirFS(dir)))
	require.NoError(t, archive.Close())
	writeFile(t, recording, name, content.String())
}

// unpack returns a new directory with the files of one of a recording's archives.
func unpack(t *testing.T, recording, name string) string {
	t.Helper()
	archive, err := zip.OpenReader(filepath.Join(recording, name))
	require.NoError(t, err)
	defer archive.Close()
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, archive))
	return dir
}
