package main

import (
	"math/rand/v2"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// question asks whether a user may do an action on a resource, each by its number.
type question struct {
	user, resource int
	action         string
}

// change grants or revokes viewer on a project, for a user whom no question names.
type change struct {
	user    string
	project int
	revoke  bool
}

func seeded(seed int) *rand.Rand {
	return rand.New(rand.NewPCG(uint64(seed), 0)) //nolint:gosec // every side must get the same questions
}

// questionIn picks a resource of a project, and a user who is of that project half of
// the time, of its tenant four times in ten, and else of anywhere.
func (d dataset) questionIn(project int, random *rand.Rand) question {
	home := project
	if _, first, count := d.tenantOf(project); random.IntN(2) == 0 {
		if home = first + random.IntN(count); random.IntN(5) == 0 {
			home = random.IntN(d.projects)
		}
	}
	return question{
		user:     home*usersPerProject + random.IntN(usersPerProject),
		resource: project*resourcesPerProject + random.IntN(resourcesPerProject),
		action:   actions[random.IntN(len(actions))],
	}
}

func (d dataset) uniformQuestion(random *rand.Rand) question {
	return d.questionIn(random.IntN(d.projects), random)
}

func (d dataset) uniformQuestions(count int, random *rand.Rand) []question {
	questions := make([]question, count)
	for i := range questions {
		questions[i] = d.uniformQuestion(random)
	}
	return questions
}

// skewedProjects draws projects by Zipf's law, with the popular ones spread over tenants.
func (d dataset) skewedProjects(random *rand.Rand) func() int {
	const prime = 1000003
	ranks := rand.NewZipf(random, 1.1, 1, uint64(d.projects-1))           //nolint:gosec // positive
	return func() int { return int(ranks.Uint64()) * prime % d.projects } //nolint:gosec // below the number of projects
}

// tuples speaks of the data as Remit stores it, for the sides that have only that.
type tuples struct{ catalog *model.Catalog }

func (t tuples) object(o api.Object) string {
	return openfga.Object(t.catalog, rules.Ref{Type: o.Type, ID: o.ID})
}

func (t tuples) of(f fact) openfga.Key {
	if f.parent != nil {
		return openfga.Key{Object: t.object(f.object), Relation: model.ParentRelation, User: t.object(*f.parent)}
	}
	held := rules.Assignment{Ref: rules.Ref{Type: f.object.Type, ID: f.object.ID}, Subject: subject.Name(f.subject), Relation: f.role}
	if held.Form = rules.BuiltinRole; f.role == customRole {
		held.Form = rules.CustomRole
	}
	return openfga.GrantTuple(t.catalog, held).Key
}

func (t tuples) changed(c change) openfga.Key {
	return t.of(fact{object: numbered("project", c.project), subject: "user:" + c.user, role: "viewer"})
}

// probes returns the fewest checks of which one holds if the question is allowed: one,
// and another for a user in a team or with a custom role that could apply.
func (t tuples) probes(q question) []openfga.Key {
	object, user := resource(q.resource), "user:"+userID(q.user)
	kind := t.catalog.Kind(object.Type)
	permission, _ := kind.Action(q.action)
	own := openfga.Key{Object: t.object(object), Relation: kind.Relation(permission), User: user}
	switch {
	case isInTeam(q.user):
		team := own
		team.User = openfga.Subject(t.catalog, subject.Group(teamOf(q.user/usersPerProject)))
		return []openfga.Key{own, team}
	case hasCustomRole(q.user) && q.action == "read":
		return []openfga.Key{own, t.of(fact{object: numbered("project", q.resource/resourcesPerProject), subject: user, role: customRole})}
	}
	return []openfga.Key{own}
}

// answer asks all the questions' probes in one call of ask.
func (t tuples) answer(questions []question, ask func([]openfga.Key) ([]bool, error)) ([]bool, error) {
	var probes []openfga.Key
	ends := make([]int, len(questions))
	for i, q := range questions {
		probes = append(probes, t.probes(q)...)
		ends[i] = len(probes)
	}
	held, err := ask(probes)
	if err != nil {
		return nil, err
	}
	answers, start := make([]bool, len(questions)), 0
	for i, end := range ends {
		answers[i], start = slices.Contains(held[start:end], true), end
	}
	return answers, nil
}
