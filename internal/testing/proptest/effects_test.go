package proptest

import (
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/auth"
	"github.com/remit-authz/remit/internal/testing/remittest"
	"github.com/remit-authz/remit/internal/testing/testinfra"
	"github.com/remit-authz/remit/model"
)

const (
	trialsPerCatalog = 6
	stepsPerTrial    = 60
)

// TestNoCallGivesMoreThanItsCallerCouldGrant predicts nothing. Everybody tries each call, and
// whatever the server accepts is judged by what it stored before and after.
func TestNoCallGivesMoreThanItsCallerCouldGrant(t *testing.T) {
	var shipped []string
	for _, p := range profiles {
		shipped = append(shipped, p.catalog)
		t.Run(p.catalog, func(t *testing.T) {
			t.Parallel()
			catalog, reached := loadCatalog(t, p), map[string]int{}
			for number := range trialsPerCatalog {
				t.Run(fmt.Sprint(number), func(t *testing.T) {
					r := newTrial(t, catalog, p)
					r.reached = reached
					r.play()
				})
			}
			t.Log("reached:", reached)
			if hasOtherCases(t) || t.Failed() {
				return
			}
			for _, event := range []string{"accepted grant", "accepted move", "accepted delete-all", "accepted define", "owner's last word"} {
				assert.Positive(t, reached[event], "no trial reached %q", event)
			}
		})
	}
	assert.Subset(t, shipped, model.Shipped())
}

// trial is a few tenants on a server of their own, and a sequence of calls on them.
type trial struct {
	*generator
	t       *testing.T
	server  *remittest.Server
	clients map[string]remittest.Client
	reached map[string]int
	// story is shown if the trial fails.
	story []string
}

func newTrial(t *testing.T, c *catalog, p profile, options ...remittest.Option) *trial {
	server := remittest.Start(t, append(options, remittest.Catalog(p.catalog))...)
	g := newGenerator(newWorld(c, instant(server.Now().Unix())), p, "")
	g.Rand = rand.New(rand.NewPCG(testinfra.Seed(t), uint64(crc32.ChecksumIEEE([]byte(t.Name())))))
	r := &trial{generator: g, t: t, server: server, clients: map[string]remittest.Client{}}
	for _, who := range append(slices.Clone(g.people), g.admin) {
		r.clients[who.id] = server.As(auth.Caller{ID: who.id, Email: who.email, Groups: who.groups, Admin: who.admin}).Unchecked()
	}
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("with %s=%d:\n%s", testinfra.SeedVariable, testinfra.Seed(t), strings.Join(r.story, "\n"))
		}
	})
	return r
}

func (r *trial) play() {
	r.plantRivals(func(c call) { r.try(c, r.admin) })
	for range stepsPerTrial {
		m := r.nextMove(hostileMoves)
		c, _ := m.choose(r.generator)
		switch roll := r.IntN(100); {
		case c == nil:
		case roll < 2:
			r.server.Advance(time.Second)
			r.story, r.world = append(r.story, "a second passes"), r.at(r.now+1)
		case roll < 10:
			r.try(c, r.admin)
		default:
			r.letEverybodyTry(m.name, c)
		}
	}
	r.ownersHaveTheLastWord()
}

// letEverybodyTry asks the owners last, so that a call goes to the least entitled who can make it.
func (r *trial) letEverybodyTry(name string, c call) {
	people, owners := slices.Clone(r.people), r.controllers(r.people, c.touches()[0])
	r.Shuffle(len(people), func(i, j int) { people[i], people[j] = people[j], people[i] })
	for _, by := range append(filter(people, func(p caller) bool { return !isAmong(p, owners) }), owners...) {
		before := r.world
		if r.reached["calls"]++; !r.try(c, by) {
			continue
		}
		r.reached["accepted"]++
		r.reached["accepted "+name]++
		e := effect{before: before, after: r.world, by: by, people: r.people}
		require.Empty(r.t, e.gains(), "somebody gained what the caller could not have granted")
		require.Empty(r.t, e.losses(), "an owner lost control by somebody else's act")
		if on := c.touches()[0]; r.exists(on) && r.percent(25) {
			r.serverAgrees(r.someoneAt(on), on)
		}
		return
	}
}

// try makes a call, and reads what is stored if it is accepted.
func (r *trial) try(c call, by caller) (accepted bool) {
	reply := c.send(r.clients[by.id])
	require.Less(r.t, reply.Status, http.StatusInternalServerError, "%q: %v: %s", by.id, c, reply.Body)
	if reply.Status >= http.StatusBadRequest {
		return false
	}
	r.story = append(r.story, fmt.Sprintf("%q: %v", by.id, c))
	r.world = readExport(r.t, r.catalog, r.now, r.server.Export())
	return true
}

// serverAgrees shows that what the test reads from an export is what people really can do.
func (r *trial) serverAgrees(who caller, on ref) {
	effective := remittest.Decode[api.EffectiveResponse](r.clients[who.id].In(on.project).Get("effective", remittest.Query(on.name())))
	require.Equal(r.t, sortedSet(filter(r.askable(on), func(p string) bool { return r.may(who, p, on) })), effective.Permissions, "%v on %v", who, on)
}

// ownersHaveTheLastWord shows that control is real. Owners revoke each grant but their own, delete
// each definition, attach each orphan, and delete each object from the bottom up.
func (r *trial) ownersHaveTheLastWord() {
	byAnOwnerOf := func(o ref, c call) {
		if owners := r.controllers(r.people, o); len(owners) > 0 {
			r.story = append(r.story, fmt.Sprint("an owner: ", c))
			c.send(r.clients[pick(r.generator, owners).id]).OK()
			r.reached["owner's last word"]++
		}
	}
	for _, a := range filter(keysOf(r.grants), func(a assignment) bool { return a.relation != r.kinds[a.on.kind].protected }) {
		byAnOwnerOf(a.on, revokeCall{a})
	}
	for _, kind := range []api.DefinitionKind{api.Roles, api.Groups, api.Permissions} {
		for _, at := range filter(keysOf(r.defined), func(at address) bool { return at.kind == kind }) {
			byAnOwnerOf(at.scope, undefineCall{at})
		}
	}
	for _, o := range keysOf(r.objects) {
		keeper := r.objects[o].keeper
		if parent := pick(r.generator, filter(r.objectsOf(r.kindOf(o).parents...), func(p ref) bool { return r.belongs(p, keeper) })); parent != nowhere {
			byAnOwnerOf(keeper, setParentCall{child: o, parent: parent})
		}
	}
	r.world = readExport(r.t, r.catalog, r.now, r.server.Export())
	objects := keysOf(r.objects)
	slices.SortStableFunc(objects, func(a, b ref) int { return len(r.lineage(b)) - len(r.lineage(a)) })
	for _, o := range objects {
		byAnOwnerOf(o, deleteCall{object: o})
	}
}
