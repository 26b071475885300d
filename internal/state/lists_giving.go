package state

import (
	"cmp"
	"maps"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
	"github.com/remit-authz/remit/model/condition"
)

// mostMatches is how many matches one list looks up. Each takes its own queries.
const mostMatches = 8

// everyObject is the match that all objects have.
var everyObject condition.Match

// scopesGiving returns the topmost scopes, narrowed to the list's project, on which its names have a
// live grant that may give its permission. They stand under the match that the objects need.
func (v *View) scopesGiving(l objectList) (map[condition.Match][]*rules.Object, error) {
	giving, needs := map[condition.Match][]*rules.Object{}, map[string][]condition.Match{}
	for _, scopeKind := range l.kind.Above() {
		grants, err := v.grantsOnKind(l.names, scopeKind)
		if err != nil {
			return nil, err
		}
		for _, g := range grants {
			scope := g.On
			if l.project != nil && l.project.IsWithin(scope) {
				scope = l.project
			} else if l.project != nil && !scope.IsWithin(l.project) {
				continue
			}
			matches, err := v.neededBelow(l.question, g, l.kind, needs)
			if err != nil {
				return nil, err
			}
			for _, match := range matches {
				if giving[match] == nil && len(giving) >= mostMatches {
					match = everyObject
				}
				giving[match] = append(giving[match], scope)
			}
		}
	}
	for match, scopes := range giving {
		giving[match] = topmost(scopes)
	}
	return giving, nil
}

func topmost(scopes []*rules.Object) []*rules.Object {
	byUID := map[rules.UID]*rules.Object{}
	for _, scope := range scopes {
		byUID[scope.UID] = scope
	}
	return slices.DeleteFunc(slices.Collect(maps.Values(byUID)), func(scope *rules.Object) bool {
		return scope.Parent.Nearest(func(above *rules.Object) bool { return byUID[above.UID] != nil }) != nil
	})
}

// neededBelow returns matches, one of which each object has that a grant gives the permission on.
// There are none if its role lacks the permission there, or has it under a prerequisite or a
// condition that fails for all that is there. needs keeps, by key, what is the same for every grant.
func (v *View) neededBelow(q rules.Question, g rules.Grant, kind *model.Kind, needs map[string][]condition.Match) (matches []condition.Match, err error) {
	q.On = g.On
	isMissing := func(permission model.Permission) bool {
		required := q.Prerequisite(permission)
		if err != nil || required.On == nil || required.On.Type != permission.Resource || g.On.MayContain(required.On.Kind) {
			return false // An object below may ask it on another.
		}
		var verdict rules.Verdict
		required.Context.Resource = nil
		verdict, err = v.Evaluate(required, nil)
		return !verdict.Allowed
	}
	stored := func(scope *rules.Object) api.Attributes {
		attributes, failure := v.Attributes(scope)
		err = cmp.Or(err, failure)
		return attributes
	}
	for _, entry := range g.Role.Allow {
		if entry.Here || !entry.Matches(q.Permission) || slices.ContainsFunc(entry.Requires, isMissing) {
			continue
		}
		oneOf, known := needs[entry.Condition.Key()]
		if _, scopes := entry.Condition.Stored(); !known || len(scopes) > 0 {
			var narrowed bool
			if oneOf, narrowed = q.NeedsBelow(entry.Condition, kind, v.Now(), stored); !narrowed || len(oneOf) > mostMatches {
				oneOf = []condition.Match{everyObject}
			}
			needs[entry.Condition.Key()] = oneOf
		}
		if slices.Contains(oneOf, everyObject) {
			return oneOf, err
		}
		matches = append(matches, oneOf...)
	}
	return matches, err
}

// grantsOnKind returns the live grants that any of the names holds on objects of a built-in kind.
func (v *View) grantsOnKind(names subject.Names, kind *model.Kind) ([]rules.Grant, error) {
	held, err := v.heldOnKind(names, kind)
	return slices.DeleteFunc(slices.Clone(held.grants), func(g rules.Grant) bool { return !g.LiveAt(v.Now()) }), err
}

// heldGrants are immutable. Some may have expired, as each view judges that by its own clock.
type heldGrants struct {
	grants []rules.Grant
	// hasCondition says that one of their roles has a condition, and readsClock that one of those reads the time.
	hasCondition, readsClock bool
}

func (v *View) heldOnKind(names subject.Names, kind *model.Kind) (heldGrants, error) {
	return cached(v, "on kind "+kind.Name+" "+names.Key(), func() (held heldGrants, _ int, _ error) {
		v.depend(rules.Map(names.All(), gainTopic)...)
		assignments, err := v.assignments(`subject IN ? AND space = 0 AND kind = ?`, texts(names.All()), kind.Name)
		assignments = slices.DeleteFunc(assignments, func(a rules.Assignment) bool { return a.Swept })
		held.grants, err = v.grants(assignments, err)
		for _, g := range held.grants {
			for i := range g.Role.Allow {
				if c := g.Role.Allow[i].Condition; c != nil {
					held.hasCondition, held.readsClock = true, held.readsClock || c.ReadsClock()
				}
			}
		}
		return held, weighAssignments(assignments) + objectBytes*len(assignments), err
	})
}

func weighAssignments(assignments []rules.Assignment) (bytes int) {
	const besideTexts = 176
	for _, a := range assignments {
		bytes += besideTexts + len(a.ID) + len(a.Subject) + len(a.Relation)
	}
	return bytes
}
