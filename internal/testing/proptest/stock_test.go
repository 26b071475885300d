package proptest

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

const stepsPerComparison = 60

// revivingMoves also bring deleted scopes back, which shows any tuple that they left behind.
var revivingMoves = append(slices.Clone(hostileMoves), move{"revive", 25, anyone(func(g *generator) call {
	return g.grantOn(pick(g, filter(keysOf(g.reserved), func(o ref) bool { return g.kindOf(o).scope })))
})})

// TestAStockCheckGivesRemitsAnswer runs Remit as the only writer. On a shared store Remit asks
// the stock check itself, and the two could not differ.
func TestAStockCheckGivesRemitsAnswer(t *testing.T) {
	reached := &tally{counts: map[string]int{}}
	t.Cleanup(func() {
		t.Log("reached:", reached.counts)
		if t.Failed() || hasOtherCases(t) {
			return
		}
		for _, event := range []string{
			"allow", "deny", "inherited allow", "allow for user", "allow for email", "allow for group", "allow on an orphan",
			"allow for an escaped name", "allow for a long name", "allow on an escaped id", "allow on a long id",
			"gained by move", "gained by revive", "lost by move", "lost by delete-all", "lost by revoke", "lost by expiry, swept", "lost by expiry, not swept",
			"only Remit: custom role", "only Remit: direct grant", "only Remit: condition",
		} {
			assert.Positive(t, reached.counts[event], "no case reached %q", event)
		}
	})
	for _, p := range profiles {
		t.Run(p.catalog, func(t *testing.T) {
			t.Parallel()
			r := newTrial(t, loadCatalog(t, p), p, reached.add, remittest.Remote, onlyWriter)
			permissions := map[string][]string{}
			for kind := range r.kinds {
				permissions[kind] = r.askable(ref{kind: kind})
			}
			comparison{r, newStockClient(t, r.server.Config.OpenFGA.URL), permissions, map[[2]ref]bool{}}.play()
		})
	}
}

// comparison is a trial whose questions go to both Remit and a stock client.
type comparison struct {
	*trial
	stock stockClient
	// permissions lists what the catalogue lets one ask on each kind.
	permissions map[string][]string
	// everBelow holds each object with each parent that it has had.
	everBelow map[[2]ref]bool
}

// claim is a question about one name: an id, an email or a group.
type claim struct {
	subject string
	question
}

// newClaim has a context that meets every condition it can, which no stock check may follow.
func newClaim(subject, permission string, on ref) claim {
	c := claim{subject, question{permission: permission, on: on}}
	id := c.caller().id
	c.context = facts{"createdBy": id, "userId": id, "amount": "1", "state": "open", "tier": tiers[0]}
	return c
}

func (c claim) String() string { return fmt.Sprintf("%q, %s on %v", c.subject, c.permission, c.on) }

// caller has no other name that holds anything.
func (c claim) caller() caller {
	switch subjectType, id := splitSubject(c.subject); subjectType {
	case "email":
		return caller{id: "nobody", email: id}
	case "group":
		return caller{id: "nobody", groups: []string{id}}
	default:
		return caller{id: id}
	}
}

// plainGrants returns the built-in roles that give the permission without a condition.
func (w *world) plainGrants(c claim) []assignment {
	return filter(w.held(c.caller(), c.on), func(a assignment) bool {
		return w.kindOf(a.on).roles[a.relation][power{allow, c.permission, always}]
	})
}

func (r comparison) play() {
	// Once encoded, the id is the longest that stands as it is, and the group is a byte longer.
	r.people = append(r.people, caller{id: strings.Repeat("é", 30), groups: []string{"/" + strings.Repeat("é", 30)}})
	r.plantRivals(func(c call) { r.try(c, r.admin) })
	scope := r.anyScope()
	r.try(defineCall{address{scope, api.Roles, "clerk"}, definition{entries: [3][]string{allow: {"*"}}}}, r.admin)
	r.try(grantCall{assignment{r.subject(), "clerk", scope}, never}, r.admin)
	for range stepsPerComparison {
		before := r.world
		for o, stored := range before.objects {
			r.everBelow[[2]ref{o, stored.parent}] = true
		}
		if event := r.step(); r.world != before {
			r.changesAgree(before, event)
		}
	}
	r.everyRelationAgrees()
}

// step lets time pass or makes a call, and says which.
func (r comparison) step() (event string) {
	if r.percent(10) {
		r.server.Advance(time.Second)
		event = "expiry, not swept"
		if r.percent(50) {
			event = "expiry, swept"
			require.NoError(r.t, r.server.App.Service().Sweep(r.t.Context()))
		}
		r.story, r.world = append(r.story, "a second passes: "+event), r.at(r.now+1)
		return event
	}
	m := r.nextMove(revivingMoves)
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
		case was != is && len(changed) < 8:
			changed = append(changed, c)
			r.reach(map[bool]string{true: "gained by ", false: "lost by "}[is] + event)
		case !is && len(denied) < 3 && !r.allows(c.caller(), c.question):
			denied = append(denied, c)
		case !is && len(beyond) < 2:
			beyond = append(beyond, c)
		case len(others) == 0:
			// The second name may have no reason to be allowed.
			others = append(others, c, newClaim(r.subject(), c.permission, c.on))
		}
	}
	r.agree(slices.Concat(changed, denied, beyond, others))
}

// claimsIn returns, for each grant and each object that it might reach, a permission that it gives
// outright and one that it gives under a condition. Custom objects have no can_ relations.
func (r comparison) claimsIn(w *world) (claims []claim) {
	objects := filter(keysOf(w.objects), func(o ref) bool { return o.project == "" })
	for _, a := range keysOf(w.grants) {
		outright, guarded := map[string]bool{}, map[string]bool{}
		for p := range w.relation(a.relation, a.on) {
			outright[p.permission] = outright[p.permission] || p.level == allow && p.when == always
			guarded[p.permission] = guarded[p.permission] || p.level == allow && p.when != always
		}
		for _, o := range filter(objects, func(o ref) bool { return r.mightReach(w, a, o) }) {
			for _, given := range []map[string]bool{outright, guarded} {
				if permission := pick(r.generator, filter(r.permissions[o.kind], func(p string) bool { return given[p] })); permission != "" {
					claims = append(claims, newClaim(a.subject, permission, o))
				}
			}
		}
	}
	return claims
}

// mightReach also follows former parents. A tuple left behind by a deleted one gives nothing
// until its id is used again.
func (r comparison) mightReach(w *world, a assignment, o ref) bool {
	for link := range r.everBelow {
		if link[0] == o && w.within(link[1], a.on) {
			return true
		}
	}
	return w.within(o, a.on)
}

// everyRelationAgrees asks once about each can_ relation in the store's model.
func (r comparison) everyRelationAgrees() {
	unasked := maps.Clone(r.stock.relations)
	for _, kind := range slices.Sorted(maps.Keys(r.kinds)) {
		on := r.objectOf(kind)
		if c := r.grantOn(pick(r.generator, r.chain(on))); c != nil {
			r.try(c, r.admin)
		}
		holders := filter(keysOf(r.grants), func(a assignment) bool { return r.within(on, a.on) })
		var claims []claim
		for _, permission := range r.permissions[kind] {
			subject := pick(r.generator, append(holders, assignment{subject: r.subject()})).subject
			claims = append(claims, newClaim(subject, permission, on))
			objectType := r.stock.typeOf(kind)
			unasked[objectType] = filter(unasked[objectType], func(name string) bool { return name != relationOf(permission, kind) })
		}
		r.agree(claims)
	}
	for objectType, relations := range unasked {
		require.Empty(r.t, relations, "relations of %s that stand for no permission", objectType)
	}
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
			stock, plain := r.stock.allows(c.subject, c.question, r.server.Now()), r.plainGrants(c)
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

// record notes what kind of case an agreement was.
func (r comparison) record(c claim, plain, others []assignment) {
	if len(plain) == 0 {
		for _, a := range others {
			r.reach("only Remit: " + r.groundOf(a))
		}
		if len(others) == 0 {
			r.reach("deny")
		}
		return
	}
	subjectType, name := splitSubject(c.subject)
	for event, happened := range map[string]bool{
		"allow": true, "allow for " + subjectType: true,
		"inherited allow":           !slices.ContainsFunc(plain, func(a assignment) bool { return a.on == c.on }),
		"allow on an orphan":        r.objects[c.on].orphan,
		"allow for an escaped name": strings.Contains(encodeID(name), "%"),
		"allow for a long name":     strings.HasPrefix(encodeID(name), "~"),
		"allow on an escaped id":    strings.Contains(encodeID(c.on.id), "%"),
		"allow on a long id":        strings.HasPrefix(encodeID(c.on.id), "~"),
	} {
		if happened {
			r.reach(event)
		}
	}
}

func (w *world) groundOf(a assignment) string {
	if _, builtIn := w.kindOf(a.on).roles[a.relation]; builtIn {
		return "condition"
	}
	if _, custom := w.find(a.on, api.Roles, a.relation); custom {
		return "custom role"
	}
	return "direct grant"
}
