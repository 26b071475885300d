package state

import (
	"slices"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// A list takes its candidates from here, by index and in order, and puts each through the
// evaluator. Each method returns the first ones after a given one. There are no more if there
// are fewer than the limit.

// Candidates are objects of one kind, sorted.
type Candidates struct {
	Objects []*rules.Object
	// IDs are all that were looked at, which the limit counts. Some may have no object.
	IDs []string
}

func (v *View) idsBelow(scopes []rules.UID, kind *model.Kind, after string, limit int) ([]string, error) {
	return firstIDs(v.ctx, v.from, scopes, limit, func(match string) string {
		return `SELECT DISTINCT id FROM remit_ancestry WHERE ancestor` + match + ` AND kind = ? AND id > ? ORDER BY id LIMIT ?`
	}, kind.Name, after)
}

func (v *View) idsGrantedTo(names subject.Names, space rules.UID, kind *model.Kind, after string, limit int) ([]string, error) {
	return firstIDs(v.ctx, v.from, texts(names.All()), limit, func(match string) string {
		return `SELECT DISTINCT id FROM remit_assignments
			WHERE subject` + match + ` AND space = ? AND kind = ? AND id > ? ORDER BY id LIMIT ?`
	}, space, kind.Name, after)
}

func (v *View) rowsNamed(space rules.UID, kind *model.Kind, ids []string, err error) ([]ObjectRow, error) {
	if len(ids) == 0 || err != nil {
		return nil, err
	}
	return v.objectRows(`o.space = ? AND o.kind = ? AND o.id IN ? ORDER BY o.id`, space, kind.Name, ids)
}

func (v *View) candidates(space rules.UID, kind *model.Kind, ids []string, err error) (Candidates, error) {
	objects, err := v.objects(v.rowsNamed(space, kind, ids, err))
	return Candidates{objects, ids}, err
}

// NextBelow finds objects at any depth below a scope.
func (v *View) NextBelow(scope *rules.Object, kind *model.Kind, after string, limit int) (Candidates, error) {
	ids, err := v.idsBelow([]rules.UID{scope.UID}, kind, after, limit)
	return v.candidates(spaceOf(scope, kind), kind, ids, err)
}

// NextGrantedTo finds objects of a built-in kind on which a name is granted something.
func (v *View) NextGrantedTo(names subject.Names, kind *model.Kind, after string, limit int) (Candidates, error) {
	ids, err := v.idsGrantedTo(names, 0, kind, after, limit)
	return v.candidates(0, kind, ids, err)
}

// NextOfKind finds objects of a built-in kind, wherever they are.
func (v *View) NextOfKind(kind *model.Kind, after string, limit int) (Candidates, error) {
	objects, err := v.objects(v.RowsOfKind(0, kind.Name, false, after, limit))
	return Candidates{objects, rules.Map(objects, func(o *rules.Object) string { return o.ID })}, err
}

// NextOrphans finds the orphans that a tenant keeps, by type and id.
func (v *View) NextOrphans(tenant *rules.Object, after rules.Ref, limit int) ([]*rules.Object, error) {
	if !tenant.Kind.Scope {
		return nil, nil
	}
	return v.objects(v.objectRows(`o.state = 'orphaned' AND o.reserved_kind = ? AND o.reserved_id = ? AND (o.kind, o.id) > (?, ?)
		ORDER BY o.kind, o.id LIMIT ?`, tenant.Type, tenant.ID, after.Type, after.ID, limit))
}

// NextSubjects finds the subjects that are granted something on an object or above it.
func (v *View) NextSubjects(o *rules.Object, after string, limit int) ([]string, error) {
	uids := o.ChainUIDs()
	v.depend(rules.Map(uids, assignmentsTopic)...)
	return firstIDs(v.ctx, v.from, uids, limit, func(match string) string {
		return `SELECT DISTINCT subject FROM remit_assignments WHERE object` + match + ` AND subject > ? ORDER BY subject LIMIT ?`
	}, after)
}

// NextAssignments finds the assignments on any of the objects, in the order of their Compare.
func (v *View) NextAssignments(objects []rules.UID, after rules.Assignment, limit int) (all []rules.Assignment, _ error) {
	for _, object := range objects {
		v.depend(assignmentsTopic(object))
		// One more than the limit, since the first may be the one to start after.
		found, err := v.assignmentsFrom(object, after, limit+1)
		if err != nil {
			return nil, err
		}
		all = append(all, slices.DeleteFunc(found, func(a rules.Assignment) bool { return a.Compare(after) <= 0 })...)
	}
	slices.SortFunc(all, rules.Assignment.Compare)
	return all[:min(limit, len(all))], nil
}

// NextWithinReach finds the objects on which some names might have a permission: those that
// they are granted something on, and those below such a scope. It keeps to a project, unless
// that is nil.
func (v *View) NextWithinReach(names subject.Names, project *rules.Object, kind *model.Kind, permission model.Permission, after string, limit int) (Candidates, error) {
	// An object is missed only if its way of being reached changes between two reads.
	v.depend(append(rules.Map(names.All(), gainTopic), movesTopic)...)
	if project != nil && kind == project.Kind {
		if project.ID <= after {
			return Candidates{}, nil
		}
		return Candidates{[]*rules.Object{project}, []string{project.ID}}, nil
	}
	scopes, err := v.scopesGiving(names, project, kind, permission)
	if err != nil {
		return Candidates{}, err
	}
	inherited, err := v.idsBelow(scopes, kind, after, limit)
	if err != nil {
		return Candidates{}, err
	}
	granted, err := v.idsGrantedTo(names, spaceOf(project, kind), kind, after, limit)
	found, err := v.candidates(spaceOf(project, kind), kind, lowest(limit, inherited, granted), err)
	found.Objects = slices.DeleteFunc(found.Objects, func(o *rules.Object) bool { return project != nil && !o.IsWithin(project) })
	return found, err
}

// scopesGiving returns the scopes, narrowed to the project, on which the names have a live
// grant that may give the permission on objects of a kind.
func (v *View) scopesGiving(names subject.Names, project *rules.Object, kind *model.Kind, permission model.Permission) (scopes []rules.UID, _ error) {
	for _, scopeKind := range kind.Above() {
		grants, err := v.grantsOnKind(names, scopeKind)
		if err != nil {
			return nil, err
		}
		for _, g := range grants {
			switch {
			case !g.CouldGive(permission):
			case project == nil || g.On.IsWithin(project):
				scopes = append(scopes, g.Object)
			case project.IsWithin(g.On):
				scopes = append(scopes, project.UID)
			}
		}
	}
	slices.Sort(scopes)
	return slices.Compact(scopes), nil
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
