package governance

import (
	"fmt"
	"slices"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// This file judges a move by what it gives: to those whose grants come along, and to the
// mover. What others inherit at the new place is the purpose of a move, and is not judged.

// requireCarriedGrantable refuses to bring grants into a tenant that the mover could not
// have made there. The mover's rights on the object itself do not count, as they come along too.
func (w *write) requireCarriedGrantable(node *graph.Node, below []*graph.Node, parent *graph.Node) error {
	if node.Kind.Protected != nil || !leavesTenant(node, parent) {
		return nil
	}
	carried, err := w.view.Carried(node, below, parent)
	if err != nil {
		return err
	}
	giver, err := w.authorityToGive(parent)
	if err != nil {
		return err
	}
	// Grants of one role on one kind share a verdict, if the same rights outlast them.
	type likeness struct {
		definedIn      store.UID
		relation, kind string
		outlasts       store.Instant
	}
	grantable := map[likeness]bool{}
	var beyond []string
	for _, h := range carried {
		like := likeness{h.DefinedIn, h.Relation, h.On.Kind.Name, giver.lastEndBefore(h.Expires)}
		if _, judged := grantable[like]; !judged {
			grantable[like] = giver.requireAssigner(h.Role, h.On.Kind, h.Expires, "") == nil
		}
		if !grantable[like] {
			beyond = append(beyond, fmt.Sprintf("%s of %s on %s", h.Relation, h.Subject.Describe(), h.On))
		}
	}
	if len(beyond) == 0 {
		return nil
	}
	return api.CodeConflict.Problemf("moving %s to %s would bring in grants that you could not give there, or not for as long: %s. Revoke them first",
		node, parent, someOf(beyond))
}

// requireNoGain refuses a move by which the mover would inherit a permission or a right
// that they neither have on the object, nor could give themselves, for as long.
func (w *write) requireNoGain(node, parent *graph.Node) error {
	inherited, err := w.confirmedHoldings(w.self, parent, func(h graph.Holding) bool { return !node.IsWithin(h.On) })
	if err != nil {
		return err
	}
	had, err := w.heldBeforeMove(node, inherited)
	if err != nil {
		return err
	}
	var gains []string
	for _, h := range inherited {
		var rights, reach model.Rights
		for _, old := range had {
			if old.Expires >= h.Expires {
				rights.Add(old.Role)
				reach.Add(old.Role)
				reach.Add(&model.Role{Grant: old.Role.Allow})
			}
		}
		permissions := w.view.Catalog().Shortfall(&reach, &model.Role{Allow: h.Role.Allow}, node.Kind)
		// A right to grant is had, or could be given, exactly if it could be used.
		handedOut := w.view.Catalog().Shortfall(&rights, &model.Role{Allow: h.Role.Grant, Delegate: h.Role.Delegate}, node.Kind)
		gains = append(gains, permissions.Grant...)
		for _, entry := range slices.Concat(handedOut.Grant, handedOut.Delegate) {
			gains = append(gains, "the right to hand out "+entry)
		}
	}
	if len(gains) == 0 {
		return nil
	}
	return api.CodeForbidden.Problemf("you may not move %s to %s: there you would gain what you neither have on it nor could grant, or not for as long: %s",
		node, parent, someOf(slices.Compact(slices.Sorted(slices.Values(gains)))))
}

// heldBeforeMove returns what counts as the mover's already. An owner's roles on a tenant
// count for its orphans. An owner for good may give the object away, so what they may
// delegate at the new place counts as well.
func (w *write) heldBeforeMove(node *graph.Node, inherited []graph.Holding) ([]graph.Holding, error) {
	every := func(graph.Holding) bool { return true }
	if owns, err := w.owns(node, justNow); err != nil {
		return nil, err
	} else if !owns {
		return w.confirmedHoldings(w.self, node, every)
	}
	had, err := w.heldOver(node, every)
	if slices.ContainsFunc(had, func(h graph.Holding) bool { return isProtected(h.Assignment, h.On) && h.Expires == store.Never }) {
		for _, h := range inherited {
			h.Role = &model.Role{Delegate: h.Role.Delegate}
			had = append(had, h)
		}
	}
	return had, err
}
