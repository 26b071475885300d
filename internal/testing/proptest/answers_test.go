package proptest

import (
	"fmt"
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

func (q question) wire(w *world) api.CheckRequest {
	request := api.CheckRequest{Action: q.permission, Object: q.on.wire(), Context: q.context.asContext()}
	if k := w.kindOf(q.on); !k.scope || q.bare && resourceOf(q.permission) == k.resource {
		request.Action = actionOf(q.permission)
	}
	return request
}

// probe is a question about a person.
type probe struct {
	who caller
	question
}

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
		r.noteCheck(p.who, p.question)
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

// conditionsAgree asks, for each person, what only a condition, a set or a public grant can decide.
func (r *run) conditionsAgree(on ref) {
	var probes []probe
	for _, who := range r.people {
		guarded := r.guarded(who, on)
		for _, when := range keysOf(guarded) {
			permission := pick(r.generator, guarded[when])
			q := question{permission: permission, on: on, context: r.context(permission, who), project: on.project, bare: r.isBare(on)}
			probes = append(probes, probe{who, q})
			r.reach(fmt.Sprint("condition ", when, ": ", r.allows(who, q)))
		}
		if permission := r.telling(who, on); permission != "" {
			probes = append(probes, probe{who, question{permission: permission, on: on}})
		}
	}
	r.batchAgrees(on.project, probes)
}
