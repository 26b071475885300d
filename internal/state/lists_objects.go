package state

import (
	"maps"
	"slices"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
	"github.com/remit-authz/remit/model/condition"
)

// objectList asks a question, whose own object is left open, of each object of a kind.
type objectList struct {
	question rules.Question
	// names are those under which its subject can hold something now.
	names subject.Names
	// project is nil, or else the list keeps to it.
	project *rules.Object
	kind    *model.Kind
}

func (l objectList) space() rules.UID { return spaceOf(l.project, l.kind) }

// NextWithinReach finds the objects of a kind on which a question, whose own object is left open,
// might be allowed: those that its subject is granted something on, and those below such a scope.
// It keeps to a project, unless that is nil.
func (v *View) NextWithinReach(q rules.Question, project *rules.Object, kind *model.Kind, after string, limit int) (Candidates, error) {
	if project != nil && kind == project.Kind {
		if project.ID <= after {
			return Candidates{}, nil
		}
		return Candidates{[]*rules.Object{project}, []string{project.ID}}, nil
	}
	names, err := v.liveNames(q)
	if err != nil {
		return Candidates{}, err
	}
	list := objectList{q, names, project, kind}
	ids, err := v.idsByWindow(list, after, limit)
	found, err := v.candidates(list.space(), kind, ids, err)
	found.Objects = slices.DeleteFunc(found.Objects, func(o *rules.Object) bool { return project != nil && !o.IsWithin(project) })
	return found, err
}

// idsWithinReach reads the ids of a list's candidates. That goes through all that its names hold on scopes.
func (v *View) idsWithinReach(l objectList, after string, limit int) ([]string, error) {
	// An object is missed only if its way of being reached changes between two reads.
	v.depend(append(rules.Map(l.names.All(), gainTopic), movesTopic)...)
	giving, err := v.scopesGiving(l)
	if err != nil {
		return nil, err
	}
	var inherited []string
	for match, scopes := range giving {
		ids, err := v.idsMatching(match, scopes, l.space(), l.kind, after, limit)
		if err != nil {
			return nil, err
		}
		inherited = lowest(limit, inherited, ids)
	}
	granted, err := v.idsGrantedTo(l.names, l.space(), l.kind, after, limit)
	return lowest(limit, inherited, granted), err
}

// idsMatching finds the objects below the scopes that have a match. It may add others.
func (v *View) idsMatching(match condition.Match, scopes []*rules.Object, space rules.UID, kind *model.Kind, after string, limit int) ([]string, error) {
	switch {
	case match.Key != rules.IDAttribute && match.Key != rules.CreatorAttribute:
		return v.idsAround(match, scopes, space, kind, after, limit)
	case rules.ValidateText(match.Key, match.Text) != nil:
		return nil, nil //nolint:nilerr // no object has such an id or creator
	case match.Key == rules.CreatorAttribute:
		created, err := v.idsCreatedBy(match.Text, space, kind, after, limit)
		if len(created) < limit || err != nil {
			return created, err
		}
		// Those are of every tenant. Either list has all that are sought, as far as it goes.
		below, err := v.idsAround(everyObject, scopes, space, kind, after, limit)
		if len(below) < limit || created[limit-1] < below[limit-1] {
			return below, err
		}
		return created, err
	case match.Text > after:
		return []string{match.Text}, nil
	}
	return nil, nil
}

// idsAround finds the objects below the scopes that have a stored match, but may add others of the
// scopes' tenants. That is quicker than to go through many folders, for as long as a fair share of
// the tenant is in them.
func (v *View) idsAround(match condition.Match, scopes []*rules.Object, space rules.UID, kind *model.Kind, after string, limit int) ([]string, error) {
	const fairShare = 4
	some, err := v.withSomeFolders(kind, scopes, limit+len(scopes))
	if err != nil {
		return nil, err
	} else if len(some) < limit+len(scopes) {
		return v.idsUnder(some, kind, match, after, limit)
	}
	tenants, isGiving := map[rules.UID]bool{}, map[rules.UID]bool{}
	for _, scope := range scopes {
		tenants[scope.Tenant().UID], isGiving[scope.UID] = true, true
	}
	ids, err := v.idsUnder(slices.Collect(maps.Keys(tenants)), kind, match, after, limit)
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
	return v.idsBelow(scopes, kind, match, after, limit)
}

// sampleOf returns a few of the ids, evenly spread.
func sampleOf(ids []string) (sample []string) {
	const size = 16
	for i := 0; i < len(ids); i += len(ids)/size + 1 {
		sample = append(sample, ids[i])
	}
	return sample
}
