package main

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"strconv"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules/subject"
)

const (
	projectsPerTenant   = 10
	resourcesPerProject = 40
	usersPerProject     = 5
	// tuplesPerProject is about what a project comes to, with its share of its tenant's.
	tuplesPerProject = 46.8

	customRole = "auditor"
)

var (
	resourceKinds     = []string{"agent", "workflow", "data_connection", "artifact", "dashboard", "secret"}
	resourceActions   = []string{"read", "write", "execute", "delete"}
	organizationRoles = []string{"admin", "dev", "viewer"}
	projectRoles      = []string{"admin", "developer", "operator", "viewer", "member"}
)

// platform is accounts, organizations, projects and resources. Tenant 0 has a fifth of all projects.
type platform struct{ projects, largeTenant int }

func newPlatform(tuples int) platform {
	tenants := max(5, int(float64(tuples)/tuplesPerProject/projectsPerTenant+0.5))
	return platform{projects: tenants * projectsPerTenant, largeTenant: tenants / 5 * projectsPerTenant}
}

func (platform) catalog() string { return "platform" }

// peers get the compiled model, which is flat. They answer from that faster than from a nested one.
func (platform) peers() peerModel { return peerModel{} }

func (d platform) workloads() []workload {
	return []workload{uniform, repeated, d.mixed(), batches, firstPages, wholeLists, changes}
}

// tenantOf returns a project's tenant, its first project and how many it has.
func (d platform) tenantOf(project int) (tenant, first, count int) {
	if project < d.largeTenant {
		return 0, 0, d.largeTenant
	}
	tenant = (project - d.largeTenant) / projectsPerTenant
	return tenant + 1, d.largeTenant + tenant*projectsPerTenant, projectsPerTenant
}

func resource(n int) api.Object { return numbered(resourceKinds[n%len(resourceKinds)], n) }

func groupOf(project int) string { return "/team-" + strconv.Itoa(project) }

// A tenth of the users have their access through a group, a tenth on the whole organization, and a
// fiftieth through a custom role.
func isInGroup(user int) bool        { return user%10 == 3 }
func isOfOrganization(user int) bool { return user%10 == 1 }
func hasCustomRole(user int) bool    { return user%50 == 2 }

func (d platform) facts() iter.Seq[fact] { return eachOf(d.projects, d.factsOf) }

func (d platform) factsOf(p int) (facts []fact) {
	tenant, first, _ := d.tenantOf(p)
	account, organization, project := numbered("account", tenant), numbered("organization", tenant), numbered("project", p)
	if p == first {
		facts = append(facts, fact{object: account, defines: customRole}, fact{object: organization, parent: &account})
	}
	facts = append(facts, fact{object: project, parent: &organization}, fact{object: project, subject: subject.Group(groupOf(p)), role: "operator"})
	for n := p * resourcesPerProject; n < (p+1)*resourcesPerProject; n++ {
		facts = append(facts, fact{object: resource(n), parent: &project})
	}
	for user := p * usersPerProject; user < (p+1)*usersPerProject; user++ {
		grant := func(role string, on api.Object) {
			facts = append(facts, fact{object: on, subject: subject.User(userID(user)), role: role})
		}
		switch {
		case user == first*usersPerProject:
			grant("owner", account)
		case isOfOrganization(user):
			grant(organizationRoles[user/10%len(organizationRoles)], organization)
		case hasCustomRole(user):
			grant(customRole, project)
		case !isInGroup(user):
			grant(projectRoles[user/3%len(projectRoles)], project)
		}
		if user%25 == 4 {
			grant("admin", resource(p*resourcesPerProject+user%resourcesPerProject))
		}
	}
	return facts
}

func (d platform) question(random *rand.Rand) question {
	return d.questionIn(random.IntN(d.projects), random)
}

// questionIn picks a resource of a project, and a user who is of that project half of
// the time, of its tenant four times in ten, and else of anywhere.
func (d platform) questionIn(project int, random *rand.Rand) question {
	home := project
	if _, first, count := d.tenantOf(project); random.IntN(2) == 0 {
		if home = first + random.IntN(count); random.IntN(5) == 0 {
			home = random.IntN(d.projects)
		}
	}
	user := home*usersPerProject + random.IntN(usersPerProject)
	q := question{
		user:   userID(user),
		object: resource(project*resourcesPerProject + random.IntN(resourcesPerProject)),
		action: resourceActions[random.IntN(len(resourceActions))],
	}
	if isInGroup(user) {
		q.group = groupOf(home)
	} else if hasCustomRole(user) && q.action == "read" {
		q.binding = &fact{object: numbered("project", project), subject: subject.User(q.user), role: customRole}
	}
	return q
}

func (d platform) grant(random *rand.Rand, worker int) (fact, question) {
	return guestIn(random.IntN(d.projects), random, worker)
}

func guestIn(project int, random *rand.Rand, worker int) (fact, question) {
	guest := fmt.Sprintf("guest-%d-%x", worker, random.Uint64())
	return fact{object: numbered("project", project), subject: subject.User(guest), role: "viewer"},
		question{user: guest, action: "read", object: resource(project * resourcesPerProject)}
}

// list asks for the agents of a user who has a role on the whole of the large tenant.
func (d platform) list(random *rand.Rand) question {
	return question{user: userID(random.IntN(d.largeTenant*usersPerProject/10)*10 + 1), action: "read", object: api.Object{Type: "agent"}}
}

// mixed draws projects by Zipf's law, with the popular ones spread over tenants.
func (d platform) mixed() workload {
	return workload{name: "mixed", needsData: true, call: func(_ dataset, w *worker) func() error {
		const prime = 1000003
		ranks := rand.NewZipf(w.random, 1.1, 1, uint64(d.projects-1))             //nolint:gosec // positive
		project := func() int { return int(ranks.Uint64()) * prime % d.projects } //nolint:gosec // below the number of projects
		return func() error {
			if w.isTimeToChange() {
				grant, _ := guestIn(project(), w.random, w.number)
				return w.churn(grant)
			}
			return w.ask(d.questionIn(project(), w.random))
		}
	}}
}
