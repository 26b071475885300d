package state

import (
	"fmt"
	"slices"

	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// This file reads sets: upward from a subject, for a check, and downward from a set, for a list
// of its members. Neither way reads anybody else's membership.

// toSet picks the assignments that a set holds. The partial indexes have these very words.
const toSet = `subject LIKE '%:%#%' AND subject NOT LIKE 'user:%' AND subject NOT LIKE 'group:%' `

// membershipBytes is what a set weighs in a reach, beside its name.
const membershipBytes = 896

// reach is every name under which a subject may hold something. It is immutable.
type reach struct {
	// names are their own, those of their sets, expired or not, and anyone.
	names subject.Names
	sets  rules.Memberships
}

// Without picks the assignments that a read takes to be absent. Nil picks none.
type Without func(rules.Assignment) bool

func (v *View) reachFrom(names subject.Names, without Without) (_ *reach, err error) {
	switch {
	case !rules.HasOtherHolders(v.Catalog()):
		return &reach{names: names}, nil
	case without != nil:
		found, _, err := v.loadReach(names, without)
		return found, err
	case v.reach == nil || v.reachOf != names.Key():
		v.reachOf = names.Key()
		v.reach, err = cached(v, "reach "+names.Key(), func() (*reach, int, error) { return v.loadReach(names, nil) })
	}
	return v.reach, err
}

func (v *View) loadReach(names subject.Names, without Without) (_ *reach, bytes int, _ error) {
	grants, sets, err := v.membershipsAtAnyDepth(names, without)
	if err != nil {
		return nil, 0, err
	}
	for _, set := range sets {
		bytes += membershipBytes + 2*len(set)
	}
	all := slices.Concat(names.All(), sets, []subject.Name{subject.Anyone})
	return &reach{subject.NamesOf(all...), rules.FindMemberships(names, grants)}, bytes + 32*len(all), nil
}

// membershipsAtAnyDepth also returns the sets that they lead to. It takes one query for each level.
func (v *View) membershipsAtAnyDepth(names subject.Names, without Without) (grants []rules.Grant, sets []subject.Name, _ error) {
	seen := map[subject.Name]bool{}
	for level := names; len(level.All()) > 0; {
		found, err := v.memberships(level)
		if err != nil {
			return nil, nil, err
		}
		start := len(sets)
		for _, g := range found {
			if without != nil && without(g.Assignment) {
				continue
			}
			grants = append(grants, g)
			for _, set := range g.Fills() {
				if !seen[set] {
					seen[set], sets = true, append(sets, set)
				}
			}
		}
		level = subject.NamesOf(sets[start:]...)
	}
	return grants, sets, nil
}

// memberships returns the grants that make any of the names directly a member of a set. Their
// objects have no scopes above them. It takes one query for all that the cache lacks.
func (v *View) memberships(names subject.Names) ([]rules.Grant, error) {
	if len(v.Catalog().SetKinds) == 0 {
		return nil, nil
	}
	var all []rules.Assignment
	var missing []subject.Name
	for _, name := range names.All() {
		if found := v.use(membershipsKey(name), true); found != nil {
			all = append(all, unpackAssignments(found.text, names)...)
		} else {
			missing = append(missing, name)
		}
	}
	if len(missing) > 0 {
		read, err := v.readMemberships(missing)
		if err != nil {
			return nil, err
		}
		all = append(all, rules.Map(read, assignmentOf)...)
		for _, name := range missing {
			count := 0
			for count < len(read) && read[count].Subject == name {
				count++
			}
			start := len(v.dependencies)
			v.dependOnMemberships([]subject.Name{name}, read[:count])
			v.keep(membershipsKey(name), &entry{isPacked: true, text: packAssignments(rules.Map(read[:count], assignmentOf))}, start)
			read = read[count:]
		}
		slices.SortFunc(all, rules.Assignment.Compare)
	}
	return v.fillingGrants(all), nil
}

func assignmentOf(g rules.Grant) rules.Assignment { return g.Assignment }

func membershipsKey(name subject.Name) string { return "<" + string(name) }

// readMemberships is memberships past the cache. Its caller must depend on them.
func (v *View) readMemberships(names []subject.Name) ([]rules.Grant, error) {
	kinds := v.Catalog().SetKinds
	var fillers []string
	for _, kind := range kinds {
		fillers = append(fillers, rules.RoleNames(kind.Fillers())...)
	}
	if len(names) <= fewAssignments {
		defer v.briefly()()
	}
	found, err := v.heldBy(names, `subject IN ? AND space = 0 AND kind IN EACH ? AND relation IN ?`, rules.KindNames(kinds), fillers)
	slices.SortFunc(found, rules.Assignment.Compare)
	return v.fillingGrants(found), err
}

func (v *View) dependOnMemberships(names []subject.Name, grants []rules.Grant) {
	v.depend(rules.Map(names, membershipTopic)...)
	for i := range grants {
		v.depend(rules.Map(grants[i].Fills(), membershipTopic)...)
	}
}

// Filler returns the role of an assignment if it makes its holder a member of a set, or nil.
func (v *View) Filler(a rules.Assignment) *model.Role {
	if a.Form != rules.BuiltinRole || len(v.Catalog().SetKinds) == 0 {
		return nil
	}
	if role := v.Catalog().Kind(a.Type).Role(a.Relation); role != nil && len(role.Fills) > 0 {
		return role
	}
	return nil
}

func (v *View) fillingGrants(assignments []rules.Assignment) (grants []rules.Grant) {
	for _, a := range assignments {
		if role := v.Filler(a); role != nil {
			on := &rules.Object{UID: a.Object, Ref: a.Ref, Kind: v.Catalog().Kind(a.Type), State: rules.Live}
			grants = append(grants, rules.Grant{Assignment: a, On: on, Role: role})
		}
	}
	return grants
}

// LiveSets returns the sets that any of the names is a member of now.
func (v *View) LiveSets(names subject.Names, without Without) (sets []subject.Name, _ error) {
	found, err := v.reachFrom(names, without)
	if err != nil {
		return nil, err
	}
	for _, name := range found.names.All() {
		if member := found.sets[name]; member != nil && v.Now() < member.Until {
			sets = append(sets, name)
		}
	}
	return sets, nil
}

// SetsOf returns the path into each set that any of the names is, or was, a member of.
func (v *View) SetsOf(names subject.Names) (rules.Memberships, error) {
	found, err := v.reachFrom(names, nil)
	if err != nil {
		return nil, err
	}
	return found.sets, nil
}

// liveNames returns the names under which a question's subject can hold something now.
func (v *View) liveNames(q rules.Question) (subject.Names, error) {
	others, err := v.LiveSets(q.Subject.Names, nil)
	if q.Public && v.Catalog().HasPublic {
		others = append(others, subject.Anyone)
	}
	if len(others) == 0 {
		return q.Subject.Names, err
	}
	return subject.NamesOf(append(others, q.Subject.Names.All()...)...), err
}

// requireKnown refuses a stored name that is a set which the catalogue lacks. A view meets one if a
// newer catalogue has been deployed meanwhile, and its read is then made again.
func (v *View) requireKnown(name subject.Name) error {
	if set, isSet := subject.CutSet(string(name)); isSet && rules.SetRole(v.Catalog(), set) == nil {
		return fmt.Errorf("%s holds something, and the catalogue has no such set", name.Describe())
	}
	return nil
}

// SetObject returns what is at the address of the object of one of the catalogue's sets.
func (v *View) SetObject(name subject.Name) (*rules.Object, error) {
	set := name.Set()
	return v.Object(v.Catalog().Kind(set.Type), set.ID)
}

// heldBySets returns the live assignments that sets hold on an object.
func (v *View) heldBySets(o *rules.Object) ([]rules.Assignment, error) {
	if !o.HasGrants || len(v.Catalog().SetKinds) == 0 {
		return nil, nil
	}
	return v.heldBySetsOnKind(o.Space, o.Type, []string{o.ID})
}

func (v *View) heldBySetsOnKind(space rules.UID, kind string, ids []string) ([]rules.Assignment, error) {
	isOnOne := func(a rules.Assignment) bool {
		return a.Space == space && a.Type == kind && a.Subject.IsSet() && slices.Contains(ids, a.ID)
	}
	found, err := v.matching(isOnOne, "to_sets", toSet+`AND space = ? AND kind = ? AND id IN EACH ?`, space, kind, ids)
	return slices.DeleteFunc(found, func(a rules.Assignment) bool { return !a.LiveAt(v.Now()) }), err
}

// innerSets returns, for each of some sets, those that are directly its members now.
func (v *View) innerSets(sets ...subject.Name) (map[subject.Name][]subject.Name, error) {
	inner := map[subject.Name][]subject.Name{}
	for kind, ids := range idsByKind(sets) {
		found, err := v.heldBySetsOnKind(0, kind, ids)
		if err != nil {
			return nil, err
		}
		for _, g := range v.fillingGrants(found) {
			for _, set := range g.Fills() {
				inner[set] = append(inner[set], g.Subject)
			}
		}
	}
	return inner, nil
}

func idsByKind(sets []subject.Name) map[string][]string {
	ids := map[string][]string{}
	for _, name := range sets {
		set := name.Set()
		ids[set.Type] = append(ids[set.Type], set.ID)
	}
	return ids
}
