package releases_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A transcript has each call on one line, and its reply on the next behind this mark.
const replyMark = "\n\t"

var cursorField = regexp.MustCompile(`"next_(?:cursor|token)":"([^"]+)"`)

// transcribe makes the calls of one of the scripts in testdata. Times after since are
// those of this run, and are not kept.
func (s *server) transcribe(t *testing.T, script string, since time.Time) string {
	t.Helper()
	var transcript []string
	var cursor string
	for line := range strings.Lines(readFile(t, "testdata", script)) {
		call := strings.NewReplacer("$CURSOR", cursor, "$LONG", strings.Repeat("long", 150)).Replace(strings.TrimSpace(line))
		if call == "" || strings.HasPrefix(call, "#") {
			continue
		}
		got := encode(t, s.send(t, call, requestID(len(transcript))))
		if found := cursorField.FindStringSubmatch(got); found != nil {
			cursor = found[1]
		}
		value := decode(t, got)
		blank(value, since)
		transcript = append(transcript, call+replyMark+encode(t, value)+"\n")
	}
	return strings.Join(transcript, "")
}

// exchange is a call with the reply that it must get.
type exchange struct{ call, reply string }

func exchanges(t *testing.T, transcript string) (all []exchange) {
	t.Helper()
	for _, pair := range regexp.MustCompile(`(.+)`+replyMark+`(.+)`).FindAllStringSubmatch(transcript, -1) {
		all = append(all, exchange{call: pair[1], reply: pair[2]})
	}
	require.NotEmpty(t, all)
	return all
}

// replay makes a transcript's calls, and requires all that its replies had, once corrected.
func (s *server) replay(t *testing.T, transcript string, corrected []correction) {
	t.Helper()
	for i, want := range exchanges(t, transcript) {
		for _, c := range corrected {
			if strings.HasSuffix(want.call, c.call) {
				want.reply = strings.ReplaceAll(want.reply, c.was, c.now)
			}
		}
		got := encode(t, s.send(t, want.call, requestID(i)))
		assert.Empty(t, strings.Join(lost("", decode(t, want.reply), decode(t, got)), "\n"), want.call)
	}
}

func requestID(index int) string { return fmt.Sprint("call-", index+1) }
