package state

import (
	"maps"
	"slices"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// NextWithinReach finds the objects of a kind on which a question, whose own object is left open,
// might be allowed: those that its subject is granted something on, and those below such a scope.
// It keeps to a project, unless that is nil.
func (v *View) NextWithinReach(q rules.Question, project *rules.Object, kind *model.Kind, after string, limit int) (Candidates, error) {
	names, err := v.liveNames(q)
	if err != nil {
		return Candidates{}, err
	}
	// An object is missed only if its way of being reached changes between two reads.
	v.depend(append(rules.Map(names.All(), gainTopic), movesTopic)...)
	if project != nil && kind == project.Kind {
		if project.ID <= after {
			return Candidates{}, nil
		}
		return Candidates{[]*rules.Object{project}, []string{project.ID}}, nil
	}
	scopes, err := v.scopesGiving(q, names, project, kind)
	if err != nil {
		return Candidates{}, err
	}
	inherited, err := v.idsAround(scopes, spaceOf(project, kind), kind, after, limit)
	if err != nil {
		return Candidates{}, err
	}
	granted, err := v.idsGrantedTo(names, spaceOf(project, kind), kind, after, limit)
	found, err := v.candidates(spaceOf(project, kind), kind, lowest(limit, inherited, granted), err)
	found.Objects = slices.DeleteFunc(found.Objects, func(o *rules.Object) bool { return project != nil && !o.IsWithin(project) })
	return found, err
}

// idsAround is idsBelow, but may add others of the scopes' tenants. That is quicker than to go through
// many folders, for as long as a fair share of the tenant is in them.
func (v *View) idsAround(scopes []*rules.Object, space rules.UID, kind *model.Kind, after string, limit int) ([]string, error) {
	const fairShare = 4
	some, err := v.withSomeFolders(kind, scopes, limit+len(scopes))
	if err != nil {
		return nil, err
	} else if len(some) < limit+len(scopes) {
		return v.idsUnder(some, kind, after, limit)
	}
	tenants, isGiving := map[rules.UID]bool{}, map[rules.UID]bool{}
	for _, scope := range scopes {
		tenants[scope.Tenant().UID], isGiving[scope.UID] = true, true
	}
	ids, err := v.idsUnder(slices.Collect(maps.Keys(tenants)), kind, after, limit)
	sample, err := v.objects(v.rowsNamed(space, kind, sampleOf(ids), err))
	below := 0
	for _, o := range sample {
		if o.Parent.Nearest(func(at *rules.Object) bool { return isGiving[at.UID] }) != nil {
			below++
		}
	}
	if err != nil || len(ids) < limit || below*fairShare >= len(sample) {
		return ids, err
	}
	return v.idsBelow(scopes, kind, after, limit)
}

// sampleOf returns a few of the ids, evenly spread.
func sampleOf(ids []string) (sample []string) {
	const size = 16
	for i := 0; i < len(ids); i += len(ids)/size + 1 {
		sample = append(sample, ids[i])
	}
	return sample
}

// scopesGiving returns the topmost scopes, narrowed to the project, on which the names have a live
// grant that may give the question's permission on objects of a kind.
func (v *View) scopesGiving(q rules.Question, names subject.Names, project *rules.Object, kind *model.Kind) ([]*rules.Object, error) {
	giving := map[rules.UID]*rules.Object{}
	for _, scopeKind := range kind.Above() {
		grants, err := v.grantsOnKind(names, scopeKind)
		if err != nil {
			return nil, err
		}
		for _, g := range grants {
			switch could, err := v.couldGiveBelow(q, g); {
			case err != nil:
				return nil, err
			case !could:
			case project == nil || g.On.IsWithin(project):
				giving[g.Object] = g.On
			case project.IsWithin(g.On):
				giving[project.UID] = project
			}
		}
	}
	var topmost []*rules.Object
	for _, scope := range giving {
		if scope.Parent.Nearest(func(above *rules.Object) bool { return giving[above.UID] != nil }) == nil {
			topmost = append(topmost, scope)
		}
	}
	return topmost, nil
}

// couldGiveBelow spares a list from looking below a grant whose role lacks the permission there,
// or has it under a prerequisite that is missing for all that is there.
func (v *View) couldGiveBelow(q rules.Question, g rules.Grant) (could bool, err error) {
	q.On = g.On
	isMissing := func(permission model.Permission) bool {
		required := q.Prerequisite(permission)
		if err != nil || required.On == nil || required.On.Type != permission.Resource || slices.Contains(required.On.Kind.Above(), g.On.Kind) {
			return false // An object below may ask it on another.
		}
		var verdict rules.Verdict
		required.Context.Resource = nil
		verdict, err = v.Evaluate(required, nil)
		return !verdict.Allowed
	}
	could = slices.ContainsFunc(g.Role.Allow, func(e model.Entry) bool {
		return !e.Here && e.Matches(q.Permission) && !slices.ContainsFunc(e.Requires, isMissing)
	})
	return could, err
}

// grantsOnKind is read once for all the kinds of one list. It is not cached, as it leaves out
// what has expired by the view's own time.
func (v *View) grantsOnKind(names subject.Names, kind *model.Kind) ([]rules.Grant, error) {
	key := kind.Name + " " + names.Key()
	if grants, known := v.onScopes[key]; known {
		return grants, nil
	}
	assignments, err := v.assignments(`subject IN ? AND space = 0 AND kind = ?`, texts(names.All()), kind.Name)
	grants, err := v.grants(slices.DeleteFunc(assignments, func(a rules.Assignment) bool { return !a.LiveAt(v.Now()) }), err)
	if v.onScopes == nil {
		v.onScopes = map[string][]rules.Grant{}
	}
	v.onScopes[key] = grants
	return grants, err
}
