// Package graph is the tenants' objects, assignments and definitions: typed reads of
// them through a journal view, and edits that keep rows, tuples and topics in step.
// It says what is so, never who may change it.
package graph

import (
	"strconv"

	"github.com/remit-authz/remit/internal/journal"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/store"
)

// View reads the graph as of one change.
type View struct {
	*journal.View
	// SharedStore means that others may write to the OpenFGA store.
	SharedStore bool
	// pending holds the definitions that the view sees though they are not stored.
	pending map[string]*Definition
}

// Instant returns the time by which the view judges expiry.
func (v *View) Instant() store.Instant { return store.At(v.Now()) }

// The topics. Each read in this package depends on those that could change its
// result, and each edit touches those whose reads it changes.

// placeTopic covers whether an object exists, and where.
func placeTopic(ref store.Ref) journal.Topic { return journal.NewTopic("place", ref.Kind, ref.ID) }

// assignmentsTopic covers all that is assigned on an object.
func assignmentsTopic(object store.UID) journal.Topic {
	return journal.NewTopic("assignments", uidText(object))
}

// holderTopic covers what one name is assigned on an object. Groups share a topic,
// since one subject can be in hundreds.
func holderTopic(object store.UID, name subject.Name) journal.Topic {
	if name.IsGroup() {
		name = ""
	}
	return journal.NewTopic("holder", uidText(object), string(name))
}

// gainTopic covers a name being assigned something, anywhere.
func gainTopic(name subject.Name) journal.Topic { return journal.NewTopic("gain", string(name)) }

// definitionsTopic covers a scope's own definitions.
func definitionsTopic(scope store.UID) journal.Topic {
	return journal.NewTopic("definitions", uidText(scope))
}

// movesTopic covers any known object getting another parent.
var movesTopic = journal.NewTopic("moves")

func uidText(uid store.UID) string { return strconv.FormatInt(uid, 36) }
