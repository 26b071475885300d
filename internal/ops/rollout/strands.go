// Package rollout works out what another catalogue would do to what is stored, and
// deploys it.
package rollout

import (
	"fmt"
	"slices"

	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// strand is stored data that has no meaning under the next catalogue.
type strand struct {
	what string
	// expired strands give nothing to anybody, and go without being asked.
	expired bool
	// assignments counts the live ones that it ends and that no role's change accounts for.
	assignments int
	prune       func(pruner) error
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
	s.scopes, err = view.ScopesOf(s.definitions)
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
		what := fmt.Sprintf("%s of type %s, which is gone, with what is granted there", count(p.Count, "object"), p.Kind)
		return []strand{{what: what, prune: func(pr pruner) error { return pr.deleteObjects(s.view.Tables().ObjectsPlaced(s.view.Context(), p)) }}}
	case p.ParentKind != "" && !slices.Contains(kind.Parents, s.successor(p.ParentKind)):
		what := fmt.Sprintf("the parent link of %s of type %s, which can no longer sit under %s", count(p.Count, "object"), p.Kind, p.ParentKind)
		return []strand{{what: what, prune: func(pr pruner) error { return pr.orphanObjects(p) }}}
	case p.KeeperKind != "" && !slices.Contains(graph.KindsAbove(kind), s.successor(p.KeeperKind)):
		what := fmt.Sprintf("the tenant of %s of type %s, which can no longer be below %s", count(p.Count, "orphan"), p.Kind, p.KeeperKind)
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
			if use.Form != store.BuiltinRole {
				strands[len(strands)-1].assignments = use.Live
			}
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
		return named != nil && named.Name == use.Relation && kind.AnswersFor(named.Permission)
	default:
		resource, action, _ := model.CutPermission(use.Relation)
		permission, ok := kind.Answer(resource, action)
		return ok && permission.String() == use.Relation
	}
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
