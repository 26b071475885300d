package proptest

import (
	"slices"
	"testing"

	"github.com/remit-authz/remit/internal/testing/remittest"
)

const stepsWithRelationships = 16

// stockEvents must each be reached on either kind of store.
var stockEvents = []string{
	"allow through a set for user", "allow through a set for email", "allow through a set for group", "allow through two sets",
	"allow through a scope's set", "allow through a set with an escaped id", "allow through a role that extends a set's",
	"allow as anyone", "allow through nested scopes", "allow only here", "deny below allow_here",
	"gained by join", "gained by nest sets", "gained by publish", "gained by move nearby",
	"lost by leave", "lost by delete a set", "lost by move nearby", "lost by the end of a membership", "lost by the end of a link",
	"only Remit: anyone, for an email or a group", "only Remit: prerequisite", "only Remit: condition",
}

// TestAStockCheckGivesRemitsAnswerOnRelationships covers usersets, wildcards, nested scopes and allow_here.
func TestAStockCheckGivesRemitsAnswerOnRelationships(t *testing.T) {
	onEachCatalog := func(t *testing.T, play func(comparison), wanted []string, options ...remittest.Option) {
		t.Parallel()
		reached := newTally(t, wanted...)
		for _, p := range append(slices.Clone(relatedProfiles), profile{catalog: "random"}) {
			t.Run(p.catalog, func(t *testing.T) {
				t.Parallel()
				if p.scopes == nil {
					p = randomProfile(t, allFeatures...)
				}
				play(newComparison(t, p, reached.add, options...))
			})
		}
	}
	t.Run("only writer", func(t *testing.T) {
		onEachCatalog(t, func(r comparison) {
			r.playRelationships()
			r.everyRelationAgrees()
		}, stockEvents, onlyWriter)
	})
	t.Run("shared store", func(t *testing.T) {
		onEachCatalog(t, func(r comparison) {
			r.playRelationships()
			r.foreignTuplesAgree()
		}, append(slices.Clone(stockEvents), "a foreign member", "a foreign link"))
	})
}

func (r comparison) playRelationships() {
	r.breadth = 4
	r.plantWorkspaces(r.arrange)
	r.tour()
	r.wander(stepsWithRelationships, r.relationshipMoves())
	r.server.RequireInStep()
}

// tour takes a stranger through each way to gain and lose by a relationship, which random calls may miss.
func (r comparison) tour() {
	s := scene{trial: r.trial, home: r.someTenant(nowhere)}
	near, far := s.inner("near", s.home), s.inner("far", s.home)
	red, blue := s.fresh("team", "red#member", s.home), s.fresh("team", "blue", s.home)
	below := near
	if r.nests(near.kind) {
		below = s.fresh(near.kind, "deep", s.fresh(near.kind, "moved", near))
	}
	s.fresh(s.leafKind(), "leaf", below)
	for _, name := range r.builtInRoles(near) {
		s.give(members(red), name, near, never)
	}
	do := func(event string, c call) {
		r.catchUp()
		before := r.world
		r.try(c, r.admin)
		r.changesAgree(before, event)
	}
	wait := func(event string) {
		before := r.world
		r.passASecond()
		r.changesAgree(before, event)
	}
	newcomer := assignment{"user:" + suspect.id, "maintainer", blue}
	for _, name := range []string{"guest@example.com", "group:/guests"} {
		do("join", grantCall{assignment{name, "member", red}, never})
	}
	do("join", grantCall{newcomer, never})
	do("nest sets", grantCall{assignment{members(blue), "member", red}, r.now + 1})
	wait("the end of a membership")
	do("nest sets", grantCall{assignment{members(blue), "member", red}, never})
	if moved := r.above(below); r.nests(near.kind) {
		do("move nearby", setParentCall{child: moved, parent: far})
		do("move nearby", setParentCall{child: moved, parent: near})
	}
	do("leave", revokeCall{newcomer})
	do("delete a set", deleteCall{object: red})
	for _, name := range r.rolesWith(near.kind, isPublic) {
		do("publish", grantCall{assignment{everybody, name, near}, r.now + 1})
	}
	wait("the end of a link")

	// Each of these roles is the only one of its holder's.
	for _, name := range r.builtInRoles(near) {
		holder := "user:only " + name
		s.give(holder, name, near, never)
		if required := r.kinds[near.kind].traits[name].requires; len(required) > 0 {
			s.give(holder, required[0], s.home, never)
		}
		r.catchUp()
		for _, on := range []ref{near, below} {
			limited := filter(s.allOf(name, near), func(p string) bool { return !r.relation(name, near)[power{allow, p, always}] })
			for _, permission := range some(r.generator, 6, limited) {
				r.agree([]claim{newClaim(holder, permission, on)})
			}
		}
	}
	if slices.Contains(r.setsOf(s.home), members(s.home)) {
		s.give(members(s.home), "viewer", far, never)
		do("join", grantCall{assignment{"user:" + suspect.id, "member", s.home}, never})
	}
}

// foreignTuplesAgree has another service add a member to a set, and publish an object. Both count
// as if they had been granted, until they are deleted.
func (r comparison) foreignTuplesAgree() {
	s := scene{trial: r.trial, home: r.someTenant(nowhere)}
	near, team := s.inner("near", s.home), s.fresh("team", "red", s.home)
	plainest := slices.MaxFunc(r.builtInRoles(near), func(a, b string) int { return len(r.plainPermissions(a, near)) - len(r.plainPermissions(b, near)) })
	s.give(members(team), plainest, near, never)
	r.catchUp()
	try := func(event, user string, a assignment, role string) {
		permission := pick(r.generator, r.plainPermissions(role, near))
		if permission == "" {
			return
		}
		stored, c := r.world, newClaim("user:"+stranger.id, permission, near)
		undo := r.stock.write(user, a.relation, a.on)
		r.world = stored.clone()
		r.grants[a] = never
		r.agree([]claim{c})
		undo()
		r.world = stored
		r.agree([]claim{c})
		r.reachIf(map[string]bool{event: len(r.plainGrants(c)) == 0})
	}
	try("a foreign member", "user:"+stranger.id, r.strangerIn(members(team)), plainest)
	for _, name := range r.rolesWith(near.kind, isPublic) {
		try("a foreign link", "user:*", assignment{everybody, name, near}, name)
	}
}

// plainPermissions returns what a built-in role allows on an object with no limit.
func (r comparison) plainPermissions(name string, on ref) []string {
	return filter(r.permissions[on.kind], func(p string) bool { return r.relation(name, on)[power{allow, p, always}] })
}
