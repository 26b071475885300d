package state_test

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/testing/remittest"
	"github.com/remit-authz/remit/internal/testing/testinfra"
)

// network stands between Remit and a real OpenFGA, and can hold writes back.
type network struct {
	openfga *httputil.ReverseProxy

	mu sync.Mutex
	// passes is how many more writes get through, or negative for all.
	passes int
	held   []*http.Request
}

func (n *network) connect(t testing.TB, cfg *config.Config) {
	target, err := url.Parse(testinfra.OpenFGA(t))
	require.NoError(t, err)
	n.openfga, n.passes = httputil.NewSingleHostReverseProxy(target), -1
	front := httptest.NewServer(n)
	t.Cleanup(front.Close)
	cfg.OpenFGA.URL, cfg.OnlyWriter, cfg.Catalog = front.URL, true, "documents"
}

func (n *network) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if strings.HasSuffix(r.URL.Path, "/write") {
		if n.passes == 0 {
			body, _ := io.ReadAll(r.Body)
			n.held = append(n.held, httptest.NewRequest(r.Method, r.URL.Path, bytes.NewReader(body))) //nolint:noctx // it outlives its sender
			w.WriteHeader(http.StatusGatewayTimeout)
			return
		}
		n.passes--
	}
	n.openfga.ServeHTTP(w, r)
}

func (n *network) pass(writes int) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.passes = writes
}

// deliverLate sends on the writes that were held, and returns OpenFGA's statuses.
func (n *network) deliverLate() (statuses []int) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, request := range n.held {
		reply := httptest.NewRecorder()
		n.openfga.ServeHTTP(reply, request)
		statuses = append(statuses, reply.Code)
	}
	return statuses
}

func operations(server *remittest.Server) (all []string) {
	for _, event := range remittest.Decode[api.AuditResponse](server.Admin().Get("audit", remittest.Query("repository:r"))).Events {
		all = append(all, event.Operation)
	}
	return all
}

func TestAWriteThatTimedOutCannotLandOnANewerChange(t *testing.T) {
	t.Parallel()
	var net network
	server := remittest.Start(t, net.connect)
	admin, eve := server.Admin(), server.User("eve")

	net.pass(0)
	admin.Grant("eve", "admin", "repository:r").Fails(api.CodeUnavailable)
	eve.Get("check", remittest.Query("repository:r", "action", "read")).Fails(api.CodeUnavailable)
	net.pass(-1)
	admin.Revoke("eve", "admin", "repository:r").OK()

	late := net.deliverLate()
	require.NotEmpty(t, late)
	assert.NotContains(t, late, http.StatusOK)
	assert.Empty(t, server.Tuples())
	assert.False(t, eve.Can("read", "repository:r"))
	assert.Equal(t, []string{"grant", "revoke"}, operations(server))
}

func TestAHalfWrittenDeletionIsNeverSeenAndIsFinishedAfterARestart(t *testing.T) {
	t.Parallel()
	var net network
	server := remittest.Start(t, net.connect)
	server.Admin().Grant("ada", "admin", "repository:r").OK()
	server.Admin().Grant("bo", "admin", "repository:other").OK()
	server.Load(func(l *remittest.Loader) {
		for i := range 300 {
			l.Grant("reader-"+strconv.Itoa(i), "user", l.Find("repository:r"), rules.Never)
		}
	})

	net.pass(1)
	server.Admin().DeleteAll("repository:r", true).Fails(api.CodeUnavailable)
	require.Len(t, server.Tuples(), 302-98)
	server.User("reader-99").Get("check", remittest.Query("repository:r", "action", "documents:read")).Fails(api.CodeUnavailable)
	assert.True(t, server.User("bo").Can("read", "repository:other"), "other tenants are served meanwhile")
	server.Stop()

	net.pass(-1)
	restarted, err := server.Another()
	require.NoError(t, err)
	assert.Len(t, restarted.Tuples(), 1)
	assert.Equal(t, []string{"grant", "delete-all"}, operations(restarted))
}

func TestATupleThatSomebodyElseDeletedDeniesAndDoesNotStopTheJournal(t *testing.T) {
	t.Parallel()
	server := remittest.Start(t, remittest.Remote, remittest.Catalog("documents"))
	server.Admin().Grant("ada", "admin", "repository:r").OK()
	require.NoError(t, server.Store().Write(t.Context(), nil, []openfga.Key{server.Tuples()[0].Key}))
	assert.False(t, server.User("ada").Can("read", "repository:r"), "OpenFGA decides")

	server.Admin().Revoke("ada", "admin", "repository:r").OK()
	server.Admin().Grant("ada", "admin", "repository:r").OK()
	assert.True(t, server.User("ada").Can("read", "repository:r"))
}

func TestALostTupleStopsNoRevocationThatDoesNotRestOnIt(t *testing.T) {
	t.Parallel()
	server := remittest.Start(t)
	for _, user := range []string{"olivia", "ada", "leaver"} {
		server.Admin().Grant(user, "admin", "organization:acme").OK()
	}
	server.Admin().Grant("olivia", "owner", "organization:acme").OK()
	lost := func(user string) openfga.Key {
		return openfga.Key{Object: "organization:acme", Relation: "admin", User: "user:" + user}
	}
	require.NoError(t, server.Store().Write(t.Context(), nil, []openfga.Key{lost("olivia"), lost("ada")}))

	server.User("ada").Revoke("leaver", "admin", "organization:acme").Fails(api.CodeUnavailable)
	server.User("ada").Revoke("ada", "admin", "organization:acme").OK()
	server.User("olivia").Revoke("leaver", "admin", "organization:acme").OK()
	server.User("olivia").Revoke("olivia", "admin", "organization:acme").OK()
	assert.Len(t, server.Tuples(), 1)
}

func TestInASharedStoreTheNextProofCountsWhenOneIsGone(t *testing.T) {
	t.Parallel()
	server := remittest.Start(t, remittest.Remote, remittest.Catalog("documents"))
	server.Admin().Grant("ada", "admin", "repository:r").OK()
	first := server.Tuples()[0].Key
	server.Admin().Grant("ada", "repository:read", "repository:r").OK()
	require.NoError(t, server.Store().Write(t.Context(), nil, []openfga.Key{first}))
	assert.True(t, server.User("ada").Can("read", "repository:r"))
	assert.Equal(t, []string{"repository:r"}, server.User("ada").Objects())
}
