package transfer

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
)

// An id can be deleted and used again, so it does not say which object a line is about. Were
// an export merged with the later one, its old holders would get the new one's contents.
//
// Origins tell objects apart. Where they cannot, as in an export of the first release or in
// a copy made from one, audit events do: two objects are the same if their lives share one.

// originOf returns what tells an object or an event from all others, in any database: its
// origin if it was imported, and else this database and its number here.
func originOf(view *graph.View, imported string, number int64) string {
	return cmp.Or(imported, view.Deployment().DatabaseID+":"+strconv.FormatInt(number, 10))
}

func databaseOf(origin string) string {
	database, _, _ := strings.Cut(origin, ":")
	return database
}

// endsOrBegins reports whether an event deletes an object or registers one.
func endsOrBegins(event api.Event) bool {
	return event.Operation == "delete-all" || event.Operation == "set-parent" && event.Before == nil
}

// noteLife keeps, for each object of the file, the origins of the events of its present life.
func (s *step) noteLife(r *eventRecord) {
	if r.Body.Outcome != api.OutcomeApplied || !s.isRehearsal {
		return
	}
	at, catalog := address{Object: r.Body.Object}, s.edit.View.Catalog()
	kind := catalog.Kind(at.Type)
	for _, trail := range r.Trails {
		if kind == nil && catalog.Kind(trail.Type) == catalog.Project {
			at.ProjectID = trail.ID
		}
	}
	if endsOrBegins(r.Body) {
		delete(s.lives, at)
	}
	// A scope's trail has nothing of an earlier one with its id.
	if r.Body.Operation != "delete-all" && (kind == nil || !kind.Scope || slices.Contains(r.Trails, at.Object)) {
		s.lives[at] = append(s.lives[at], r.Origin)
	}
}

// lifeOf returns the events of the file's object that has a node's address.
func (s *step) lifeOf(node *graph.Node) []string {
	at := address{Object: node.Address()}
	if node.Kind.IsCustom() {
		at.ProjectID = node.Parent.ID
	}
	return s.lives[at]
}

func notTheExported(node *graph.Node) error {
	return faultf("%s in the store is not the exported one, as far as Remit can tell, and an import does not merge two with one id: "+
		"import into an empty store or, to replace this one and all that is in it, delete it first", node)
}

// match is a line whose object is in the store already, and whose origin does not say whether
// it is the same one.
type match struct {
	line   line
	node   *graph.Node
	stored store.Origin
}

// requireSameObject compares origins, and leaves what they do not decide to judgeMatches.
func (s *step) requireSameObject(node *graph.Node, l line) error {
	if s.made.objects[node.Ref] != nil {
		return nil
	}
	view := s.edit.View
	imported, err := view.Tables().Origins(view.Context(), []store.UID{node.UID})
	switch own := originOf(view, imported[node.UID].Origin, node.UID); {
	case err != nil || l.Object.Origin == own:
		return err
	// An object that was imported with no origin got a new one, which proves nothing.
	case databaseOf(l.Object.Origin) == databaseOf(own) && imported[node.UID].Origin != originOf(view, "", node.UID):
		return notTheExported(node)
	}
	s.matches = append(s.matches, match{l, node, imported[node.UID]})
	return nil
}

// judgeMatches compares lives, once the whole file has been read.
func (s *step) judgeMatches(refuse func(line, error), warn func(line, string)) error {
	if len(s.matches) == 0 {
		return nil
	}
	events, err := s.storedEvents()
	if err != nil {
		return err
	}
	for _, m := range s.matches {
		onID := events[m.node.UID]
		switch {
		case s.isSameObject(m, onID):
		case m.line.Inherited && (s.lastKnownEvent == 0 || !s.wasReused(m, onID)):
			// A tenant is moving in from another installation, and brings no grant to this scope.
			warn(m.line, m.node.String()+" may be this store's own, and its owners will own the tenant")
		default:
			refuse(m.line, notTheExported(m.node))
		}
	}
	return nil
}

// storedEvents returns the store's applied events on each match's id, in order.
func (s *step) storedEvents() (map[store.UID][]store.Event, error) {
	view := s.edit.View
	nodes := map[api.Object][]*graph.Node{}
	for _, m := range s.matches {
		nodes[m.node.Address()] = append(nodes[m.node.Address()], m.node)
	}
	found := map[store.UID][]store.Event{}
	for after := int64(0); ; {
		events, err := view.Tables().WholeEvents(view.Context(), 0, after, pageSize)
		if err != nil || len(events) == 0 {
			return found, err
		}
		for _, event := range events {
			after, event.Origin = event.ID, originOf(view, event.Origin, event.ID)
			for _, node := range nodes[event.Object] {
				// The id of a custom object is its project's own.
				if event.Outcome == api.OutcomeApplied && (node.Space == 0 || slices.Contains(event.Trails, node.Space)) {
					found[node.UID] = append(found[node.UID], event)
				}
			}
		}
	}
}

func (s *step) isSameObject(m match, onID []store.Event) bool {
	inFile, inStore := s.lifeOf(m.node), m.storedLife(onID)
	switch {
	case m.line.Object.Origin == "" && len(s.made.events) == 0:
		return true // A file that was written by hand names objects by their ids.
	case slices.ContainsFunc(inFile, func(origin string) bool { return inStore[origin] }):
		return true
	case m.line.Object.Origin != "" || s.wasReused(m, onID):
		return false
	case len(inFile) == 0:
		return !m.line.Inherited || s.lastKnownEvent > 0
	}
	// The events happened here, and have been forgotten.
	return m.stored.Origin == "" && databaseOf(inFile[len(inFile)-1]) == s.edit.View.Deployment().DatabaseID &&
		!slices.ContainsFunc(onID, func(event store.Event) bool { return event.Origin == inFile[len(inFile)-1] })
}

// storedLife returns the origins of those events on an id that are about its present object.
func (m match) storedLife(onID []store.Event) map[string]bool {
	life := map[string]bool{}
	for _, event := range onID {
		switch {
		case m.node.Kind.Scope:
			life[event.Origin] = slices.Contains(event.Trails, m.node.UID)
		case m.stored.Origin == "":
			if endsOrBegins(event.Event) {
				clear(life)
			}
			life[event.Origin] = true
		}
	}
	life[m.stored.Birth] = true
	return life
}

// wasReused reports whether the store deleted or registered an id after all that the file knows of.
func (s *step) wasReused(m match, onID []store.Event) bool {
	return m.stored.Origin == "" && slices.ContainsFunc(onID, func(event store.Event) bool {
		return event.ID > s.lastKnownEvent && endsOrBegins(event.Event)
	})
}
