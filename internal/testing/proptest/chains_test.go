package proptest

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/testing/remittest"
)

// TestTheLongestChainsAgreeWithTheOracle goes where random calls do not: to the limits, and one past
// them. Each chain is joined at a random link, so that both sides of that link must be counted.
func TestTheLongestChainsAgreeWithTheOracle(t *testing.T) {
	remittest.OnEachBackend(t, func(t *testing.T, backend remittest.Option) {
		r := startRun(t, func(string) {}, profile{catalog: "testdata/chains.yaml"}, backend)
		org := ref{kind: "org", id: "acme"}

		// The last folder is one too many, until it is deleted.
		folders := numbered("folder", api.MaxScopeLevels)
		last, joint := folders[len(folders)-1], 1+r.IntN(len(folders)-2)
		for i, folder := range folders {
			parent := org
			if i != 0 && i != joint {
				parent = folders[i-1]
			}
			r.mustGive("", setParentCall{child: folder, parent: parent})
		}
		join := setParentCall{child: folders[joint], parent: folders[joint-1]}
		r.mustGive("rule: chain of scopes", join)
		r.mustGive("", deleteCall{object: last})
		r.mustGive("", join)
		deepest, doc := folders[len(folders)-2], ref{kind: "doc", id: "d"}
		r.mustGive("rule: chain of scopes", setParentCall{child: last, parent: deepest})
		r.mustGive("", setParentCall{child: doc, parent: deepest})

		// So is the last team.
		teams, who := numbered("team", api.MaxSetLevels+1), r.people[0]
		nest := func(i int) grantCall {
			return grantCall{assignment{setName(teams[i-1], "member"), "member", teams[i]}, never}
		}
		joint = 1 + r.IntN(len(teams)-2)
		for i, team := range teams {
			if r.mustGive("", setParentCall{child: team, parent: org}); i != 0 && i != joint {
				r.mustGive("", nest(i))
			}
		}
		r.mustGive("rule: cycle or chain of sets", nest(joint))
		r.mustGive("", revokeCall{nest(len(teams) - 1).assignment})
		r.mustGive("", nest(joint))
		r.mustGive("", grantCall{assignment{"user:" + who.id, "member", teams[0]}, never})
		r.mustGive("", grantCall{assignment{setName(teams[len(teams)-2], "member"), "doc:write", org}, never})
		r.mustGive("", grantCall{assignment{setName(teams[len(teams)-2], "member"), "reader", folders[0]}, never})

		for _, permission := range []string{"doc:read", "doc:write"} {
			q := question{permission: permission, on: doc}
			require.True(t, r.allows(who, q))
			r.routesAgree(who, q)
			r.routesAgree(r.people[1], q)
		}
		r.listAgrees(who, listing{kind: "doc"})
	})
}

func numbered(kind string, count int) (objects []ref) {
	for i := range count {
		objects = append(objects, ref{kind: kind, id: strconv.Itoa(i)})
	}
	return objects
}

// mustGive has a platform admin make a call, which must break that one rule or none.
func (r *run) mustGive(event string, c call) {
	o := r.change(c, r.admin)
	require.Equal(r.t, []any{event, event == ""}, []any{o.event(), o.accepted()}, "%v", c)
}
