package state_test

import (
	"net/http"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// patience ends a wait for something that will never happen.
const patience = time.Minute

// start returns a server whose repository r is ada's.
func start(t *testing.T, options ...remittest.Option) *remittest.Server {
	t.Helper()
	server := remittest.Start(t, append([]remittest.Option{remittest.Catalog("documents")}, options...)...)
	server.Admin().Grant("ada", "admin", "repository:r").OK()
	return server
}

func another(t *testing.T, server *remittest.Server, options ...remittest.Option) *remittest.Server {
	t.Helper()
	other, err := server.Another(options...)
	require.NoError(t, err)
	return other
}

func at(databaseURL string) remittest.Option {
	return func(_ testing.TB, c *config.Config) { c.DatabaseURL = databaseURL }
}

func onlyWriter(_ testing.TB, c *config.Config) { c.OnlyWriter = true }

func mayRead(server *remittest.Server, user string) remittest.Reply {
	return server.User(user).Get("check", remittest.Query("repository:r", "action", "read"))
}

func probe(server *remittest.Server, path string) remittest.Reply {
	return server.Admin().Do(http.MethodGet, path, nil)
}

// operations returns those of repository r's audit trail.
func operations(server *remittest.Server) (all []string) {
	for _, event := range remittest.Decode[api.AuditResponse](server.Admin().Get("audit", remittest.Query("repository:r"))).Events {
		all = append(all, event.Operation)
	}
	return all
}

// eventually repeats a call while it gets 503, as a client would.
func eventually(t *testing.T, call func() remittest.Reply) (reply remittest.Reply) {
	t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(10 * time.Millisecond) {
		if reply = call(); reply.Status != http.StatusServiceUnavailable || time.Now().After(deadline) {
			return reply
		}
	}
}

// holdTurn keeps every change of a server waiting until release.
func holdTurn(t *testing.T, server *remittest.Server) (release func()) {
	t.Helper()
	held, released, done := make(chan struct{}), make(chan struct{}), make(chan error)
	go func() {
		done <- server.Journal().Write(t.Context(), server.Now, func(*state.Change) error {
			close(held)
			<-released
			return nil
		})
	}()
	<-held
	return func() {
		close(released)
		require.NoError(t, <-done)
	}
}

// inOneGroup makes changes wait for their turn together, in this order, and returns their replies.
func inOneGroup(t *testing.T, server *remittest.Server, changes ...func() remittest.Reply) []remittest.Reply {
	t.Helper()
	// The commit of holdTurn's own change could queue among these, and part them.
	replies, release := make([]remittest.Reply, len(changes)), server.Journal().HoldBareTurn()
	var calls sync.WaitGroup
	for i, change := range changes {
		calls.Go(func() { replies[i] = change() })
		require.Eventually(t, func() bool { return server.Journal().Stats().Waiting > int64(i) }, patience, time.Millisecond)
	}
	release()
	calls.Wait()
	return replies
}

// startWithLeaver returns a server on which the leaver holds so many grants in acme, each on an
// agent of its own. Greta owns another tenant.
func startWithLeaver(t *testing.T, grants int, options ...remittest.Option) *remittest.Server {
	t.Helper()
	server := remittest.Start(t, options...)
	server.Admin().Grant("olivia", "owner", "organization:acme").OK()
	server.Admin().Grant("greta", "owner", "organization:globex").OK()
	server.Admin().SetParent("project:p", "organization:acme").OK()
	server.Load(func(l *remittest.Loader) {
		for i := range grants {
			l.Grant("leaver", "viewer", l.Register("agent:"+strconv.Itoa(i), l.Find("project:p")), rules.Never)
		}
	})
	return server
}

func revokeAll(server *remittest.Server) remittest.Reply {
	return server.Admin().Post("revoke-all", api.RevokeAllRequest{Subject: "leaver", Object: remittest.Object("organization:acme")})
}
