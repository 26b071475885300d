package transfer

import (
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/governance"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// definedName is a name that is in use on a scope or below it.
type definedName struct {
	scope  store.UID
	kind   api.DefinitionKind
	folded string
}

func (s *step) definition(r *definitionRecord, inherited bool) error {
	view := s.edit.View
	scope, err := s.findExisting(r.Scope)
	if err != nil {
		return err
	}
	if !scope.Kind.Scope || r.Kind == api.Resources && scope.Kind != view.Catalog().Project {
		return faultf("%s cannot define %s", scope, r.Kind)
	}
	d, err := parseDefinition(view.Catalog(), store.Definition{Scope: scope.UID, Kind: r.Kind, Name: r.Name, Body: r.Body})
	if err != nil {
		return err
	}
	old, err := view.Definition(scope, r.Kind, r.Name)
	switch {
	case err != nil:
		return err
	case old != nil && old.Scope == scope.UID && old.Says(r.Body):
		s.counts.Unchanged++
		return nil
	case old != nil && old.Scope == scope.UID && inherited:
		s.warn(fmt.Sprintf("'%s' of %s has changed since the export, and stays as it is", r.Name, scope))
		return nil
	}
	if taken, err := s.isTaken(scope, d); taken || err != nil {
		if err != nil {
			return err
		}
		return faultf("the name '%s' already means something else in, above or below %s: delete or rename that first", r.Name, scope)
	}
	if err := s.requireWithinLimits(scope, d); err != nil {
		return err
	}
	// A definition can outlive what it mentions, so an export may hold one that has.
	for _, mention := range graph.Mentions(d.Definition) {
		if known, err := view.Supposing(nil).Knows(scope, mention); err != nil {
			return err
		} else if !known {
			s.warn(fmt.Sprintf("'%s' mentions %s, which %s does not have, so that entry gives nothing", r.Name, mention, scope))
		}
	}
	s.edit.Define(d.Definition)
	view.Foresee(d)
	for _, above := range scope.UIDs() {
		s.made.names[definedName{above, d.Kind, model.Fold(d.Name)}] = true
	}
	s.made.definitions[scope.UID]++
	s.touch(scope)
	s.counts.Definitions++
	return nil
}

func (s *step) requireWithinLimits(scope *graph.Node, d *graph.Definition) error {
	view := s.edit.View
	if _, counted := s.made.definitions[scope.UID]; !counted {
		stored, err := view.Tables().CountDefinitions(view.Context(), scope.UID)
		if err != nil {
			return err
		}
		s.made.definitions[scope.UID] = int(stored)
	}
	if err := governance.RequireRoom(scope, s.made.definitions[scope.UID]); err != nil || d.Kind != api.Roles {
		return err
	}
	relation, err := view.Supposing(d).Relation(scope, d.Name)
	if err != nil {
		return err
	}
	return governance.RequireRoleFits(d.Definition, relation.Role)
}

func parseDefinition(catalog *model.Catalog, row store.Definition) (*graph.Definition, error) {
	if err := governance.ValidateDefinition(row.Kind, row.Name, row.Body); err != nil {
		return nil, err
	}
	for _, entry := range slices.Concat(row.Body.Permissions, row.Body.Allow, row.Body.Grant, row.Body.Delegate) {
		if _, _, plain := model.CutPermission(entry); plain || graph.IsPattern(entry) {
			if _, err := model.ParsePattern(entry); err != nil {
				return nil, faultf("'%s' is not a permission or a pattern: %v", entry, err)
			}
		}
	}
	d, err := graph.ParseDefinition(catalog, row)
	if err != nil {
		return nil, faultf("%v", err)
	}
	return d, nil
}

// isTaken reports whether a definition would shadow another, or be shadowed.
func (s *step) isTaken(scope *graph.Node, d *graph.Definition) (bool, error) {
	view := s.edit.View
	for _, kind := range graph.SharingNamesWith(d.Kind) {
		if above, err := view.Definition(scope, kind, d.Name); above != nil || err != nil {
			return true, err
		}
		if s.made.names[definedName{scope.UID, kind, model.Fold(d.Name)}] {
			return true, nil
		}
		if below, err := view.NamesakesWithin(scope, kind, d.Name); len(below) > 0 || err != nil {
			return true, err
		}
	}
	return view.Catalog().HasTaken(d.Kind, d.Name), nil
}
