package state

import (
	"context"
	"time"

	"github.com/remit-authz/remit/internal/database"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/model"
)

// View is one attempt to read what is stored, as of one commit and one instant. It is for one
// goroutine.
type View struct {
	journal *Journal
	from    database.Reader
	known   *moment
	ctx     context.Context //nolint:containedctx // a view lives within one call
	now     time.Time

	// group has the changes since that moment, if the view is a change's.
	group *group
	// batch is what the view's own change has done so far, if it shows that.
	batch *batch
	// doubted is set once an answer has rested on OpenFGA being where the view is.
	doubted bool
	// lost are the assignments whose tuples others have deleted from a shared store.
	lost []rules.Assignment
	// tables says of those that were looked for whether they exist.
	tables map[string]bool
	// climbed counts the scopes that are being loaded, each for the one before.
	climbed int

	dependencies []topic
	// fresh holds what this view loaded, until the view is known to be current.
	fresh map[string]*entry
	// answer is the view's own, if it may be kept. It may not if it rests on readClock.
	answer    *answer
	readClock bool
	// unpacked is where the ring's entries are read into.
	unpacked *entry
	memo
	// supposed and supposedLinks are what the view sees though it is not stored.
	supposed      supposedDefinitions
	supposedLinks rules.SetLinks
}

// memo spares the many questions of one list from loading the same again.
type memo struct {
	// ahead has the rows that were read before they were needed. That of an empty address has no UID.
	ahead map[rules.Ref]ObjectRow
	// reach is the last that was asked for, and reachOf the key of its names.
	reach   *reach
	reachOf string
	// listed are the candidates whose attributes are read together, into attributes.
	listed     []*rules.Object
	attributes map[rules.UID]string
	prefetched prefetched
	// filling has what fills a set for each name that PathsInto has come across.
	filling map[subject.Name][]rules.Grant
	// near holds what tenantsNear last found, by the key of the reader's names.
	near map[string][]string
	// links are the sets next to each that a new grant has been judged by.
	links map[string][]subject.Name
}

func (j *Journal) newView(ctx context.Context, from database.Reader, at *moment, now time.Time) *View {
	return &View{journal: j, from: from, known: at, ctx: ctx, now: now, dependencies: make([]topic, 0, 24)}
}

// Now returns the instant by which the view judges expiry.
func (v *View) Now() rules.Instant {
	v.readClock = true
	return rules.At(v.now)
}

// head returns the counters as the changes before the view's own have left them.
func (v *View) head() head {
	if v.group != nil {
		return v.group.head
	}
	return v.known.head
}

// beneath returns the view of what is stored, without any batch.
func (v *View) beneath() *View {
	if v.batch != nil {
		return v.batch.stored
	}
	return v
}

// Deployment returns what is deployed.
func (v *View) Deployment() *Deployment { return v.known.deployment }

// Catalog returns the catalogue in force.
func (v *View) Catalog() *model.Catalog { return v.known.deployment.Catalog }

// IsStoreShared reports whether others may write to the OpenFGA store.
func (v *View) IsStoreShared() bool { return v.journal.sharedStore.Load() }

// FreeMemory drops what a frozen view has loaded, so that a long read stays small.
func (v *View) FreeMemory() { v.fresh, v.dependencies, v.memo = nil, nil, memo{} }

// depend declares that what is being read changes only with the topics.
func (v *View) depend(topics ...topic) { v.dependencies = append(v.dependencies, topics...) }

func (v *View) dependOnPlace(o *rules.Object) {
	for at := range o.Chain() {
		v.depend(placeTopic(at.Ref))
	}
}

func (v *View) isCurrent() bool {
	return v.journal.touched.untouchedSince(v.known.tick(), v.dependencies)
}
