package telemetry_test

import (
	"bytes"
	"io"
	"log/slog"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/governance"
	"github.com/remit-authz/remit/internal/server/telemetry"
)

func TestAStalledReaderHoldsUpNoCheckAndEachLossIsCounted(t *testing.T) {
	const checks = 20000
	reader, stalled := io.Pipe()
	var complaints bytes.Buffer
	log := telemetry.NewDecisionLog(stalled, slog.New(slog.NewTextHandler(&complaints, nil)))
	for range checks {
		log.Record(governance.Call{Caller: &auth.Caller{ID: "ada"}}, api.CheckRequest{}, true)
	}
	assert.Contains(t, complaints.String(), "losing lines")

	lines := 0
	for buffer := make([]byte, 1<<16); uint64(lines)+log.Lost() < checks; {
		n, err := reader.Read(buffer)
		require.NoError(t, err)
		lines += bytes.Count(buffer[:n], []byte("\n"))
	}
	require.NoError(t, log.Close())
	assert.Positive(t, log.Lost())
	assert.Equal(t, uint64(checks), uint64(lines)+log.Lost())
}
