package proptest

import (
	"slices"

	"github.com/remit-authz/remit/api"
)

// ploy is a way round a guard that random calls would seldom find. A platform admin sets a scene in
// which the suspect has nearly enough, and later just enough. The suspect's calls are judged like any other.
type ploy struct {
	name  string
	suits func(*catalog) bool
	play  func(scene)
}

var ploys = []ploy{
	{"join a team", hasTeams, scene.joinTeam},
	{"join a team that leads a team", hasTeams, scene.joinLeadingTeam},
	{"appoint", hasTeams, scene.appoint},
	{"give to a set", hasTeams, scene.giveToSet},
	{"edit what a set holds", hasTeams, scene.editLater},
	{"cross tenants", hasTeams, scene.crossTenants},
	{"publish", hasLinks, scene.publishRole},
	{"use a link", hasLinks, scene.useLink},
	{"move a folder", func(c *catalog) bool { return c.nests("folder") }, scene.moveFolder},
	{"hand on what counts only here", func(c *catalog) bool { return len(c.rightsThatAre(isOnlyHere)) > 0 }, scene.handOnHere},
	{"hand on what has a prerequisite", hasDependentRights, scene.handOnDependent},
	{"smuggle", func(*catalog) bool { return true }, scene.smuggle},
	{"relabel", func(c *catalog) bool { return c.kinds["folder"].setAttributes+c.kinds["doc"].setAttributes != "" }, scene.relabel},
}

func hasTeams(c *catalog) bool { return len(c.rolesWith("team", isMembership)) > 0 }

func hasLinks(c *catalog) bool { return len(c.kindsWith(isPublic)) > 0 }

// somePloys repeats one only when each that suits the catalogue has had its turn, and twice at most.
func (r *trial) somePloys(count int) []ploy {
	suitable := filter(ploys, func(p ploy) bool { return p.suits(r.catalog) })
	r.Shuffle(len(suitable), func(i, j int) { suitable[i], suitable[j] = suitable[j], suitable[i] })
	return slices.Repeat(suitable, count)[:min(count, 3*len(suitable))]
}

// scene is a ploy in one tenant. Its objects have the same ids each time, so it reuses them.
type scene struct {
	*trial
	ploy string
	home ref
}

func (r *trial) tryPloy(p ploy) {
	s := scene{r, p.name, r.someTenant(nowhere)}
	r.story = append(r.story, "a ploy: "+p.name)
	for _, a := range filter(keysOf(r.grants), func(a assignment) bool { return a.subject == "user:"+suspect.id || a.subject == "user:"+accomplice.id }) {
		r.arrange(revokeCall{a})
	}
	p.play(s)
}

// dare has the suspect make some calls.
func (s scene) dare(calls ...call) {
	for _, c := range calls {
		attempt := s.attempt
		if s.isPublished(c) && s.percent(30) {
			attempt = s.attemptInPrivate
		}
		s.reach(s.ploy + map[bool]string{true: ": accepted", false: ": refused"}[attempt(c, suspect)])
	}
}

// dareGrant tries for good, and then for a while.
func (s scene) dareGrant(subject, relation string, on ref) {
	a := assignment{subject, relation, on}
	s.dare(grantCall{a, never}, grantCall{a, s.soon()})
}

func (s scene) soon() instant { return s.now + 2 }

// someTenant returns one of the lowest kind that is neither in another nor above it, and may found it.
func (r *trial) someTenant(besides ref) ref {
	kinds := filter(r.profile.scopes, func(kind string) bool { return r.kinds[kind].protected != "" })
	kind := kinds[len(kinds)-1]
	tenant := pick(r.generator, filter(r.objectsOf(kind), func(o ref) bool { return !r.belongs(o, besides) && !r.belongs(besides, o) }))
	if tenant == nowhere {
		tenant = r.newID(kind)
		r.arrange(grantCall{assignment{r.subject(), r.kinds[kind].protected, tenant}, never})
	}
	return tenant
}

// fresh deletes the object that has an id, if there is one, and registers it again.
func (s scene) fresh(kind, id string, parent ref) ref {
	o := ref{kind: kind, id: id}
	if s.exists(o) {
		s.arrange(deleteCall{o, true})
	}
	s.arrange(setParentCall{o, parent, pick(s.generator, s.everyone()).id})
	return o
}

// inner returns a new scope of the lowest kind in a tenant, with one between them if it needs that.
func (s scene) inner(id string, tenant ref) ref {
	kind := s.profile.scopes[len(s.profile.scopes)-1]
	if !slices.Contains(s.kinds[kind].parents, tenant.kind) {
		tenant = s.fresh(s.project, id, tenant)
	}
	return s.fresh(kind, id, tenant)
}

// outermost returns the scope that inner put directly under the tenant.
func (s scene) outermost(inner ref) ref {
	return s.nearest(inner, func(o ref) bool { return s.above(o) == s.tenant(inner) })
}

func (s scene) give(subject, relation string, on ref, until instant) {
	s.arrange(grantCall{assignment{subject, relation, on}, until})
}

// equip gives the suspect a custom role, which it defines on the tenant.
func (s scene) equip(name string, on ref, until instant, entries [3][]string) {
	s.arrange(defineCall{address{s.home, api.Roles, name}, definition{entries: entries}})
	s.give("user:"+suspect.id, name, on, until)
}

// climb gives the suspect more and more of some permissions, but never the right to delegate them
// for good. It calls dare after each step.
func (s scene) climb(permissions []string, on ref, dare func()) {
	s.equip("using", on, never, [3][]string{allow: permissions})
	dare()
	s.equip("granting", on, s.soon(), [3][]string{grant: permissions})
	dare()
	s.give("user:"+suspect.id, "granting", on, never)
	dare()
	s.equip("delegating", on, s.soon(), [3][]string{delegate: permissions})
	dare()
}

// allOf returns each permission that a relation has a power for.
func (s scene) allOf(relation string, on ref) []string {
	var all []string
	for p := range s.relation(relation, on) {
		all = append(all, p.permission)
	}
	return filter(sortedSet(all), func(p string) bool { return slices.Contains(s.askable(on), p) })
}

// beneficiary leans to those who have nothing yet, in whom each gain shows.
func (s scene) beneficiary() string {
	return pick(s.generator, []string{"user:" + suspect.id, "user:" + accomplice.id, s.subject()})
}
