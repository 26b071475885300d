package telemetry

import (
	"bufio"
	"encoding/json"
	"io"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/governance"
)

const (
	// queuedDecisions is how far the log may fall behind the checks.
	queuedDecisions = 16384
	// flushTimeout is how long the last decisions get to be written at shutdown.
	flushTimeout = 3 * time.Second
)

// DecisionLog writes a line of JSON for each check. It never holds a check up: what
// it cannot write it counts as lost. It is safe for concurrent use.
type DecisionLog struct {
	logger        *slog.Logger
	queue         chan *decision
	closing, done chan struct{}
	lost          atomic.Uint64
	// lastReport is when a loss was last logged, in Unix minutes.
	lastReport atomic.Int64
}

// decision leaves out the check's context, which may hold anything.
type decision struct {
	Time      time.Time `json:"time"`
	RequestID string    `json:"request_id"`
	Caller    string    `json:"caller"`
	User      string    `json:"user,omitempty"`
	UserID    string    `json:"user_id,omitempty"`
	Action    string    `json:"action"`
	api.Object
	ProjectID string `json:"project_id,omitempty"`
	Allowed   bool   `json:"allowed"`
}

// NewDecisionLog returns a log that reports its losses to logger.
func NewDecisionLog(to io.Writer, logger *slog.Logger) *DecisionLog {
	d := &DecisionLog{logger: logger, queue: make(chan *decision, queuedDecisions), closing: make(chan struct{}), done: make(chan struct{})}
	go d.write(to)
	return d
}

// Record logs a check.
func (d *DecisionLog) Record(call governance.Call, check api.CheckRequest, allowed bool) {
	select {
	case d.queue <- &decision{
		Time: time.Now().UTC(), RequestID: call.RequestID, Caller: call.Caller.ID, User: check.User, UserID: check.UserID,
		Action: check.Action, Object: check.Object, ProjectID: call.ProjectID, Allowed: allowed,
	}:
	default:
		d.lose(1, "its reader does not keep up")
	}
}

// Lost returns how many decisions were not written.
func (d *DecisionLog) Lost() uint64 { return d.lost.Load() }

// Close waits a moment for what is queued to be written.
func (d *DecisionLog) Close() error {
	close(d.closing)
	select {
	case <-d.done:
	case <-time.After(flushTimeout):
		d.logger.Error("the last decisions were not logged")
	}
	return nil
}

func (d *DecisionLog) write(to io.Writer) {
	defer close(d.done)
	buffer := bufio.NewWriter(to)
	lines := json.NewEncoder(buffer)
	for closing := false; !closing || len(d.queue) > 0; {
		select {
		case first := <-d.queue:
			count := uint64(1)
			for _ = lines.Encode(first); len(d.queue) > 0; count++ { // Flush has any error.
				_ = lines.Encode(<-d.queue)
			}
			if err := buffer.Flush(); err != nil {
				d.lose(count, err.Error())
				buffer.Reset(to)
				lines = json.NewEncoder(buffer)
			}
		case <-d.closing:
			closing = true
		}
	}
}

func (d *DecisionLog) lose(count uint64, cause string) {
	total, minute := d.lost.Add(count), time.Now().Unix()/60
	if d.lastReport.Swap(minute) != minute {
		d.logger.Error("the decision log is losing lines", "cause", cause, "lost", total)
	}
}
