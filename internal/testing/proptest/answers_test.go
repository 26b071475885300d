package proptest

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func (q question) wire(w *world) api.CheckRequest {
	request := api.CheckRequest{Action: q.permission, Object: q.on.wire(), Context: api.Context{Resource: api.Attributes{}}}
	if k := w.kindOf(q.on); !k.scope {
		request.Action = actionOf(q.permission)
	}
	for name, value := range q.context {
		request.Context.Resource[name] = value
	}
	return request
}

// probe is a question about a person.
type probe struct {
	who caller
	question
}

// reachable reports whether a request with this X-Project-ID can name the object.
func reachable(o ref, project string) bool { return o.project == "" || o.project == project }

// batchAgrees asks in one batch, on behalf of each person.
func (r *run) batchAgrees(project string, probes []probe) {
	var request api.BatchCheckRequest
	for _, p := range probes {
		check := p.wire(r.world)
		check.OnBehalf = api.OnBehalf{User: respell("user:" + p.who.id), Email: p.who.email, Groups: p.who.groups}
		request.Checks = append(request.Checks, check)
	}
	if len(probes) == 0 {
		return
	}
	reply := remittest.Decode[api.BatchCheckResponse](r.client(r.admin).In(project).Post("batch-check", request))
	require.Len(r.t, reply.Results, len(probes))
	allowed := 0
	for i, p := range probes {
		p.project = project
		want := r.allows(p.who, p.question)
		require.Nil(r.t, reply.Results[i].Error, "batch-check %v", p)
		require.Equal(r.t, want, *reply.Results[i].Allowed, "batch-check %v", p)
		r.reach(fmt.Sprint("check: ", want))
		if want {
			allowed++
		}
	}
	require.Equal(r.t, []bool{allowed == len(probes), allowed > 0}, []bool{reply.All, reply.Any}, "all and any")
}

// checksAgree asks about what changed since an earlier world, and about objects near it.
// Earlier questions are asked again, because a stale cache would be wrong about those.
func (r *run) checksAgree(before *world, near ref) {
	project := r.projectOf(near).id
	objects := filter(append(before.subtree(near), r.subtree(near)...), func(o ref) bool {
		return reachable(o, project) && len(r.kindOf(o).actions) > 0
	})
	var flipped, others []probe
	candidates := slices.Clone(r.asked)
	for range min(len(objects)*2, 6) {
		q := r.question(pick(r.generator, objects))
		for _, who := range r.people {
			candidates = append(candidates, probe{who, q})
		}
	}
	r.Shuffle(len(candidates), func(i, j int) { candidates[i], candidates[j] = candidates[j], candidates[i] })
	for _, p := range candidates {
		switch {
		case !reachable(p.on, project) || !slices.Contains(r.askable(p.on), p.permission):
		case len(flipped) < 6 && before.allows(p.who, p.question) != r.allows(p.who, p.question):
			flipped = append(flipped, p)
			r.reach("an answer changes")
		case len(others) < 6 && len(before.held(p.who, p.on)) > 0, len(others) == 0:
			others = append(others, p)
		}
	}
	r.batchAgrees(project, append(flipped, others...))
	r.asked = slices.Concat(flipped, others, r.asked[:min(len(r.asked), 30)])
}

// conditionsAgree asks, for each person, what only a condition can decide.
func (r *run) conditionsAgree(on ref) {
	var probes []probe
	for _, who := range r.people {
		guarded := r.guarded(who, on)
		for _, when := range slices.Sorted(maps.Keys(guarded)) {
			permission := pick(r.generator, guarded[when])
			q := question{permission, on, r.context(permission, who), on.project}
			probes = append(probes, probe{who, q})
			r.reach(fmt.Sprint("condition ", when, ": ", r.allows(who, q)))
		}
	}
	r.batchAgrees(on.project, probes)
}

// routesAgree puts one question to every route that can answer it.
func (r *run) routesAgree(who caller, q question) {
	client, request := r.client(who).In(q.project), q.wire(r.world)
	want := r.allows(who, q)
	require.Equal(r.t, want, remittest.Decode[api.CheckResponse](client.Post("check", request)).Allowed, "check %v %v", who, q)

	explained := remittest.Decode[api.ExplainResponse](client.Post("explain", request))
	require.Equal(r.t, want, explained.Allowed, "explain %v %v", who, q)
	require.Equal(r.t, want, len(explained.Reasons) == 0, "reasons for %v %v", who, q)
	var wantPaths, paths []string
	for _, a := range r.paths(who, q) {
		wantPaths = append(wantPaths, fmt.Sprint(a.subject, a.relation, a.on.wire()))
	}
	for _, path := range explained.Paths {
		paths = append(paths, fmt.Sprint(path.Grant.Subject, path.Grant.Relation, path.Grant.Object))
	}
	require.Equal(r.t, sortedSet(wantPaths), sortedSet(paths), "paths of %v %v", who, q)

	// On a scope, effective is a hundred checks, so play asks for it only once.
	if !r.kindOf(q.on).scope {
		r.effectiveAgrees(who, q.on)
	}

	q.context = nil
	query := remittest.Query(q.on.name(), "action", request.Action)
	status := map[bool]int{true: http.StatusOK, false: http.StatusForbidden}[r.allows(who, q)]
	require.Equal(r.t, status, client.Get("check", query).Status, "GET check %v %v", who, q)
	subjects := remittest.Decode[api.SubjectsResponse](r.client(r.admin).In(q.project).Get("accessible-subjects", query))
	require.Equal(r.t, r.subjects(q), subjects.Subjects, "accessible-subjects %v", q)
	if named := slices.Concat(subjects.Subjects, subjects.Conditional); r.allows(who, q) {
		require.NotEmpty(r.t, filter(who.names(), func(name string) bool { return slices.Contains(named, name) }), "%v may, and is not listed for %v", who, q)
	}
}

// effectiveAgrees requires as permissions what a check allows, and as conditional what
// only some context allows.
func (r *run) effectiveAgrees(who caller, on ref) {
	effective := remittest.Decode[api.EffectiveResponse](r.client(who).In(on.project).Get("effective", remittest.Query(on.name())))
	allowed := filter(r.askable(on), func(p string) bool { return r.may(who, p, on) })
	require.Equal(r.t, sortedSet(allowed), effective.Permissions, "effective %v %v", who, on)

	guarded := filter(slices.Concat(slices.Collect(maps.Values(r.guarded(who, on)))...), func(p string) bool {
		return !slices.Contains(allowed, p)
	})
	require.Subset(r.t, guarded, effective.Conditional, "conditional %v %v", who, on)
	for _, permission := range guarded {
		for _, tier := range tiers {
			best := facts{"id": who.id, "createdBy": who.id, "userId": who.id, "amount": "1", "state": "open", "tier": tier}
			if r.allows(who, question{permission: permission, on: on, context: best}) {
				require.Contains(r.t, effective.Conditional, permission, "conditional %v %v", who, on)
			}
		}
	}
}

// listAgrees compares accessible-objects with a check of every object. The action ""
// stands for each kind's own listing action.
func (r *run) listAgrees(who caller, action, project string) {
	var probes []probe
	var want []string
	for _, o := range keysOf(r.objects) {
		k := r.kindOf(o)
		permission := k.resource + ":" + cmp.Or(action, actionOf(k.list))
		if !slices.Contains(k.actions, permission) || !reachable(o, project) {
			continue
		}
		probes = append(probes, probe{who, question{permission: permission, on: o}})
		if r.may(who, permission, o) && (project == "" || r.projectOf(o).id == project) {
			want = append(want, o.name())
			r.reach("an object is listed")
		}
	}
	var query []string
	if action != "" {
		query = []string{"action", action}
	}
	require.Equal(r.t, sortedSet(want), r.client(who).In(project).Objects(query...), "accessible-objects %v %q in %q", who, action, project)
	r.batchAgrees(project, probes)
}

// grantsAgree compares the assignments on an object and above it, which also shows its ancestors.
func (r *run) grantsAgree(o ref) {
	if !r.exists(o) {
		return
	}
	line := func(g api.Grant) string {
		return strings.Join([]string{g.Subject, g.Relation, g.Type, g.ID, fmt.Sprint(g.ExpiresAt)}, " | ")
	}
	var want, got []string
	for a, expires := range r.grants {
		if r.within(o, a.on) {
			want = append(want, line(api.Grant{Subject: a.subject, Relation: a.relation, Object: a.on.wire(), ExpiresAt: expires.wire()}))
		}
	}
	reply := r.client(r.admin).In(o.project).Get("grants", remittest.Query(o.name(), "inherited", "true"))
	for _, g := range remittest.Decode[api.GrantsResponse](reply).Grants {
		got = append(got, line(g))
	}
	require.ElementsMatch(r.t, want, got, "grants on %v", o)
}
