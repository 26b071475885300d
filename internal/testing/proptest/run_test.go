package proptest

import (
	"context"
	"maps"
	"math/rand/v2"
	"net/http"
	"slices"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// run is one case: some tenants, and a sequence of calls on them.
type run struct {
	*generator
	t      *rapid.T
	server *remittest.Server
	// salt makes each server see different cases under one seed.
	salt    uint64
	reach   func(event string)
	clients map[string]remittest.Client
	asked   []probe
}

// reseed draws the randomness of one step. Rapid's own choices lean to the first few,
// which would leave most calls trivial; it still replays a case and drops steps from it.
func (r *run) reseed() {
	var seed uint64
	for _, part := range rapid.SliceOfN(rapid.Uint32(), 4, 4).Draw(r.t, "seed") {
		seed = seed*1_000_003 + uint64(part)
	}
	r.Rand = rand.New(rand.NewPCG(seed, r.salt))
}

func (r *run) client(c caller) remittest.Client {
	if _, found := r.clients[c.id]; !found {
		client := r.server.As(auth.Caller{ID: c.id, Email: c.email, Groups: c.groups, Admin: c.admin, Registrar: c.registrar})
		client.T = r.t
		r.clients[c.id] = client
	}
	return r.clients[c.id]
}

func (r *run) play() {
	r.reseed()
	for range 2 {
		r.plantTenant(func(c call) { require.True(r.t, r.change(c, r.admin).accepted()) })
	}
	r.t.Repeat(map[string]func(*rapid.T){"step": func(*rapid.T) { r.step() }})
	for _, o := range keysOf(r.objects) {
		r.grantsAgree(o)
	}
	for _, who := range r.people {
		r.listAgrees(who, "", "")
	}
	scope := r.anyScope()
	r.effectiveAgrees(r.someoneAt(scope), scope)
}

func (r *run) step() {
	r.reseed()
	before := r.world
	var near ref
	if r.percent(6) {
		near = r.passTime()
	} else {
		near = r.randomCall()
	}
	r.checksAgree(before, near)
	r.grantsAgree(near)
	if !r.exists(near) || r.percent(50) {
		near = r.anyObject()
	}
	r.conditionsAgree(near)
	who := r.someoneAt(near)
	switch roll := r.IntN(100); {
	case roll < 30:
		q := r.question(near)
		if guarded := r.guarded(who, near); len(guarded) > 0 && r.percent(50) {
			q.permission = pick(r.generator, guarded[pick(r.generator, slices.Sorted(maps.Keys(guarded)))])
		}
		r.routesAgree(who, q)
	case roll < 45:
		action := pick(r.generator, []string{"", actionOf(pick(r.generator, r.kindOf(near).actions))})
		r.listAgrees(who, action, pick(r.generator, []string{near.project, r.projectOf(near).id}))
	}
}

// passTime returns an object on which a grant expired, if one did.
func (r *run) passTime() ref {
	before := r.world
	r.server.Advance(time.Second)
	r.world = before.at(before.now + 1)
	sweep := r.percent(50)
	r.t.Logf("a second passes; sweep=%v", sweep)
	if sweep {
		require.NoError(r.t, r.server.App.Service().Sweep(context.Background()))
	}
	expired := filter(keysOf(before.grants), func(a assignment) bool { return before.grants[a] == r.now })
	if len(expired) == 0 {
		return r.anyObject()
	}
	r.reach(map[bool]string{true: "expiry: swept", false: "expiry: not swept"}[sweep])
	return pick(r.generator, expired).on
}

// randomCall makes a call, and returns the object that it was about.
func (r *run) randomCall() ref {
	for {
		m := r.nextMove(moves)
		c, by := m.choose(r.generator)
		if c == nil {
			continue
		}
		if by == nil {
			by = new(r.callerFor(c))
		}
		before := r.world
		o := r.change(c, *by)
		if !by.admin {
			r.nothingEscalates(before, *by)
			r.nothingCrosses(before, *by)
			r.ownersStay(before, c)
			r.reach(m.name + map[bool]string{true: ": accepted", false: ": refused"}[o.accepted()])
		}
		if len(o.refusals) == 1 {
			r.reach("rule: " + slices.Collect(maps.Keys(o.refusals))[0])
		}
		return c.touches()[0]
	}
}

// change makes a call, and requires the outcome that the oracle predicts.
func (r *run) change(c call, by caller) *outcome {
	o := c.predict(r.world, by)
	r.t.Logf("%q: %v; expect refusals %v", by.id, c, o.refusals)
	if !o.accepted() {
		stored := r.stored(c)
		reply := c.send(r.client(by))
		if !o.moot || reply.Status != http.StatusOK {
			require.Contains(r.t, slices.Collect(maps.Values(o.refusals)), reply.Status, "%s", reply.Body)
		}
		require.Equal(r.t, stored, r.stored(c), "a refused call changed something")
		return o
	}
	reply := c.send(r.client(by)).OK()
	switch c := c.(type) {
	case grantCall, revokeCall, setParentCall:
		changed := !maps.Equal(r.grants, o.after.grants) || !maps.Equal(r.objects, o.after.objects)
		require.Equal(r.t, changed, remittest.Decode[api.ChangeResponse](reply).Changed, "%s", reply.Body)
	case defineCall:
		_, replaced := r.defined[c.address]
		require.Equal(r.t, replaced, reply.Status == http.StatusOK, "%d %s", reply.Status, reply.Body)
	}
	r.world = o.after
	return o
}
