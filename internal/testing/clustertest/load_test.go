//go:build cluster

package clustertest

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
)

const (
	writers = 8
	// readers is the number on each replica.
	readers = 2
	// readerPause leaves most of a small machine to the writers.
	readerPause = 10 * time.Millisecond
	retryPause  = 100 * time.Millisecond
)

// ways are the grants by which a subject comes to read the tenant's agent.
var ways = []struct{ relation, kind string }{
	{"member", "organization"}, {"viewer", "project"}, {"operator", "agent"}, {"agent:read", "project"},
}

// toggle is one subject's only grant, which one writer gives and takes in turn.
type toggle struct {
	grant    api.GrantRequest
	question api.CheckRequest
	// known is nil from when a change is sent until one is acknowledged. Each
	// acknowledgement stores a new pointer.
	known atomic.Pointer[bool]
}

// tally counts one replica's replies.
type tally struct {
	// changes were acknowledged, and confirmed counts those that the next check, on
	// another replica, then reflected.
	changes, confirmed atomic.Int64
	// answers were held to a known state.
	answers     atomic.Int64
	unavailable atomic.Int64
}

// load grants, revokes and checks on every replica at once. It fails the test on any
// reply but the right answer or 503.
type load struct {
	t       *testing.T
	cluster *cluster
	tenant  string
	tallies map[*node]*tally
	stop    func()

	current [writers]atomic.Pointer[toggle]
	// returned counts each writer's changes that have ended, well or not.
	returned [writers]atomic.Int64
	// toggles holds all that each writer has used. Read it only after stop.
	toggles [writers][]*toggle
}

func (c *cluster) startLoad(t *testing.T, tenant string) *load {
	t.Helper()
	c.addTenant(t, tenant)
	l := &load{t: t, cluster: c, tenant: tenant, tallies: map[*node]*tally{}}
	for _, replica := range c.replicas {
		l.tallies[replica] = &tally{}
	}
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	for writer := range writers {
		running.Go(func() { l.write(ctx, writer) })
	}
	for i := range readers * len(c.replicas) {
		running.Go(func() { l.read(ctx, c.replicas[i%len(c.replicas)]) })
	}
	l.stop = func() {
		cancel()
		running.Wait()
	}
	t.Cleanup(l.stop)
	return l
}

// write changes on one replica and checks on the next, whose cache therefore holds the
// opposite answer. A change that fails is not repeated: should it land late, it undoes
// the one after it.
func (l *load) write(ctx context.Context, writer int) {
	replicas := l.cluster.replicas
	here, there := replicas[writer%len(replicas)], replicas[(writer+1)%len(replicas)]
	random := rand.New(rand.NewPCG(1, uint64(writer)))
	for ctx.Err() == nil && !l.t.Failed() {
		way := ways[random.IntN(len(ways))]
		subject := fmt.Sprintf("%s-%d-%d", l.tenant, writer, len(l.toggles[writer]))
		tg := &toggle{
			grant:    assignment(subject, way.relation, way.kind+":"+l.tenant),
			question: question(subject, "read", "agent:"+l.tenant),
		}
		tg.known.Store(new(false))
		l.toggles[writer] = append(l.toggles[writer], tg)
		l.current[writer].Store(tg)
		l.check(there, tg)

		for step, steps := 0, 1+random.IntN(12); step < steps && ctx.Err() == nil; step++ {
			if l.set(here, tg, step%2 == 0) && l.check(there, tg) {
				l.tallies[here].confirmed.Add(1)
			}
			l.returned[writer].Add(1)
		}
	}
}

// read races the writers, so that answers are cached while changes are under way.
func (l *load) read(ctx context.Context, replica *node) {
	for i := 0; ctx.Err() == nil && !l.t.Failed(); i++ {
		if tg := l.current[i%writers].Load(); tg != nil {
			l.check(replica, tg)
		}
		time.Sleep(readerPause)
	}
}

func (l *load) set(replica *node, tg *toggle, granted bool) bool {
	route := "revoke"
	if granted {
		route = "grant"
	}
	before := tg.known.Swap(nil)
	reply, err := call[api.ChangeResponse](l.cluster.admin, replica, route, tg.grant)
	if !l.answered(replica, err) {
		return false
	}
	if before != nil {
		assert.Equal(l.t, *before != granted, reply.Changed, "changed, in the %s of %s on %s", route, tg.grant.Subject, replica.name)
	}
	tg.known.Store(&granted)
	l.tallies[replica].changes.Add(1)
	return true
}

// check reports whether it got an answer that it could hold to a known state.
func (l *load) check(replica *node, tg *toggle) bool {
	known := tg.known.Load()
	reply, err := call[api.CheckResponse](l.cluster.admin, replica, "check", tg.question)
	if !l.answered(replica, err) || known == nil || tg.known.Load() != known {
		return false
	}
	l.tallies[replica].answers.Add(1)
	return assert.Equal(l.t, *known, reply.Allowed, "a stale answer from %s about %+v", replica.name, tg.grant)
}

func (l *load) answered(replica *node, err error) bool {
	switch {
	case err == nil:
		return true
	case statusOf(err) == http.StatusServiceUnavailable:
		l.tallies[replica].unavailable.Add(1)
	case !errors.Is(err, errDown):
		l.t.Errorf("neither an answer nor 503: %v", err)
	}
	time.Sleep(retryPause)
	return false
}

// await returns once a count has grown by some more.
func (l *load) await(what string, count *atomic.Int64, more int64) {
	l.t.Helper()
	goal := count.Load() + more
	waitFor(l.t, what, func() bool { return count.Load() >= goal })
}

// awaitService returns once every replica is making changes that another sees.
func (l *load) awaitService() {
	l.t.Helper()
	for _, replica := range l.cluster.replicas {
		l.await("changes on "+replica.name, &l.tallies[replica].confirmed, 25)
	}
}

// awaitReplies returns once every change that is under way has had its reply.
func (l *load) awaitReplies() {
	l.t.Helper()
	var before [writers]int64
	for writer := range writers {
		before[writer] = l.returned[writer].Load()
	}
	for writer := range writers {
		waitFor(l.t, "the reply to a change", func() bool { return l.returned[writer].Load() > before[writer] })
	}
}

// finish stops the load. Each subject's last acknowledged change must still hold, and
// the audit log, the tuples and every replica must agree even where none was.
func (l *load) finish() {
	t, c := l.t, l.cluster
	t.Helper()
	l.stop()

	audited := map[string]bool{}
	for _, event := range c.applied(t, c.replicas[0], "organization:"+l.tenant) {
		audited[strings.TrimPrefix(event.Subject, "user:")] = event.Operation == "grant"
	}
	stored := map[string]bool{}
	for _, user := range column[string](t, c.connect(t, c.tupleDatabase), `SELECT _user FROM tuple`) {
		stored[strings.TrimPrefix(user, "user:")] = true
	}
	for _, toggles := range l.toggles {
		for _, tg := range toggles {
			subject := tg.grant.Subject
			if known := tg.known.Load(); known != nil {
				require.Equal(t, *known, stored[subject], "the tuple of %s, against what was acknowledged", subject)
			}
			require.Equal(t, stored[subject], audited[subject], "the audit log of %s, against the tuple", subject)
			for _, replica := range c.replicas {
				require.Equal(t, stored[subject], c.allows(t, replica, tg.question), "the answer of %s about %s", replica.name, subject)
			}
		}
	}
	for _, replica := range c.replicas {
		count := l.tallies[replica]
		t.Logf("%s: %d changes (%d confirmed on another replica), %d answers verified, %d times 503",
			replica.name, count.changes.Load(), count.confirmed.Load(), count.answers.Load(), count.unavailable.Load())
	}
}
