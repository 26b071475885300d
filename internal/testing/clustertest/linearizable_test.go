//go:build cluster

package clustertest

import (
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/testcontainers/testcontainers-go"

	"github.com/remit-authz/remit/internal/testing/testinfra"
)

const (
	historyCallers = 8
	// All callers race on two subjects, and move on to new ones after so many calls. That keeps
	// the calls whose outcome is unknown, and with them the checker's work, few for each.
	callsPerSubject = 100
)

// step is one call about a subject's only grant.
type step struct{ route, subject string }

// outcome is "allowed" of a check, or "changed" of a change.
type outcome struct{ yes, unknown bool }

var oneGrant = porcupine.Model{
	Partition: func(history []porcupine.Operation) [][]porcupine.Operation {
		bySubject := map[string][]porcupine.Operation{}
		for _, op := range history {
			subject := op.Input.(step).subject
			bySubject[subject] = append(bySubject[subject], op)
		}
		return slices.Collect(maps.Values(bySubject))
	},
	Init: func() any { return false },
	Step: func(state, input, output any) (bool, any) {
		held, route, got := state.(bool), input.(step).route, output.(outcome)
		if route == "check" {
			return got.yes == held, held
		}
		next := route == "grant"
		return got.unknown || got.yes == (next != held), next
	},
}

// history records calls to every replica.
type history struct {
	began time.Time

	mu         sync.Mutex
	operations []porcupine.Operation
	answered   map[*node]int
}

// choice picks a caller's next call, and where it goes.
type choice func(caller int, random *rand.Rand) (*node, step)

// record has the callers make calls until stop.
func record(t *testing.T, c *cluster, choose choice) (_ *history, stop func()) {
	t.Helper()
	c.addTenant(t, "acme")
	h := &history{began: time.Now(), answered: map[*node]int{}}
	ctx, cancel := context.WithCancel(t.Context())
	var callers sync.WaitGroup
	for caller := range historyCallers {
		callers.Go(func() { h.makeCalls(ctx, t, c, caller, choose) })
	}
	return h, func() { cancel(); callers.Wait() }
}

func (h *history) makeCalls(ctx context.Context, t *testing.T, c *cluster, caller int, choose choice) {
	for random := rand.New(rand.NewPCG(testinfra.Seed(t), uint64(caller))); ctx.Err() == nil && !t.Failed(); {
		replica, s := choose(caller, random)
		if replica.address.Load() == nil {
			continue
		}
		var body any = assignment(s.subject, "viewer", "project:acme")
		if s.route == "check" {
			body = question(s.subject, "read", "agent:acme")
		}
		op := porcupine.Operation{ClientId: caller, Input: s, Call: int64(time.Since(h.began))}
		reply, err := call[struct{ Allowed, Changed bool }](c.admin, replica, s.route, body)
		op.Return, op.Output = int64(time.Since(h.began)), outcome{yes: reply.Allowed || reply.Changed, unknown: err != nil}
		if err != nil {
			assert.True(t, statusOf(err) == 0 || statusOf(err) == http.StatusServiceUnavailable, "%v", err)
			op.Return = math.MaxInt64 // It may take effect at any time, or never.
			time.Sleep(retryPause)
		}
		h.mu.Lock()
		if err == nil {
			h.answered[replica]++
		}
		if err == nil || s.route != "check" {
			h.operations = append(h.operations, op)
		}
		h.mu.Unlock()
	}
}

func (h *history) awaitAnswers(t *testing.T, replicas ...*node) {
	t.Helper()
	for _, replica := range replicas {
		count := func() int {
			h.mu.Lock()
			defer h.mu.Unlock()
			return h.answered[replica]
		}
		goal := count() + 150
		waitFor(t, "answers from "+replica.name, func() bool { return count() >= goal })
	}
}

func TestAHistoryWithKillsIsLinearizable(t *testing.T) {
	t.Parallel()
	onEachTopology(t, func(t *testing.T, where topology) {
		c := newCluster(t, where).startReplicas(t)
		var sent atomic.Int64
		h, stop := record(t, c, func(_ int, random *rand.Rand) (*node, step) {
			return c.replicas[random.IntN(len(c.replicas))], step{
				route:   []string{"grant", "revoke", "check", "check"}[random.IntN(4)],
				subject: fmt.Sprint("user-", sent.Add(1)/callsPerSubject, "-", random.IntN(2)),
			}
		})
		defer stop()
		for round := range 4 {
			victim, survivor := c.replicas[round%2], c.replicas[1-round%2]
			h.awaitAnswers(t, c.replicas...)
			victim.crash(t)
			h.awaitAnswers(t, survivor)
			victim.start(t, serves("/readyz"))
		}
		h.awaitAnswers(t, c.replicas...)
		stop()

		unknown := len(slices.DeleteFunc(slices.Clone(h.operations), func(op porcupine.Operation) bool { return !op.Output.(outcome).unknown }))
		t.Logf("%d calls, of which %d changes have no known outcome", len(h.operations), unknown)
		require.Positive(t, unknown, "the kills met changes under way")
		require.Equal(t, porcupine.Ok, porcupine.CheckOperationsTimeout(oneGrant, h.operations, patience))

		// The checker does notice an allow that outlives its revoke.
		end := int64(time.Since(h.began))
		h.operations = append(h.operations,
			porcupine.Operation{Input: step{"grant", "stale"}, Output: outcome{yes: true}, Call: end, Return: end + 1},
			porcupine.Operation{Input: step{"revoke", "stale"}, Output: outcome{yes: true}, Call: end + 2, Return: end + 3},
			porcupine.Operation{Input: step{"check", "stale"}, Output: outcome{yes: true}, Call: end + 4, Return: end + 5})
		require.Equal(t, porcupine.Illegal, porcupine.CheckOperationsTimeout(oneGrant, h.operations, patience))

		verify := c.job(t, "verify", testcontainers.WithCmd("verify"))
		require.NoError(t, verify.launch(t.Context()))
		assert.Contains(t, verify.finish(t), "Differences: 0.")
	})
}

// Changes are rare here, so that replicas have leases in between. Each caller keeps to one replica,
// so that the other goes on changing what a paused one has cached.
func TestAHistoryWithPausesAndAPartitionIsLinearizable(t *testing.T) {
	t.Parallel()
	c := newCluster(t, embedded).startReplicas(t)
	h, stop := record(t, c, func(caller int, random *rand.Rand) (*node, step) {
		s := step{route: "check", subject: fmt.Sprint("user-", random.IntN(2))}
		if roll := random.IntN(100); roll < 2 {
			s.route = []string{"grant", "revoke"}[roll]
		}
		time.Sleep(time.Duration(random.IntN(2)) * time.Millisecond)
		return c.replicas[caller%len(c.replicas)], s
	})
	defer stop()
	for round, length := range pauses {
		h.awaitAnswers(t, c.replicas...)
		c.replicas[round%2].pause(t, length)
	}
	h.awaitAnswers(t, c.replicas...)
	c.replicas[0].cutOff(t)
	h.awaitAnswers(t, c.replicas[1])
	c.replicas[0].reconnect(t)
	h.awaitAnswers(t, c.replicas...)
	stop()
	t.Logf("%d calls", len(h.operations))
	require.Equal(t, porcupine.Ok, porcupine.CheckOperationsTimeout(oneGrant, h.operations, patience))
}
