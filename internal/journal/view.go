package journal

import (
	"context"
	"time"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/store"
	"github.com/remit-authz/remit/model"
)

// View is one attempt to read the state as of one change and one instant. Whatever
// is read through it must be declared with Depend. It is for one goroutine.
type View struct {
	journal *Journal
	known   *snapshot
	ctx     context.Context //nolint:containedctx // a view lives within one call
	now     time.Time

	dependencies []slot
	// fresh holds what this view loaded, until the view is known to be current.
	fresh map[string]*entry
}

func (j *Journal) newView(ctx context.Context, now time.Time) *View {
	view := &View{journal: j, known: j.known.Load(), ctx: ctx, now: now, dependencies: make([]slot, 0, 32)}
	view.Depend(Everything)
	return view
}

// Context returns the context of the call that the view serves.
func (v *View) Context() context.Context { return v.ctx }

// Now returns the instant by which the view judges expiry.
func (v *View) Now() time.Time { return v.now }

// Deployment returns what is deployed.
func (v *View) Deployment() *Deployment { return v.known.deployment }

// Catalog returns the catalogue in force.
func (v *View) Catalog() *model.Catalog { return v.known.deployment.Catalog }

// Tables returns the database, to read from.
func (v *View) Tables() *store.DB { return v.journal.db }

// Engine returns the OpenFGA store, to read from.
func (v *View) Engine() openfga.Store { return v.known.deployment.Engine }

// Depend declares that what is being read changes only with the topics.
func (v *View) Depend(topics ...Topic) {
	for _, topic := range topics {
		v.dependencies = append(v.dependencies, slotOf(topic))
	}
}

// Shed drops what a Frozen view has loaded, so that a long read stays small.
func (v *View) Shed() { v.fresh, v.dependencies = nil, nil }

// Rehearse returns a change that is never committed. Its UIDs go on from those of the
// rehearsal before it, which may be nil.
func (v *View) Rehearse(before *Change) *Change {
	if before == nil {
		return &Change{before: v.known.head, head: v.known.head}
	}
	return &Change{before: before.head, head: before.head}
}

func (v *View) isCurrent() bool {
	return v.journal.stamps.untouchedSince(v.known.settled, v.dependencies)
}
