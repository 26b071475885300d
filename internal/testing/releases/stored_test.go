package releases_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestStoredDataOpensWhole(t *testing.T) {
	eachRelease(t, func(t *testing.T, recording string) {
		replayStored(t, today(t), recording, corrections[filepath.Base(recording)])
	})
}

// replayStored calls with the tokens that the release minted, which its key must still verify.
func replayStored(t *testing.T, remit program, recording string, corrected []correction) {
	for name, form := range forms {
		t.Run(name, func(t *testing.T) {
			dir := unpack(t, recording, name)
			s := form.open(t, remit, dir)
			require.NoError(t, json.Unmarshal([]byte(readFile(t, dir, "tokens.json")), &s.tokens))
			s.replay(t, readFile(t, dir, "questions.txt"), corrected)
		})
	}
}

// recordStored puts the questions to a copy of the data, as they end by deleting it.
func recordStored(t *testing.T, remit program, recording string) {
	for name, form := range forms {
		dir, copied := t.TempDir(), t.TempDir()
		form.store(t, remit, dir, func(s *server) {
			s.replay(t, readFile(t, recording, "calls.txt"), nil)
			letAGrantExpire(t, s)
			s.stop()
		})
		require.NoError(t, os.CopyFS(copied, os.DirFS(dir)))
		opened := time.Now()
		s := form.open(t, remit, copied)
		writeFile(t, dir, "questions.txt", s.transcribe(t, "questions.txt", opened))
		writeFile(t, dir, "tokens.json", encode(t, s.tokens))
		pack(t, recording, name, dir)
	}
}

// letAGrantExpire waits for the expiry's audit event, which a later server would otherwise
// add at a moment of its own.
func letAGrantExpire(t *testing.T, s *server) {
	grant := `olivia POST grant {"user_or_group":"past","relation":"admin","resource_type":"project","resource_id":"p1","expires_at":%q}`
	soon := time.Now().Add(3 * time.Second).UTC().Format(time.RFC3339)
	require.Equal(t, http.StatusOK, s.send(t, fmt.Sprintf(grant, soon), "expiring").Status)
	require.Eventually(t, func() bool {
		return strings.Contains(string(s.send(t, "root,admin GET audit?subject=past", "waiting").Body), `"expire"`)
	}, patience, time.Second)
}
