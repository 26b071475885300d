package governance

import (
	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// This file holds the rule that no name shadows another, so that along any chain of
// scopes a name means one thing.

func requireNotBuiltIn(catalog *model.Catalog, kind api.DefinitionKind, name string) error {
	if catalog.HasTaken(kind, name) {
		return api.CodeConflict.Problemf("'%s' is built in, and cannot be changed, deleted or shadowed: use another name", name)
	}
	return nil
}

func (w *write) requireNameFree(scope *graph.Node, d store.Definition) error {
	if err := requireNotBuiltIn(w.view.Catalog(), d.Kind, d.Name); err != nil {
		return err
	}
	for _, kind := range graph.SharingNamesWith(d.Kind) {
		above, err := w.view.Definition(scope, kind, d.Name)
		if err != nil {
			return err
		}
		if above != nil {
			return api.CodeConflict.Problemf("%s would shadow %s of %s: use another name", describe(d), describe(above.Definition), scope.Find(above.Scope))
		}
		below, err := w.view.NamesakesWithin(scope, kind, d.Name)
		if err != nil {
			return err
		}
		if len(below) > 0 {
			return api.CodeConflict.Problemf("%s would shadow %s of a scope below %s: use another name", describe(d), describe(below[0]), scope)
		}
	}
	count, err := w.view.Tables().CountDefinitions(w.view.Context(), scope.UID)
	if err != nil {
		return err
	}
	return RequireRoom(scope, int(count))
}
