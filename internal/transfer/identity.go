package transfer

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/graph"
	"github.com/remit-authz/remit/internal/store"
)

// An id can be deleted and used again, so it does not say which object a line is about. Were
// an export merged with the later one, its old holders would get the new one's contents.

// originOf returns what tells an object or an event from all others, in any database: its
// origin if it was imported, and else this database and its number here.
func originOf(view *graph.View, imported string, number int64) string {
	return cmp.Or(imported, view.Deployment().DatabaseID+":"+strconv.FormatInt(number, 10))
}

func notTheExported(node *graph.Node) error {
	return faultf("%s in the store is not the exported one, but another with the same id, and an import does not merge them: delete it first", node)
}

// match is a line with no origin whose object is in the store already.
type match struct {
	line int
	node *graph.Node
}

// requireSameObject refuses a line whose origin is not that of the stored object. One with no
// origin is noted for laterObjects.
func (s *step) requireSameObject(node *graph.Node, l line) error {
	if s.made.objects[node.Ref] != nil {
		return nil
	}
	view := s.edit.View
	imported, err := view.Tables().Origins(view.Context(), []store.UID{node.UID})
	switch {
	case err != nil:
		return err
	case l.Object.Origin == "" && imported[node.UID] == "":
		s.matches = append(s.matches, match{l.number, node})
	case l.Object.Origin != "" && l.Object.Origin != originOf(view, imported[node.UID], node.UID):
		return notTheExported(node)
	}
	return nil
}

// laterObjects serves exports that have no origins. It returns the matches whose id the
// store registered or deleted after the last event that the file knows of.
func (s *step) laterObjects() ([]match, error) {
	if len(s.matches) == 0 || len(s.made.events) == 0 {
		return nil, nil
	}
	view := s.edit.View
	byAddress := map[api.Object][]match{}
	for _, m := range s.matches {
		byAddress[m.node.Address()] = append(byAddress[m.node.Address()], m)
	}
	var later []match
	for after := s.lastKnownEvent; ; {
		events, err := view.Tables().WholeEvents(view.Context(), 0, after, pageSize)
		if err != nil || len(events) == 0 {
			slices.SortFunc(later, func(a, b match) int { return a.line - b.line })
			return slices.Compact(later), err
		}
		for _, event := range events {
			after = event.ID
			registers := event.Operation == "set-parent" && event.Before == nil
			if event.Outcome != api.OutcomeApplied || !registers && event.Operation != "delete-all" {
				continue
			}
			for _, m := range byAddress[event.Object] {
				// The id of a custom object is its project's own.
				if m.node.Space == 0 || slices.Contains(event.Trails, m.node.Space) {
					later = append(later, m)
				}
			}
		}
	}
}
