package transfer

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/remit-authz/remit/api"
	"github.com/remit-authz/remit/internal/governance"
	"github.com/remit-authz/remit/internal/rules"
	"github.com/remit-authz/remit/internal/rules/subject"
	"github.com/remit-authz/remit/internal/state"
)

const (
	importActor     = "remit:import"
	importOperation = "import"
)

// isAboutTheDatabase reports whether an event tells how one database was set up,
// which is not true of the next.
func isAboutTheDatabase(event api.Event) bool {
	return event.Operation == importOperation || event.Operation == "deploy" || event.Operation == state.RepairOperation
}

func (e *exporter) events() error {
	var trail rules.UID
	if e.root != nil {
		trail = e.root.UID
	}
	for after := int64(0); e.err == nil; {
		events, err := e.view.WholeEvents(trail, after, pageSize)
		if err != nil || len(events) == 0 {
			return err
		}
		for _, event := range events {
			if after = event.ID; !isAboutTheDatabase(event.Event) {
				e.write(record{Event: e.eventRecord(event)}, &e.counts.Events)
			}
		}
	}
	return e.err
}

func (e *exporter) eventRecord(event state.Event) *eventRecord {
	r := &eventRecord{Origin: originOf(e.view, event.Origin, event.ID), Body: event.Event, Hidden: event.Hidden}
	if e.root != nil {
		// The file may be handed to the tenant.
		r.Body = governance.AsTenantSees(e.view.Catalog(), event, e.root.Address())
	}
	r.Body.ID = 0 // Each database numbers its own.
	for _, uid := range event.Trails {
		if scope, written := e.scopes[uid]; written {
			r.Trails = append(r.Trails, scope)
		}
	}
	slices.SortFunc(r.Trails, func(a, b api.Object) int { return cmp.Or(cmp.Compare(a.Type, b.Type), cmp.Compare(a.ID, b.ID)) })
	return r
}

func (s *step) event(r *eventRecord) error {
	err := cmp.Or(rules.ValidateText("origin", r.Origin), rules.ValidateText("actor", r.Body.Actor), rules.ValidateOptional("via", r.Body.Via))
	if r.Body.Subject != "" {
		set := subject.Name(r.Body.Subject).Set()
		_, fault := rules.ParseSubject("subject", cmp.Or(set.ID, r.Body.Subject))
		err = cmp.Or(err, fault, rules.ValidateOptional("subject", set.Type), rules.ValidateOptional("subject", set.Role))
	}
	if err != nil {
		return err
	}
	event := state.Event{Event: r.Body, Origin: r.Origin, Hidden: r.Hidden}
	for _, trail := range r.Trails {
		scope, err := s.find(address{Object: trail})
		if err != nil {
			return err
		}
		if scope.UID == 0 || !scope.Kind.Scope {
			return faultf("trails: %s is not a scope that an earlier line or the store has", scope)
		}
		// What happened in a deleted scope is not for one that reuses its id.
		if !s.reused[scope.Ref] {
			event.Trails = append(event.Trails, scope.UID)
		}
	}
	if s.made.events[event.Origin] {
		s.counts.Unchanged++
		return nil
	}
	s.made.events[event.Origin] = true
	s.noteLife(r)
	if event.ID, err = s.storedID(event); err != nil {
		return err
	}
	if s.lastKnownEvent = max(s.lastKnownEvent, event.ID); event.ID != 0 {
		// A scope that was deleted and is being restored gets its trail back.
		s.change.AddToTrails(event)
		s.counts.Unchanged++
	} else {
		s.change.RestoreEvent(event)
		s.counts.Events++
	}
	return nil
}

// storedID returns the id under which the store has an event already, or zero.
func (s *step) storedID(event state.Event) (int64, error) {
	number, own := strings.CutPrefix(event.Origin, s.change.Deployment().DatabaseID+":")
	if id, err := strconv.ParseInt(number, 10, 64); own && err == nil {
		if kept, err := s.change.HasOwnEvent(id, rules.At(event.Time)); kept || err != nil {
			return id, err
		}
	}
	return s.importedEvents[event.Origin], nil
}

// record adds an event of the import's own.
func (s *step) record(event api.Event, trails []rules.UID) {
	event.Actor, event.Via, event.RequestID = importActor, s.via, s.requestID
	s.change.Record(state.Event{Event: event, Trails: trails})
}
