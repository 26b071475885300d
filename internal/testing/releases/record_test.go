package releases_test

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

var commit = flag.String("record", "", "`commit` of a release to record in testdata/releases")

// TestRecord is not parallel, so the other tests run after it and see its recording.
func TestRecord(t *testing.T) {
	if *commit == "" {
		t.Skip("pass -record COMMIT to record a release")
	}
	t.Setenv("REMIT_TEST_REQUIRE", "1")
	git := program("git")
	name := git.run(t, moduleRoot, "rev-parse", "--verify", *commit+"^{commit}")[:7]
	destination := filepath.Join(releasesDir, name)
	require.NoDirExists(t, destination, "a release is recorded once")

	source, scratch, recording := t.TempDir(), t.TempDir(), t.TempDir()
	archive := filepath.Join(scratch, "source.tar")
	git.run(t, moduleRoot, "archive", "--output", archive, *commit)
	program("tar").run(t, source, "-xf", archive)
	remit, err := build(source, scratch)
	require.NoError(t, err)

	recordPackages(t, source, recording)
	recordFlags(t, remit, recording)
	recordCatalogs(t, remit, source, recording)
	recordCalls(t, remit, source, recording)
	recordStored(t, remit, recording)

	// A recording that the release itself fails has kept something that varies.
	replayCalls(t, remit, recording, nil)
	replayStored(t, remit, recording, nil)
	require.False(t, t.Failed(), "nothing was recorded")
	require.NoError(t, os.CopyFS(destination, os.DirFS(recording)))
}
