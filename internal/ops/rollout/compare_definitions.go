package rollout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/state"
	"github.com/remit-authz/remit/model"
)

// strandedDefinitions returns a group for each kind of definition. A definition that
// loses its place is deleted; one that only names what is gone loses those entries.
func (s *comparison) strandedDefinitions() ([][]removal, error) {
	var groups [][]removal
	var deleted []rules.Definition
	for _, kind := range rules.DefinitionKinds {
		var group []removal
		for _, d := range s.definitions {
			if d.Kind != kind {
				continue
			}
			scope := s.scopes[d.Scope]
			lost, err := s.lostMentions(d, deleted)
			if err != nil {
				return nil, err
			}
			what := fmt.Sprintf("%s of %s", d, scope)
			if why := s.whyDeleted(d, lost); why != "" {
				deleted = append(deleted, d)
				group = append(group, s.deletedDefinition(d, what, why))
			} else if trimmed, entries := s.trim(d, lost); len(entries) > 0 {
				group = append(group, removal{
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

func (s *comparison) deletedDefinition(d rules.Definition, what, why string) removal {
	held := s.assignments(func(u state.Use) bool {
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
	return removal{what: what + " since it " + why, assignments: held, prune: func(pr pruner) error { return pr.undefine(s.scopes[d.Scope], d) }}
}

// trim returns a group or a role without the entries that it cannot keep, and those.
func (s *comparison) trim(d rules.Definition, lost []rules.Mention) (_ rules.Definition, entries []string) {
	return d.WithoutEntries(func(mention rules.Mention, exact bool) bool {
		return exact && slices.Contains(lost, mention) || !exact && s.wasLeftToTenants(mention.Name)
	})
}

// wasLeftToTenants reports whether a name becomes a built-in resource that some role could
// hand out only for as long as it might have been a custom one. A pattern on it would
// give its holders what its author had no right to.
func (s *comparison) wasLeftToTenants(resource string) bool {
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

func (s *comparison) whyDeleted(d rules.Definition, lost []rules.Mention) string {
	switch {
	case !rules.MayDefine(s.next, s.successor(s.scopes[d.Scope].Type), d.Kind):
		return "can no longer be defined there"
	case rules.ValidateNotBuiltIn(s.next, d) != nil:
		return "has a name that is now built in"
	case d.Kind == api.Permissions && len(lost) > 0:
		return "names " + lost[0].String()
	}
	return ""
}

// lostMentions returns what a definition names that would be gone, or would come to
// mean something else.
func (s *comparison) lostMentions(d rules.Definition, deleted []rules.Definition) (lost []rules.Mention, err error) {
	scope := s.scopes[d.Scope]
	for _, mention := range d.Mentions() {
		before, err := s.view.Resolver().Knows(scope, mention)
		if err != nil {
			return nil, err
		}
		after, err := s.view.Under(s.next).Knows(scope, mention)
		if err != nil {
			return nil, err
		}
		isDeleted := func(o rules.Definition) bool { return mention.Is(o.Kind, o.Name) && scope.Find(o.Scope) != nil }
		if before != after || slices.ContainsFunc(deleted, isDeleted) {
			lost = append(lost, mention)
		}
	}
	return lost, nil
}

// withoutLostPatterns returns a custom role as pruning would leave it.
func (s *comparison) withoutLostPatterns(role *model.Role) *model.Role {
	pruned := *role
	for _, list := range []*[]model.Entry{&pruned.Allow, &pruned.Grant, &pruned.Delegate} {
		*list = slices.DeleteFunc(slices.Clone(*list), func(entry model.Entry) bool {
			resource, _ := entry.Pattern.Resource()
			return s.wasLeftToTenants(resource)
		})
	}
	return &pruned
}
