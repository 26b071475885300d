package journal

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/remit-authz/remit/internal/openfga"
	"github.com/remit-authz/remit/internal/store"
)

const (
	// tuplesPerBatch leaves room in a write for the two position tuples.
	tuplesPerBatch = openfga.MaxWrite - 2
	// maxTopics is where naming topics stops being cheaper than emptying the cache.
	maxTopics = 20000
)

// Change collects what one step does. It is committed only if it touches a topic
// or records an event.
type Change struct {
	Rows store.Rows

	before, head store.Head
	steps        []step
	deletions    int
	topics       []Topic
}

// step is the write or the deletion of one tuple, as the outbox stores it.
type step struct {
	Delete    bool      `json:"delete,omitempty"`
	Object    string    `json:"object"`
	Relation  string    `json:"relation"`
	User      string    `json:"user"`
	ExpiresAt time.Time `json:"expires_at,omitzero"`
}

func (s step) key() openfga.Key {
	return openfga.Key{Object: s.Object, Relation: s.Relation, User: s.User}
}

// NewUID returns an object UID that has never been used.
func (c *Change) NewUID() store.UID {
	c.head.LastObject++
	return c.head.LastObject
}

// Record numbers an audit event and adds it.
func (c *Change) Record(event store.Event) {
	c.head.LastEvent++
	event.ID = c.head.LastEvent
	c.Rows.Events = append(c.Rows.Events, event)
}

// Touch declares that reads which depend on the topics may now differ.
func (c *Change) Touch(topics ...Topic) { c.topics = append(c.topics, topics...) }

// WriteTuple adds the write of a tuple. Tuples are written and deleted in the order
// of the calls, the first few of them in one step.
func (c *Change) WriteTuple(t openfga.Tuple) {
	c.steps = append(c.steps, step{Object: t.Object, Relation: t.Relation, User: t.User, ExpiresAt: t.ExpiresAt})
}

// DeleteTuple adds the deletion of a tuple.
func (c *Change) DeleteTuple(k openfga.Key) {
	c.deletions++
	c.steps = append(c.steps, step{Delete: true, Object: k.Object, Relation: k.Relation, User: k.User})
}

// DeletedTupleCount returns how many tuples the change deletes so far.
func (c *Change) DeletedTupleCount() int { return c.deletions }

// DeletedTuples returns the set of the tuples that the change deletes so far.
func (c *Change) DeletedTuples() map[openfga.Key]bool {
	deleted := map[openfga.Key]bool{}
	for _, s := range c.steps {
		if s.Delete {
			deleted[s.key()] = true
		}
	}
	return deleted
}

// Discard forgets all that has been added so far.
func (c *Change) Discard() { *c = Change{before: c.before, head: c.before} }

func (c *Change) isEmpty() bool { return len(c.topics)+len(c.Rows.Events)+len(c.Rows.Retrailed) == 0 }

func (c *Change) distinctTopics() []Topic {
	topics := slices.Compact(slices.Sorted(slices.Values(c.topics)))
	if len(topics) > maxTopics {
		return []Topic{Everything}
	}
	return topics
}

// batches cuts the steps into writes that OpenFGA takes, and numbers them.
func (c *Change) batches() ([]store.Batch, error) {
	var batches []store.Batch
	for rest := c.steps; len(rest) > 0; {
		size := 0
		for seen := map[openfga.Key]bool{}; size < min(len(rest), tuplesPerBatch) && !seen[rest[size].key()]; size++ {
			seen[rest[size].key()] = true
		}
		body, err := json.Marshal(rest[:size])
		if err != nil {
			return nil, err
		}
		c.head.LastBatch++
		batches = append(batches, store.Batch{Position: c.head.LastBatch, Body: body})
		rest = rest[size:]
	}
	return batches, nil
}
