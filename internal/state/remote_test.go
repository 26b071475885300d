package state_test

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/config"
	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/testing/remittest"
	"github.com/remit-authz/remit/internal/testing/testinfra"
)

// network stands between Remit and a real OpenFGA, and can hold writes back.
type network struct {
	mu      sync.Mutex
	openfga *httputil.ReverseProxy
	// dir has OpenFGA's database.
	dir string
	// passes is how many more writes get through, or negative for all.
	passes int
	held   []*http.Request
	// drop, unless it is nil, says which requests are answered with a fault.
	drop func(*http.Request) bool
}

func (n *network) connect(t testing.TB, cfg *config.Config) {
	n.serveFrom(t, t.TempDir())
	n.pass(-1)
	front := httptest.NewServer(n)
	t.Cleanup(front.Close)
	cfg.OpenFGA.URL, cfg.OnlyWriter, cfg.Catalog = front.URL, true, "documents"
}

func (n *network) serveFrom(t testing.TB, dir string) {
	target, err := url.Parse(testinfra.OpenFGAIn(t, dir))
	require.NoError(t, err)
	n.mu.Lock()
	defer n.mu.Unlock()
	n.openfga, n.dir = httputil.NewSingleHostReverseProxy(target), dir
}

// execute runs a statement in OpenFGA's database.
func (n *network) execute(t *testing.T, statement string) {
	db := testinfra.Database(t, database.Location{File: filepath.Join(n.dir, "openfga.db")})
	require.NoError(t, errors.Join(db.Exec(t.Context(), statement), db.Close()))
}

func (n *network) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.drop != nil && n.drop(r) {
		w.WriteHeader(http.StatusForbidden)
		return
	}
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
	server.User("reader-99").Get("check", remittest.Query("repository:r", "action", "documents:read")).Fails(api.CodeDenied)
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

func limitedTo(tuplesPerWrite int) remittest.Option {
	return func(t testing.TB, c *config.Config) {
		c.OpenFGA.URL = testinfra.OpenFGA(t, testinfra.Option{"--max-tuples-per-write=" + strconv.Itoa(tuplesPerWrite)})
	}
}

func TestAServerThatTakesFewTuplesInAWriteGetsThemInMore(t *testing.T) {
	t.Parallel()
	for _, limit := range []int{50, 4} {
		server := startWithLeaver(t, 60, limitedTo(limit))
		server.Stop()
		server = another(t, server) // It has yet to learn the limit.
		assert.Equal(t, 60, remittest.Decode[api.DeleteResponse](revokeAll(server)).DeletedCount)
		server.Admin().Grant("bob", "viewer", "project:p").OK()
		assert.False(t, server.User("leaver").Can("read", "agent:59"))
		server.RequireInStep()
	}
}

func TestAServerThatTakesTooFewIsRefusedAtStart(t *testing.T) {
	t.Parallel()
	_, err := remittest.Start(t).Another(func(t testing.TB, c *config.Config) { c.DataDir = t.TempDir() }, limitedTo(3))
	require.ErrorContains(t, err, "--max-tuples-per-write to at least 4")
}

// OpenFGA before 1.10 ignores on_missing, as one does that never gets it.
func TestAServerThatIsTooOldIsRefusedAtStart(t *testing.T) {
	t.Parallel()
	var net network
	server := start(t, net.connect)
	server.Stop()
	old := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(bytes.ReplaceAll(body, []byte("on_missing"), []byte("not_known_"))))
		net.ServeHTTP(w, r)
	}))
	defer old.Close()
	_, err := server.Another(func(_ testing.TB, c *config.Config) { c.OpenFGA.URL = old.URL })
	require.ErrorContains(t, err, "Remit needs 1.10 or later")
}

func TestATupleThatAnotherWriterLeftInTheWayIsReplaced(t *testing.T) {
	t.Parallel()
	for name, condition := range map[string]string{
		"no context":      `{"name":"unexpired"}`,
		"a frozen clock":  `{"name":"unexpired","context":{"expires_at":"2001-01-01T00:00:00Z","now":"2000-01-01T00:00:00Z"}}`,
		"another expiry":  `{"name":"unexpired","context":{"expires_at":"2001-01-01T00:00:00Z"}}`,
		"another's zone":  `{"name":"unexpired","context":{"expires_at":"2999-01-01T01:00:00+01:00"}}`,
		"the same expiry": `{"name":"unexpired","context":{"expires_at":"2999-01-01T00:00:00Z"}}`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := start(t, remittest.Remote)
			stock := remittest.Client{T: t, URL: server.Config.OpenFGA.URL}.Unchecked()
			for _, user := range []string{"bob", "cy", "di"} {
				stock.Do(http.MethodPost, "/stores/"+server.App.Deployment().StoreID+"/write",
					`{"writes":{"tuple_keys":[{"object":"repository:r","relation":"admin","user":"user:`+user+`","condition":`+condition+`}]}}`).OK()
			}
			expiry := time.Date(2999, 1, 1, 0, 0, 0, 0, time.UTC)
			server.Admin().Grant("bob", "admin", "repository:r").OK()
			server.Admin().Post("grant", api.GrantRequest{Subject: "cy", Relation: "admin", Object: remittest.Object("repository:r"), ExpiresAt: &expiry}).OK()
			mayRead(server, "bob").OK()
			mayRead(server, "cy").OK()
			assert.Subset(t, server.Tuples(), []openfga.Tuple{{Key: adminOf("bob")}, {Key: adminOf("cy"), ExpiresAt: expiry}})
			server.Admin().DeleteAll("repository:r", true).OK()
			assert.Empty(t, server.Tuples())
		})
	}
}

func TestAReplicaThatKnowsAnEarlierCatalogueSendsTheTuplesOfALaterOne(t *testing.T) {
	t.Parallel()
	var net network
	idle := remittest.Start(t, remittest.Postgres, net.connect)
	later := another(t, idle, remittest.Catalog("workloads"))
	net.pass(0)
	later.Admin().Grant("olivia", "owner", "organization:acme").Fails(api.CodeUnavailable)
	net.pass(-1)
	require.NoError(t, idle.Store().Deliver(t.Context()))
	assert.True(t, later.User("olivia").Can("delete", "organization:acme"))
}

func TestATupleThatOpenFGARefusesIsReportedAndHoldsUpNoOther(t *testing.T) {
	t.Parallel()
	var net network
	server := start(t, net.connect)
	net.pass(0)
	for _, reply := range inOneGroup(t, server,
		func() remittest.Reply { return server.Admin().Grant("bob", "user", "repository:r") },
		func() remittest.Reply { return server.Admin().Grant("cy", "admin", "repository:r") },
	) {
		reply.Fails(api.CodeUnavailable)
	}
	server.Execute(`UPDATE remit_openfga_outbox SET batch = replace(batch, '"relation":"user"', '"relation":"emperor"')`)
	net.pass(-1)
	require.ErrorContains(t, server.Journal().Finish(t.Context()), "repository:r#emperor@user:bob")
	mayRead(server, "cy").OK()
	server.Admin().Grant("di", "admin", "repository:r").OK()
}

func TestAMoveReachesARemoteStoreInOneWrite(t *testing.T) {
	t.Parallel()
	var net network
	server := startWithLeaver(t, 97, net.connect, remittest.Catalog("platform"))
	server.Admin().SetParent("project:q", "organization:acme").OK()
	net.pass(1)
	inOneGroup(t, server,
		func() remittest.Reply { return revokeAll(server) },
		func() remittest.Reply { return server.Admin().SetParent("agent:1", "project:q") },
	)
	links, err := server.Store().Read(t.Context(), openfga.Key{Object: "agent:1"})
	require.NoError(t, err)
	assert.Equal(t, []openfga.Tuple{{Key: openfga.Key{Object: "agent:1", Relation: "parent", User: "project:p"}}}, links)
}
