package main

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"strconv"

	"github.com/remit-authz/remit/api"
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
	actions           = []string{"read", "write", "execute", "delete"}
	organizationRoles = []string{"admin", "dev", "viewer"}
	projectRoles      = []string{"admin", "developer", "operator", "viewer", "member"}
)

// dataset is tenants on the platform catalogue. Tenant 0 has a fifth of all projects.
// Everything follows from its number, so that the driver holds no data.
type dataset struct{ projects, largeTenant int }

func newDataset(tuples int) dataset {
	tenants := max(5, int(float64(tuples)/tuplesPerProject/projectsPerTenant+0.5))
	return dataset{projects: tenants * projectsPerTenant, largeTenant: tenants / 5 * projectsPerTenant}
}

// tenantOf returns a project's tenant, its first project and how many it has.
func (d dataset) tenantOf(project int) (tenant, first, count int) {
	if project < d.largeTenant {
		return 0, 0, d.largeTenant
	}
	tenant = (project - d.largeTenant) / projectsPerTenant
	return tenant + 1, d.largeTenant + tenant*projectsPerTenant, projectsPerTenant
}

func numbered(kind string, n int) api.Object {
	return api.Object{Type: kind, ID: kind[:3] + "-" + strconv.Itoa(n)}
}

func resource(n int) api.Object { return numbered(resourceKinds[n%len(resourceKinds)], n) }

func userID(n int) string { return "u" + strconv.Itoa(n) }

func teamOf(project int) string { return "/team-" + strconv.Itoa(project) }

// A tenth of the users have their access through a group, and a fiftieth through a
// custom role.
func isInTeam(user int) bool      { return user%10 == 3 }
func hasCustomRole(user int) bool { return user%50 == 2 }

// fact is a parent link, a grant or, with no subject and no parent, a tenant's top.
type fact struct {
	object        api.Object
	parent        *api.Object
	subject, role string
}

// facts yields each object before anything that names it.
func (d dataset) facts() iter.Seq[fact] {
	return func(yield func(fact) bool) {
		for project := range d.projects {
			for _, f := range d.factsOf(project) {
				if !yield(f) {
					return
				}
			}
		}
	}
}

func (d dataset) factsOf(p int) (facts []fact) {
	tenant, first, _ := d.tenantOf(p)
	account, organization, project := numbered("account", tenant), numbered("organization", tenant), numbered("project", p)
	if p == first {
		facts = append(facts, fact{object: account}, fact{object: organization, parent: &account})
	}
	facts = append(facts, fact{object: project, parent: &organization}, fact{object: project, subject: "group:" + teamOf(p), role: "operator"})
	for n := p * resourcesPerProject; n < (p+1)*resourcesPerProject; n++ {
		facts = append(facts, fact{object: resource(n), parent: &project})
	}
	for user := p * usersPerProject; user < (p+1)*usersPerProject; user++ {
		grant := func(role string, on api.Object) {
			facts = append(facts, fact{object: on, subject: "user:" + userID(user), role: role})
		}
		switch {
		case user == first*usersPerProject:
			grant("owner", account)
		case user%10 == 1:
			grant(organizationRoles[user/10%len(organizationRoles)], organization)
		case hasCustomRole(user):
			grant(customRole, project)
		case !isInTeam(user):
			grant(projectRoles[user/3%len(projectRoles)], project)
		}
		if user%25 == 4 {
			grant("admin", resource(p*resourcesPerProject+user%resourcesPerProject))
		}
	}
	return facts
}

// export writes the data in the form that remit import reads, and counts its tuples.
func (d dataset) export(to io.Writer) (tuples int, _ error) {
	out := bufio.NewWriter(to)
	fields := func(o api.Object) string { return fmt.Sprintf(`"resource_type":%q,"resource_id":%q`, o.Type, o.ID) }
	fmt.Fprintln(out, `{"remit_export":{"version":1}}`)
	for f := range d.facts() {
		switch {
		case f.subject != "":
			fmt.Fprintf(out, `{"grant":{"subject":%q,"relation":%q,%s}}`+"\n", f.subject, f.role, fields(f.object))
		case f.parent != nil:
			fmt.Fprintf(out, `{"object":{%s,"parent":{%s}}}`+"\n", fields(f.object), fields(*f.parent))
		default:
			fmt.Fprintf(out, `{"object":{%s}}`+"\n", fields(f.object))
			fmt.Fprintf(out, `{"definition":{"scope":{%s},"kind":"roles","name":%q,"body":{"allow":["*:read"]}}}`+"\n", fields(f.object), customRole)
			continue
		}
		tuples++
	}
	fmt.Fprintln(out, `{"end":true}`)
	return tuples, out.Flush()
}
