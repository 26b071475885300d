package rollout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// strandedDefinitions returns a group for each kind of definition. A definition that
// loses its place is deleted; one that only names what is gone loses those entries.
func (s *survey) strandedDefinitions() ([][]strand, error) {
	var groups [][]strand
	var doomed []store.Definition
	for _, kind := range []api.DefinitionKind{api.Resources, api.Permissions, api.Groups, api.Roles} {
		var group []strand
		for _, d := range s.definitions {
			if d.Kind != kind {
				continue
			}
			scope := s.scopes[d.Scope]
			lost, err := s.lostMentions(d, doomed)
			if err != nil {
				return nil, err
			}
			what := fmt.Sprintf("%s '%s' of %s", d.Kind[:len(d.Kind)-1], d.Name, scope)
			if why := s.whyDoomed(d, lost); why != "" {
				doomed = append(doomed, d)
				group = append(group, s.doomedDefinition(d, what, why))
			} else if trimmed, entries := s.trim(d, lost); len(entries) > 0 {
				group = append(group, strand{
					what:  fmt.Sprintf("from %s, what would be gone or mean something else: %s", what, strings.Join(entries, ", ")),
					prune: func(pr pruner) error { return pr.redefine(scope, d, trimmed) },
				})
			}
		}
		groups = append(groups, group)
	}
	// Users go first, so that none is ever left naming something that is gone.
	slices.Reverse(groups)
	return groups, nil
}

func (s *survey) doomedDefinition(d store.Definition, what, why string) strand {
	held := s.assignments(func(u store.Use) bool {
		resource, _, plain := model.CutPermission(u.Relation)
		if d.Kind == api.Resources {
			return u.DefinedIn == d.Scope && plain && resource == d.Name
		}
		return u.DefinedIn == d.Scope && u.Relation == d.Name && d.Kind != api.Groups
	})
	switch d.Kind {
	case api.Resources:
		what += ", with all its objects and what is granted on them,"
	case api.Roles, api.Permissions:
		what += ", with " + count(held, "assignment") + ","
	case api.Groups:
	}
	return strand{what: what + " since it " + why, assignments: held, prune: func(pr pruner) error { return pr.undefine(s.scopes[d.Scope], d) }}
}

// trim returns a group or a role without the entries that it cannot keep, and those.
func (s *survey) trim(d store.Definition, lost []graph.Mention) (_ store.Definition, entries []string) {
	return graph.WithoutEntries(d, func(mention graph.Mention, exact bool) bool {
		return exact && slices.Contains(lost, mention) || !exact && s.wasLeftToTenants(mention.Name)
	})
}

// wasLeftToTenants reports whether a name becomes a built-in resource that some role could
// hand out only for as long as it might have been a custom one. A pattern on it would
// give its holders what its author had no right to.
func (s *survey) wasLeftToTenants(resource string) bool {
	old, added := s.view.Catalog(), s.next.Kind(resource)
	if added == nil || old.Kind(resource) != nil {
		return false
	}
	for _, kind := range old.Kinds {
		for _, role := range kind.Roles {
			next := cmp.Or(cmp.Or(s.successor(kind.Name), &model.Kind{}).Role(role.Name), &model.Role{})
			if slices.ContainsFunc(added.Actions, func(p model.Permission) bool { return handsOut(role, p) && !handsOut(next, p) }) {
				return true
			}
		}
	}
	return false
}

func handsOut(role *model.Role, permission model.Permission) bool {
	return slices.ContainsFunc(slices.Concat(role.Grant, role.Delegate), func(e model.Entry) bool { return e.Matches(permission) })
}

func (s *survey) whyDoomed(d store.Definition, lost []graph.Mention) string {
	switch kind := s.successor(s.scopes[d.Scope].Kind.Name); {
	case kind == nil || !kind.Scope || d.Kind == api.Resources && kind != s.next.Project:
		return "can no longer be defined there"
	case s.next.HasTaken(d.Kind, d.Name):
		return "has a name that is now built in"
	case d.Kind == api.Permissions && len(lost) > 0:
		return "names " + lost[0].String()
	}
	return ""
}

// lostMentions returns what a definition names that would be gone, or would come to
// mean something else.
func (s *survey) lostMentions(d store.Definition, doomed []store.Definition) (lost []graph.Mention, err error) {
	scope := s.scopes[d.Scope]
	for _, mention := range graph.Mentions(d) {
		before, err := s.view.Supposing(nil).Knows(scope, mention)
		if err != nil {
			return nil, err
		}
		after, err := s.view.Under(s.next).Knows(scope, mention)
		if err != nil {
			return nil, err
		}
		isDoomed := func(o store.Definition) bool { return mention.Is(o.Kind, o.Name) && scope.Find(o.Scope) != nil }
		if before != after || slices.ContainsFunc(doomed, isDoomed) {
			lost = append(lost, mention)
		}
	}
	return lost, nil
}

// withoutLostPatterns returns a custom role as pruning would leave it.
func (s *survey) withoutLostPatterns(role *model.Role) *model.Role {
	pruned := *role
	for _, list := range []*[]model.Entry{&pruned.Allow, &pruned.Grant, &pruned.Delegate} {
		*list = slices.DeleteFunc(slices.Clone(*list), func(entry model.Entry) bool {
			resource, _ := entry.Pattern.Resource()
			return s.wasLeftToTenants(resource)
		})
	}
	return &pruned
}
