package governance

import (
	"fmt"
	"strings"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// This file says who may grant. It is the one rule behind every assignment, every
// revocation and every edit of a definition.

// maxMissingNamed keeps a refusal readable.
const maxMissingNamed = 25

// justNow is the horizon of a change that gives nothing lasting.
const justNow store.Instant = 0

// authority is what a caller may hand out at one place.
type authority struct {
	catalog *model.Catalog
	// unlimited is a platform admin's, and an owner's who is taking something away.
	unlimited bool
	held      []graph.Holding
}

func carriesRights(h graph.Holding) bool { return len(h.Role.Grant)+len(h.Role.Delegate) > 0 }

// authorityToGive returns what the caller may give on a node.
func (r *request) authorityToGive(on *graph.Node) (a authority, err error) {
	if a = (authority{catalog: r.view.Catalog(), unlimited: r.Caller.Admin}); !a.unlimited {
		a.held, err = r.confirmedHoldings(r.self, on, carriesRights)
	}
	return a, err
}

// authorityToTake returns what the caller may revoke on a node. Rights on a tenant count
// for its orphans, or a leaver could not be removed.
func (r *request) authorityToTake(on *graph.Node) (a authority, err error) {
	if a = (authority{catalog: r.view.Catalog(), unlimited: r.Caller.Admin}); !a.unlimited {
		a.unlimited, err = r.owns(on, justNow)
	}
	if !a.unlimited && err == nil {
		a.held, err = r.heldOver(on, carriesRights)
	}
	return a, err
}

// until returns the rights that last until the horizon.
func (a authority) until(horizon store.Instant) *model.Rights {
	lasting := &model.Rights{}
	for _, h := range a.held {
		if h.Expires >= horizon {
			lasting.Add(h.Role)
		}
	}
	return lasting
}

// lastEndBefore returns when the rights that do not last until the horizon have all ended.
func (a authority) lastEndBefore(horizon store.Instant) (ends store.Instant) {
	for _, h := range a.held {
		if h.Expires < horizon {
			ends = max(ends, h.Expires)
		}
	}
	return ends
}

// requireEntitled refuses unless the rights cover a role on an object of a kind, and last
// at least until the horizon. doing completes "you may not".
func (a authority) requireEntitled(role *model.Role, on *model.Kind, horizon store.Instant, doing string) error {
	if a.unlimited || a.catalog.Shortfall(a.until(horizon), role, on).IsEmpty() {
		return nil
	}
	if shortfall := a.catalog.Shortfall(a.until(justNow), role, on); !shortfall.IsEmpty() {
		return api.CodeForbidden.Problemf("you may not %s: %s", doing, describeShortfall(shortfall))
	}
	return outlasts(doing, a.lastEndBefore(horizon))
}

// requireAssigner is requireEntitled for an assignment. Even a role that gives
// nothing today takes some right to hand out, since it may give more tomorrow.
func (a authority) requireAssigner(role *model.Role, on *model.Kind, horizon store.Instant, doing string) error {
	if err := a.requireEntitled(role, on, horizon, doing); err != nil {
		return err
	}
	return a.requireSomeRight(horizon, doing)
}

func (a authority) requireSomeRight(horizon store.Instant, doing string) error {
	switch {
	case a.unlimited:
	case len(a.held) == 0:
		return api.CodeForbidden.Problemf("you may not %s: you hold no 'grant' or 'delegate' right there", doing)
	case a.until(horizon).IsEmpty():
		return outlasts(doing, a.lastEndBefore(horizon))
	}
	return nil
}

// requireRevoker refuses unless the caller may take a role on a node from a name. Anyone
// may give up their own.
func (r *request) requireRevoker(name subject.Name, role *model.Role, on *graph.Node) error {
	if r.IsOwnName(name) {
		return nil
	}
	a, err := r.authorityToTake(on)
	if err != nil {
		return err
	}
	return a.requireAssigner(role, on.Kind, justNow, fmt.Sprintf("revoke %s on %s", role.Name, on))
}

func outlasts(doing string, ends store.Instant) error {
	return api.CodeForbidden.Problemf("you may not %s: it would outlast your own right to give it, which expires by %s; "+
		"what you give needs an expires_at no later than your own", doing, describeInstant(ends))
}

func describeInstant(at store.Instant) string { return at.Time().Format(time.RFC3339Nano) }

func describeShortfall(shortfall model.Shortfall) string {
	var parts []string
	if len(shortfall.Grant) > 0 {
		parts = append(parts, "'grant' or 'delegate' for "+someOf(shortfall.Grant))
	}
	if len(shortfall.Delegate) > 0 {
		parts = append(parts, "'delegate' for "+someOf(shortfall.Delegate))
	}
	return "you lack " + strings.Join(parts, "; and ")
}

func someOf(names []string) string {
	if len(names) <= maxMissingNamed {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:maxMissingNamed], ", "), len(names)-maxMissingNamed)
}
