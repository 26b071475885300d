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
// a copy made from one, births do. An object's birth is the origin of the last event that
// registered or deleted its id, or "" if the audit trail has none.

// originOf returns what tells an object or an event from all others, in any database: its
// origin if it was imported, and else this database and its number here.
func originOf(view *graph.View, imported string, number int64) string {
	return cmp.Or(imported, view.Deployment().DatabaseID+":"+strconv.FormatInt(number, 10))
}

func databaseOf(origin string) string {
	database, _, _ := strings.Cut(origin, ":")
	return database
}

func isBirth(event api.Event) bool {
	registers := event.Operation == "set-parent" && event.Before == nil
	return event.Outcome == api.OutcomeApplied && (registers || event.Operation == "delete-all")
}

// noteBirth keeps the births of the file's objects.
func (s *step) noteBirth(r *eventRecord) {
	if !isBirth(r.Body) || !s.isRehearsal {
		return
	}
	at, catalog := address{Object: r.Body.Object}, s.edit.View.Catalog()
	for _, trail := range r.Trails {
		if catalog.Kind(at.Type) == nil && catalog.Kind(trail.Type) == catalog.Project {
			at.ProjectID = trail.ID
		}
	}
	s.births[at] = r.Origin
}

func birthKey(node *graph.Node) address {
	if node.Kind.IsCustom() {
		return address{node.Address(), node.Parent.ID}
	}
	return address{Object: node.Address()}
}

func notTheExported(node *graph.Node) error {
	return faultf("%s in the store is not the exported one, but another with the same id, and an import does not merge them: "+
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
	case databaseOf(l.Object.Origin) == databaseOf(own):
		return notTheExported(node)
	}
	s.matches = append(s.matches, match{l, node, imported[node.UID]})
	return nil
}

// judgeMatches compares births, once the whole file has been read.
func (s *step) judgeMatches(refuse func(line, error), warn func(line, string)) error {
	if len(s.matches) == 0 {
		return nil
	}
	births, err := s.storedBirths()
	if err != nil {
		return err
	}
	for _, m := range s.matches {
		switch {
		case s.isSameObject(m, births[m.node.UID]):
		case m.line.Inherited && s.lastKnownEvent == 0:
			// A tenant is moving in from another installation, and brings no grant to this scope.
			warn(m.line, m.node.String()+" is this store's own, and its owners will own the tenant")
		default:
			refuse(m.line, notTheExported(m.node))
		}
	}
	return nil
}

// storedBirths returns the store's events that registered or deleted each match's id, in order.
func (s *step) storedBirths() (map[store.UID][]store.Event, error) {
	view := s.edit.View
	nodes := map[api.Object][]*graph.Node{}
	for _, m := range s.matches {
		nodes[m.node.Address()] = append(nodes[m.node.Address()], m.node)
	}
	births := map[store.UID][]store.Event{}
	for after := int64(0); ; {
		events, err := view.Tables().WholeEvents(view.Context(), 0, after, pageSize)
		if err != nil || len(events) == 0 {
			return births, err
		}
		for _, event := range events {
			after = event.ID
			for _, node := range nodes[event.Object] {
				// The id of a custom object is its project's own.
				if isBirth(event.Event) && (node.Space == 0 || slices.Contains(event.Trails, node.Space)) {
					event.Origin = originOf(view, event.Origin, event.ID)
					births[node.UID] = append(births[node.UID], event)
				}
			}
		}
	}
}

func (s *step) isSameObject(m match, births []store.Event) bool {
	inFile, inStore, wasImported := s.births[birthKey(m.node)], m.stored.Birth, m.stored.Origin != ""
	if !wasImported && len(births) > 0 {
		inStore = births[len(births)-1].Origin
	}
	switch {
	case m.line.Object.Origin == "" && len(s.made.events) == 0:
		return true // A file that was written by hand names objects by their ids.
	case inFile != "" && inStore != "":
		return inFile == inStore
	case inFile != "":
		// The store has no such event. That is in order only if it once had, and has forgotten.
		return !wasImported && databaseOf(inFile) == s.edit.View.Deployment().DatabaseID
	case inStore != "":
		// The file has no such event. That is in order only if it knows of a later one.
		return !slices.ContainsFunc(births, func(e store.Event) bool { return e.Origin == inStore && e.ID > s.lastKnownEvent })
	}
	return m.line.Object.Origin == "" || s.lastKnownEvent > 0
}
