package proptest

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

const stepsPerComparison = 60

// revivingMoves also bring deleted scopes back, which shows any tuple that they left behind.
var revivingMoves = append(slices.Clone(hostileMoves), move{"revive", 25, anyone(func(g *generator) call {
	return g.grantOn(pick(g, filter(keysOf(g.reserved), func(o ref) bool { return g.kindOf(o).scope })))
})})

// TestAStockCheckGivesRemitsAnswer runs Remit as the only writer, where it does not put the same
// question to the store.
func TestAStockCheckGivesRemitsAnswer(t *testing.T) {
	reached := newTally(t,
		"allow", "deny", "inherited allow", "allow for user", "allow for email", "allow for group", "allow on an orphan",
		"allow for an escaped name", "allow for a long name", "allow on an escaped id", "allow on a long id",
		"gained by move", "gained by revive", "lost by move", "lost by delete-all", "lost by revoke", "lost by expiry, swept", "lost by expiry, not swept",
		"only Remit: custom role", "only Remit: direct grant", "only Remit: condition",
	)
	for _, p := range profiles {
		t.Run(p.catalog, func(t *testing.T) {
			t.Parallel()
			newComparison(t, p, reached.add, onlyWriter).play()
		})
	}
}

// comparison is a trial whose questions go to both Remit and a stock client.
type comparison struct {
	*trial
	stock stockClient
	// permissions lists what the catalogue lets one ask on each kind.
	permissions map[string][]string
	// breadth is how many changed answers to ask about after a step.
	breadth int
	// everBelow holds each object with each parent that it has had.
	everBelow map[[2]ref]bool
}

func newComparison(t *testing.T, p profile, reach func(event string), options ...remittest.Option) comparison {
	r := newTrial(t, loadCatalog(t, p), p, reach, append([]remittest.Option{remittest.Remote}, options...)...)
	permissions := map[string][]string{}
	for kind := range r.kinds {
		permissions[kind] = r.askable(ref{kind: kind})
	}
	return comparison{r, newStockClient(t, r.server.Config.OpenFGA.URL), permissions, 8, map[[2]ref]bool{}}
}

func (r comparison) play() {
	// Once encoded, the id is the longest that stands as it is, and the group is a byte longer.
	r.people = append(r.people, caller{id: strings.Repeat("é", 30), groups: []string{"/" + strings.Repeat("é", 30)}})
	r.plantRivals(r.arrange)
	scope := r.anyScope()
	r.try(defineCall{address{scope, api.Roles, "clerk"}, definition{entries: [3][]string{allow: {"*"}}}}, r.admin)
	r.try(grantCall{assignment{r.subject(), "clerk", scope}, never}, r.admin)
	r.wander(stepsPerComparison, revivingMoves)
	r.everyRelationAgrees()
}

func (r comparison) wander(steps int, among []move) {
	r.catchUp()
	for range steps {
		before := r.world
		for o, stored := range before.objects {
			r.everBelow[[2]ref{o, stored.parent}] = true
		}
		if event := r.step(among); r.world != before {
			r.changesAgree(before, event)
		}
	}
}

// step lets time pass or makes a call, and says which.
func (r comparison) step(among []move) (event string) {
	if r.percent(10) {
		r.passASecond()
		event = "expiry, not swept"
		if r.percent(50) {
			event = "expiry, swept"
			require.NoError(r.t, r.server.App.Service().Sweep(r.t.Context()))
		}
		r.story = append(r.story, event)
		return event
	}
	m := r.nextMove(among)
	if c, _ := m.choose(r.generator); c != nil && !r.try(c, pick(r.generator, r.people[:3])) {
		r.try(c, r.admin)
	}
	return m.name
}

// changesAgree asks about what any grant gave before a step or gives after it, and first about
// the answers that the step changed. Those include objects that are gone.
func (r comparison) changesAgree(before *world, event string) {
	candidates := append(r.claimsIn(before), r.claimsIn(r.world)...)
	r.Shuffle(len(candidates), func(i, j int) { candidates[i], candidates[j] = candidates[j], candidates[i] })
	var changed, denied, beyond, others []claim
	for _, c := range candidates {
		switch was, is := len(before.plainGrants(c)) > 0, len(r.plainGrants(c)) > 0; {
		case was != is && len(changed) < r.breadth:
			changed = append(changed, c)
			r.reach(map[bool]string{true: "gained by ", false: "lost by "}[is] + event)
		case !is && len(denied) < r.breadth*3/8 && !r.allows(c.caller(), c.question):
			denied = append(denied, c)
		case !is && len(beyond) < r.breadth/4:
			beyond = append(beyond, c)
		case len(others) == 0:
			// The second name may have no reason to be allowed.
			others = append(others, c, newClaim(r.subject(), c.permission, c.on))
		}
	}
	r.agree(slices.Concat(changed, denied, beyond, others))
}

// everyRelationAgrees asks once about each can_ relation in the store's model.
func (r comparison) everyRelationAgrees() {
	unasked := maps.Clone(r.stock.relations)
	for _, kind := range slices.Sorted(maps.Keys(r.kinds)) {
		on := r.objectOf(kind)
		if c := r.grantOn(pick(r.generator, r.chain(on))); c != nil {
			r.try(c, r.admin)
		}
		behind, holders := r.behind(), []string{}
		for _, a := range filter(keysOf(r.grants), func(a assignment) bool { return r.within(on, a.on) }) {
			holders = append(holders, behind[a.subject]...)
		}
		var claims []claim
		for _, permission := range r.permissions[kind] {
			subject := pick(r.generator, append(holders, r.subject()))
			claims = append(claims, newClaim(subject, permission, on))
			objectType := r.stock.typeOf(kind)
			unasked[objectType] = filter(unasked[objectType], func(name string) bool { return name != relationOf(permission, kind) })
			if long := longRelationOf(permission); r.nests(kind) && slices.Contains(unasked[objectType], long) {
				r.passedDownAgrees(claims[len(claims)-1])
				unasked[objectType] = filter(unasked[objectType], func(name string) bool { return name != long })
			}
		}
		r.agree(claims)
	}
	for objectType, relations := range unasked {
		require.Empty(r.t, relations, "relations of %s that stand for no permission", objectType)
	}
}

// passedDownAgrees asks a scope that nests about its own kind, by the relation that those below it inherit.
func (r comparison) passedDownAgrees(c claim) {
	passed := filter(r.plainGrants(c), func(a assignment) bool { return !r.givesOnlyHere(a, c) })
	require.Equal(r.t, len(passed) > 0, r.stock.allows(c.subject, longRelationOf(c.permission), c.on, r.server.Now()), "what is passed down of %v", c)
}

// objectOf registers an object if the kind has none.
func (r comparison) objectOf(kind string) ref {
	if len(r.objectsOf(kind)) == 0 {
		if c := r.place(r.anyID(kind)); c != nil {
			r.try(c, r.admin)
		}
	}
	return cmp.Or(pick(r.generator, r.objectsOf(kind)), r.anyID(kind))
}

// agree requires one answer from both, unless Remit allows on a ground that can_ relations leave out.
func (r comparison) agree(claims []claim) {
	for batch := range slices.Chunk(claims, 50) {
		for i, remit := range r.remitAllows(batch) {
			c := batch[i]
			stock, plain := r.stock.allows(c.subject, relationOf(c.permission, c.on.kind), c.on, r.server.Now()), r.plainGrants(c)
			others := filter(r.paths(c.caller(), c.question), func(a assignment) bool { return !slices.Contains(plain, a) })
			require.Equal(r.t, stock || len(others) > 0, remit, "Remit on %v; a stock check gives %v, and other grounds are %v", c, stock, others)
			// Otherwise a custom role could hide a missing tuple.
			require.Equal(r.t, len(plain) > 0, stock, "a stock check on %v; the built-in roles are %v", c, plain)
			r.record(c, plain, others)
		}
	}
}

func (r comparison) remitAllows(claims []claim) (allowed []bool) {
	var request api.BatchCheckRequest
	for _, c := range claims {
		check, who := c.wire(r.world), c.caller()
		check.OnBehalf = api.OnBehalf{User: "user:" + who.id, Email: who.email, Groups: who.groups}
		request.Checks = append(request.Checks, check)
	}
	results := remittest.Decode[api.BatchCheckResponse](r.client(r.admin).Post("batch-check", request)).Results
	require.Len(r.t, results, len(claims))
	for i, result := range results {
		require.Nil(r.t, result.Error, "%v", claims[i])
		allowed = append(allowed, *result.Allowed)
	}
	return allowed
}
