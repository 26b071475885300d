package governance

import (
	"fmt"
	"strings"
	"time"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// This file says who may grant. It is the one rule behind every assignment, every
// revocation and every edit of a definition.

// maxMissingNamed keeps a refusal readable.
const maxMissingNamed = 25

// justNow is the horizon of a change that gives nothing lasting.
const justNow store.Instant = 0

// requireEntitled refuses unless the caller may hand a role out on a node, by rights
// that last at least until the horizon. doing completes "you may not".
func (r *request) requireEntitled(role *model.Role, on *graph.Node, horizon store.Instant, doing string) error {
	if r.Caller.Admin {
		return nil
	}
	present, lasting, ends, err := r.rights(on, horizon)
	if err != nil {
		return err
	}
	catalog := r.view.Catalog()
	if catalog.Shortfall(lasting, role, on.Kind).IsEmpty() {
		return nil
	}
	if shortfall := catalog.Shortfall(present, role, on.Kind); !shortfall.IsEmpty() {
		return api.CodeForbidden.Problemf("you may not %s: %s", doing, describeShortfall(shortfall))
	}
	return outlasts(doing, ends)
}

// requireAssigner is requireEntitled for an assignment. Even a role that gives
// nothing today takes some right to hand out, since it may give more tomorrow.
func (r *request) requireAssigner(role *model.Role, on *graph.Node, horizon store.Instant, doing string) error {
	if err := r.requireEntitled(role, on, horizon, doing); err != nil {
		return err
	}
	return r.requireSomeRight(on, horizon, doing)
}

func (r *request) requireSomeRight(on *graph.Node, horizon store.Instant, doing string) error {
	if r.Caller.Admin {
		return nil
	}
	switch present, lasting, ends, err := r.rights(on, horizon); {
	case err != nil:
		return err
	case present.IsEmpty():
		return api.CodeForbidden.Problemf("you may not %s: you hold no 'grant' or 'delegate' right there", doing)
	case lasting.IsEmpty():
		return outlasts(doing, ends)
	}
	return nil
}

// rights returns what the caller may hand out on a node now, the part of it that
// lasts until the horizon, and when the rest has all ended.
func (r *request) rights(on *graph.Node, horizon store.Instant) (present, lasting *model.Rights, ends store.Instant, err error) {
	held, err := r.confirmedHoldings(r.self, on, func(h graph.Holding) bool { return len(h.Role.Grant)+len(h.Role.Delegate) > 0 })
	present, lasting = &model.Rights{}, &model.Rights{}
	for _, h := range held {
		present.Add(h.Role)
		if h.Expires >= horizon {
			lasting.Add(h.Role)
		} else {
			ends = max(ends, h.Expires)
		}
	}
	return present, lasting, ends, err
}

func outlasts(doing string, ends store.Instant) error {
	return api.CodeForbidden.Problemf("you may not %s: it would outlast your own right to give it, which expires by %s; "+
		"what you give needs an expires_at no later than your own", doing, ends.Time().Format(time.RFC3339Nano))
}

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
