package telemetry

import (
	"encoding/json"
	"io"
	"log/slog"
	"sync"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/governance"
)

// DecisionLog writes a line of JSON for each check. It is safe for concurrent use.
type DecisionLog struct {
	logger *slog.Logger

	mu      sync.Mutex
	to      io.Writer
	failing bool
}

// decision leaves out the check's context, which may hold anything.
type decision struct {
	Time      time.Time `json:"time"`
	RequestID string    `json:"request_id"`
	Caller    string    `json:"caller"`
	User      string    `json:"user,omitempty"`
	Action    string    `json:"action"`
	api.Object
	ProjectID string `json:"project_id,omitempty"`
	Allowed   bool   `json:"allowed"`
}

// NewDecisionLog returns a log that reports to logger when it cannot write.
func NewDecisionLog(to io.Writer, logger *slog.Logger) *DecisionLog {
	return &DecisionLog{to: to, logger: logger}
}

// Record logs a check. A line that cannot be written does not fail the check.
func (d *DecisionLog) Record(call governance.Call, check api.CheckRequest, allowed bool) {
	line, err := json.Marshal(decision{
		Time: time.Now().UTC(), RequestID: call.RequestID, Caller: call.Caller.ID, User: check.User,
		Action: check.Action, Object: check.Object, ProjectID: call.ProjectID, Allowed: allowed,
	})
	d.mu.Lock()
	defer d.mu.Unlock()
	if err == nil {
		_, err = d.to.Write(append(line, '\n'))
	}
	if err != nil && !d.failing {
		d.logger.Error("decisions are not being logged", "cause", err)
	}
	d.failing = err != nil
}
