package proptest

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
)

// relation returns what a name gives when granted on an object, or nil if it is unknown.
func (w *world) relation(name string, on ref) role {
	if builtIn, found := w.kindOf(on).roles[name]; found {
		return builtIn
	}
	if at, found := w.find(on, api.Roles, name); found {
		return w.customRole(at)
	}
	if permission, when := w.entry(on, name); slices.Contains(w.askable(on), permission) {
		return role{{allow, permission, when}: true}
	}
	return nil
}

// held returns the assignments that reach an object for a caller.
func (w *world) held(c caller, on ref) (held []assignment) {
	names, chain := c.names(), w.chain(on)
	for a := range w.grants {
		if slices.Contains(names, a.subject) && slices.Contains(chain, a.on) {
			held = append(held, a)
		}
	}
	return held
}

// question is a check.
type question struct {
	permission string
	on         ref
	context    facts
	// project is the X-Project-ID.
	project string
}

// paths returns the assignments that each answer a question with yes.
func (w *world) paths(c caller, q question) []assignment {
	return filter(w.held(c, q.on), func(a assignment) bool { return w.answers(a, c.id, q) })
}

func (w *world) allows(c caller, q question) bool { return len(w.paths(c, q)) > 0 }

// may is a check with no context. Nobody has the permission "".
func (w *world) may(c caller, permission string, on ref) bool {
	return w.allows(c, question{permission: permission, on: on})
}

func (w *world) answers(a assignment, user string, q question) bool {
	about := w.namedByContext(q)
	if w.exists(about) && !w.within(about, q.on) {
		return false
	}
	for _, o := range []ref{q.on, about} {
		if in := w.projectOf(o); q.project != "" && in != nowhere && in.id != q.project {
			return false
		}
	}
	if resourceOf(q.permission) == w.kindOf(q.on).resource {
		about = q.on
	}
	resource := facts{}
	maps.Copy(resource, q.context)
	if w.exists(about) {
		resource["id"] = about.id
		resource["createdBy"] = cmp.Or(w.objects[about].creator, resource["createdBy"])
	}
	for p := range w.relation(a.relation, a.on) {
		if p.level == allow && p.permission == q.permission && p.when.holds(user, resource) {
			return true
		}
	}
	return false
}

// namedByContext returns the object that a question on a scope says it is about. A scope that
// borrows a resource's actions is of that resource too. Of several, one within the scope counts.
func (w *world) namedByContext(q question) ref {
	resource := resourceOf(q.permission)
	switch {
	case !w.kindOf(q.on).scope, q.context["id"] == "":
		return nowhere
	case slices.Contains(customResources, resource):
		return ref{resource, q.context["id"], q.on.id}
	}
	var named []ref
	for name, k := range w.kinds {
		if o := (ref{kind: name, id: q.context["id"]}); k.resource == resource && w.exists(o) {
			named = append(named, o)
		}
	}
	slices.SortFunc(named, func(a, b ref) int { return cmp.Compare(a.kind, b.kind) })
	inside := filter(named, func(o ref) bool { return w.within(o, q.on) })
	inProject := filter(inside, func(o ref) bool {
		return q.project == "" || w.projectOf(o) == nowhere || w.projectOf(o).id == q.project
	})
	return append(slices.Concat(inProject, inside, named), nowhere)[0]
}

// subjects lists who may. A group or an email has no id for a condition to read.
func (w *world) subjects(q question) []string {
	var subjects []string
	for a := range w.grants {
		user, isUser := strings.CutPrefix(a.subject, "user:")
		if !isUser {
			user = ""
		}
		if w.within(q.on, a.on) && w.answers(a, user, q) {
			subjects = append(subjects, a.subject)
		}
	}
	return sortedSet(subjects)
}

// rights returns the caller's roles on an object that last until an instant.
func (w *world) rights(c caller, on ref, until instant) (roles []role) {
	for _, a := range w.held(c, on) {
		if w.grants[a] >= until {
			roles = append(roles, w.relation(a.relation, a.on))
		}
	}
	return roles
}

// covers reports whether a holder of the roles may give a power to others.
func covers(roles []role, p power) bool {
	for _, r := range roles {
		for _, when := range []condition{always, p.when} {
			if r[power{delegate, p.permission, when}] || p.level == allow && r[power{grant, p.permission, when}] {
				return true
			}
		}
	}
	return false
}

// mayHandOut reports whether the caller's rights cover all of a role that applies.
func (w *world) mayHandOut(c caller, r role, on ref, until instant) bool {
	rights := w.rights(c, on, until)
	for p := range r {
		if w.applies(p.permission, on.kind) && !covers(rights, p) {
			return c.admin
		}
	}
	return true
}

func (w *world) hasSomeRight(c caller, on ref, until instant) bool {
	for _, r := range w.rights(c, on, until) {
		for p := range r {
			if p.level != allow {
				return true
			}
		}
	}
	return c.admin
}

// mayAssign is mayHandOut, but even an empty role needs some right.
func (w *world) mayAssign(c caller, a assignment, until instant) bool {
	return w.hasSomeRight(c, a.on, until) && w.mayHandOut(c, w.relation(a.relation, a.on), a.on, until)
}

func (w *world) isInsider(c caller, o ref) bool {
	return c.admin || len(w.held(c, o)) > 0 || w.owns(c, o, w.now)
}

// isOutsider reports whether the caller has no privilege, and nothing in an object's tree.
func (w *world) isOutsider(c caller, o ref) bool {
	for a := range w.grants {
		if slices.Contains(c.names(), a.subject) && w.root(a.on) == w.root(o) {
			return false
		}
	}
	return !c.admin && !c.registrar
}

// mayRevoke counts the caller's rights on a tenant for its orphans too.
func (w *world) mayRevoke(c caller, a assignment) bool {
	rights := w.rightsOver(c, a.on)
	for p := range w.relation(a.relation, a.on) {
		if w.applies(p.permission, a.on.kind) && !covers(rights, p) {
			return c.admin || w.owns(c, a.on, w.now)
		}
	}
	return w.mayRevokeSomething(c, a.on)
}

func (w *world) mayRevokeSomething(c caller, on ref) bool {
	return c.admin || w.owns(c, on, w.now) || slices.ContainsFunc(w.lineage(on), func(o ref) bool { return w.hasSomeRight(c, o, w.now) })
}

func (w *world) rightsOver(c caller, on ref) (roles []role) {
	for _, o := range w.lineage(on) {
		roles = append(roles, w.rights(c, o, w.now)...)
	}
	return roles
}

// ownerships returns the assignments of the protected role over an object: all of them, or
// those of one caller.
func (w *world) ownerships(o ref, of ...caller) (found []assignment) {
	for a := range w.grants {
		if a.relation == w.kinds[a.on.kind].protected && w.belongs(o, a.on) && (of == nil || slices.Contains(of[0].names(), a.subject)) {
			found = append(found, a)
		}
	}
	return found
}

func (w *world) owns(c caller, o ref, until instant) bool {
	return slices.ContainsFunc(w.ownerships(o, c), func(a assignment) bool { return w.grants[a] >= until })
}

func (w *world) hasLastingOwner(tenant ref) bool {
	return slices.ContainsFunc(w.ownerships(tenant), func(a assignment) bool { return w.grants[a] == never })
}
