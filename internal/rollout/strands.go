// Package rollout works out what another catalogue would do to what is stored, and
// deploys it.
package rollout

import (
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// strand is stored data that has no meaning under the next catalogue.
type strand struct {
	what string
	// expired strands give nothing to anybody, and go without being asked.
	expired bool
	prune   func(pruner) error
}

// survey compares what is stored with the next catalogue.
type survey struct {
	view        *graph.View
	next        *model.Catalog
	uses        []store.Use
	definitions []store.Definition
	scopes      map[store.UID]*graph.Node
}

func newSurvey(view *graph.View, next *model.Catalog) (s *survey, err error) {
	s = &survey{view: view, next: next}
	if s.uses, err = view.Tables().Uses(view.Context(), view.Instant()); err != nil {
		return nil, err
	}
	if s.definitions, err = view.Tables().AllDefinitions(view.Context()); err != nil {
		return nil, err
	}
	var scopes []store.UID
	for _, d := range s.definitions {
		scopes = append(scopes, d.Scope)
	}
	s.scopes, err = view.NodesByUID(scopes)
	return s, err
}

// strands returns the strands in groups. Those of a group do not overlap, so they can
// be pruned in one change.
func (s *survey) strands() ([][]strand, error) {
	groups := [][]strand{s.strandedAssignments()}
	definitions, err := s.strandedDefinitions()
	if err != nil {
		return nil, err
	}
	groups = append(groups, definitions...)
	placements, err := s.view.Tables().Placements(s.view.Context())
	if err != nil {
		return nil, err
	}
	for _, placement := range placements {
		groups = append(groups, s.strandedObjects(placement))
	}
	return slices.DeleteFunc(groups, func(group []strand) bool { return len(group) == 0 }), nil
}

// successor returns the kind that takes a built-in one's place, or nil. Rows and
// tuples spell names out, so another spelling is another kind.
func (s *survey) successor(name string) *model.Kind {
	old, next := s.view.Catalog().Kind(name), s.next.Kind(name)
	if old == nil || next == nil || next.Name != old.Name || next.Type != old.Type {
		return nil
	}
	return next
}

func (s *survey) strandedObjects(p store.Placement) []strand {
	kind := s.successor(p.Kind)
	switch {
	case kind == nil:
		what := fmt.Sprintf("%s of type %s, which is gone", count(p.Count, "object"), p.Kind)
		return []strand{{what: what, prune: func(pr pruner) error { return pr.deleteObjects(s.view.Tables().ObjectsPlaced(s.view.Context(), p)) }}}
	case p.ParentKind != "" && !slices.Contains(kind.Parents, s.successor(p.ParentKind)):
		what := fmt.Sprintf("the parent link of %s of type %s, which can no longer sit under %s", count(p.Count, "object"), p.Kind, p.ParentKind)
		return []strand{{what: what, prune: func(pr pruner) error { return pr.orphanObjects(p) }}}
	}
	return nil
}

func (s *survey) strandedAssignments() (strands []strand) {
	for _, use := range s.uses {
		if use.DefinedIn == 0 && !s.keeps(use) {
			strands = append(strands, strand{
				what:    fmt.Sprintf("%s of %s on type %s", count(use.Live, "assignment"), use.Relation, use.Kind),
				expired: use.Live == 0,
				prune:   func(pr pruner) error { return pr.unassign(s.view.Tables().AssignmentsOfUse(s.view.Context(), use)) },
			})
		}
	}
	return strands
}

// keeps reports whether a relation of the catalogue's can still be held where it is.
func (s *survey) keeps(use store.Use) bool {
	kind := s.successor(use.Kind)
	if kind == nil {
		return false
	}
	switch use.Form {
	case store.BuiltinRole:
		old, next := s.view.Catalog().Kind(use.Kind).Role(use.Relation), kind.Role(use.Relation)
		return next != nil && next.Name == old.Name && next.Relation == old.Relation
	case store.NamedPermission:
		named := s.next.NamedPermission(use.Relation)
		return named != nil && named.Name == use.Relation
	default:
		resource, action, _ := model.CutPermission(use.Relation)
		permission, ok := kind.Answer(resource, action)
		return ok && permission.String() == use.Relation
	}
}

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
			why := s.whyDoomed(d, lost)
			what := fmt.Sprintf("%s '%s' of %s, which ", d.Kind[:len(d.Kind)-1], d.Name, scope)
			if why != "" {
				doomed = append(doomed, d)
				group = append(group, strand{what: what + why, prune: func(pr pruner) error { return pr.undefine(scope, d) }})
			} else if len(lost) > 0 {
				group = append(group, strand{what: what + "names " + lost[0].String(), prune: func(pr pruner) error { return pr.trim(scope, d, lost) }})
			}
		}
		groups = append(groups, group)
	}
	// Users go first, so that none is ever left naming something that is gone.
	slices.Reverse(groups)
	return groups, nil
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

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
